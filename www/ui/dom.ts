// Builds DOM without parsing HTML, so that no text from an index or a query can become markup.

type Attributes = Record<string, string | number | boolean | undefined>;
type Child = Node | string | false | undefined;

function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === false) continue;
    element.setAttribute(name, value === true ? "" : String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

/** An HTML element. Attributes and children that are `false` or `undefined` are left out. */
export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

/** An SVG element, as `html` makes an HTML one. */
export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A button that never submits a form. */
export function button(
  attributes: Attributes,
  onClick: () => void,
  ...children: Child[]
): HTMLButtonElement {
  const element = html("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", onClick);
  return element;
}

/** A drop-down list of `[value, label]` choices. */
export function select(
  choices: readonly (readonly [string, string])[],
  selected: string,
  onChange: (value: string) => void,
): HTMLSelectElement {
  const options = choices.map(([value, label]) =>
    html("option", { value, selected: value === selected }, label),
  );
  const element = html("select", {}, ...options);
  element.addEventListener("change", () => {
    onChange(element.value);
  });
  return element;
}

const ICONS = {
  search: "M14.2 14.2 18 18M16 9.5a6.5 6.5 0 1 1-13 0 6.5 6.5 0 0 1 13 0",
  cross: "m5.5 5.5 9 9m0-9-9 9",
  enter: "M16 4v5a3 3 0 0 1-3 3H4m4-4-4 4 4 4",
};

/** A line icon, hidden from assistive technology. */
export function icon(name: keyof typeof ICONS): SVGElement {
  return svg(
    "svg",
    { class: `icon ${name}`, viewBox: "0 0 20 20", "aria-hidden": "true" },
    svg("path", { d: ICONS[name] }),
  );
}

/**
 * The direction in which `text` mostly runs. `dir="auto"` goes by the first letter alone, and so
 * turns an Arabic passage around when it happens to start with a Latin name.
 */
export function direction(text: string): "ltr" | "rtl" {
  const letters = text.match(/\p{L}/gu)?.length ?? 0;
  const rightToLeft = text.match(
    /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/gu,
  );
  return 3 * (rightToLeft?.length ?? 0) > letters ? "rtl" : "ltr";
}

/** Makes `element` say `text`. A live region speaks again when rewritten, so equal text is left alone. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}
