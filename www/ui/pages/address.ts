// A page's state in its URL. It stands in the fragment, which no server sees and which `file:` pages have too.

/** The state in the URL. A query string counts as well, so that a plain form can lead to the page. */
export function readAddress(): URLSearchParams {
  return new URLSearchParams(location.hash.slice(1) || location.search);
}

/** Puts `state` in the URL, in place of the present history entry. */
export function writeAddress(state: URLSearchParams): void {
  const url = new URL(location.href);
  url.search = "";
  url.hash = state.toString();
  try {
    if (url.href !== location.href) history.replaceState(null, "", url);
  } catch {
    // Safari refuses a burst of changes, as from a slider. The next one brings the URL up to date.
  }
}
