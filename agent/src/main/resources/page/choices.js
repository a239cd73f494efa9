// What the reader has chosen: the path, the range and the grouping. It lives in the address, and so survives a reload.

const present = () => new URLSearchParams(location.hash.slice(1));

export const chosen = (key) => present().get(key);

/** A link to the present view with these changes; null removes a choice. */
export function linkWith(changes) {
  const choices = present();
  for (const [key, value] of Object.entries(changes)) {
    if (value === null) choices.delete(key);
    else choices.set(key, value);
  }
  return "#" + choices;
}

export function choose(changes) {
  location.hash = linkWith(changes);
}
