// The entry of wavetop-ui.js. Importing it defines <wavetop-search>.

import { WavetopSearch, type WavetopSearchEvents } from "./element.ts";

export type { Phrase, Strings } from "./strings.ts";
export { WavetopSearch, type WavetopSearchEvents };

type Events = { [Type in keyof WavetopSearchEvents]: CustomEvent<WavetopSearchEvents[Type]> };

declare global {
  interface HTMLElementTagNameMap {
    "wavetop-search": WavetopSearch;
  }
  interface GlobalEventHandlersEventMap extends Events {}
}

if (typeof customElements !== "undefined" && !customElements.get("wavetop-search")) {
  customElements.define("wavetop-search", WavetopSearch);
}
