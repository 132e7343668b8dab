// Which language the page around an element is in.

/** A folder that can hardly be anything but a language, as `de-DE`. */
const WITH_REGION = /^[a-z]{2}[-_][A-Z]{2}$/;

function stated(element: Element): string | undefined {
  return element.closest("[lang]")?.getAttribute("lang") || undefined;
}

/** The language for the element to speak. */
export function spokenLanguage(element: Element): string {
  const folders = location.pathname.split("/");
  return stated(element) ?? folders.find((folder) => WITH_REGION.test(folder)) ?? "en";
}

/**
 * The page's language among an index's tags, if it has others too. A page that states none may
 * stand in a language's folder, as the builder also takes it.
 */
export function searchedLanguage(element: Element, tags: string[]): string | undefined {
  const own = stated(element);
  for (const name of own ? [own] : location.pathname.split("/")) {
    const tag = name.toLowerCase().replace("_", "-");
    const [primary = ""] = tag.split("-");
    // Editions for pt-BR and pt-PT are kept apart, but en-US goes with a plain en.
    const language = tags.includes(tag) && !tags.includes(primary) ? tag : primary;
    const within = tags.filter((other) => `${other}-`.startsWith(`${language}-`));
    if (within.length > 0 && within.length < tags.length) return language;
  }
  return undefined;
}
