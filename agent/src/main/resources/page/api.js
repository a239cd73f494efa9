// The agent's routes.
const TIMEOUT_MILLIS = 20000;

export function addressOf(route, parameters = {}) {
  // Not a bare relative address: fetch refuses those on a page that was opened with user:password@.
  const url = new URL("api/v1/" + route, location.origin + location.pathname);
  url.search = new URLSearchParams(parameters);
  return url;
}

export async function ask(route, parameters) {
  const options = { cache: "no-store", signal: AbortSignal.timeout(TIMEOUT_MILLIS) };
  const response = await fetch(addressOf(route, parameters), options);
  if (!response.ok) throw new Error("HTTP status " + response.status);
  return response.json();
}
