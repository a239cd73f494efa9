// Names, reasons and errors come from users' files, so they only ever become text nodes.

export const byId = (id) => document.getElementById(id);

/** A new element. Children are nodes or strings; those that are null, false or undefined are left out. */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter((child) => child != null && child !== false));
  return made;
}

/** Replaces the children that changed and no others, so that a reader's selection survives a refresh. */
export function fill(parent, children) {
  children.forEach((child, index) => {
    const old = parent.childNodes[index];
    if (!old) parent.append(child);
    else if (!old.isEqualNode(child)) old.replaceWith(child);
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

export function setText(parent, text) {
  if (parent.textContent !== text) parent.textContent = text;
}

/** A titled table of [label, value] rows; rows without a value are left out. */
export function facts(title, rows) {
  const shown = rows.filter(([, value]) => value != null);
  const body = shown.map(([label, value]) => element("tr", "", element("th", "", label), element("td", "", value)));
  return element("table", "facts", title && element("caption", "", title), element("tbody", "", ...body));
}
