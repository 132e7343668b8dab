// Form controls, each bound to one setting.

import type { Defaults } from "../client/index.ts";
import { html, select, setText } from "../ui/dom.ts";
import type { State } from "./state.ts";

type KeyOf<Value> = { [Key in keyof State]: State[Key] extends Value ? Key : never }[keyof State];

/** Holds the state, makes controls for it, and keeps them in step with it. */
export class Controls {
  /** The engine's defaults for the index that is shown. */
  defaults: Defaults;
  #state: State;
  readonly #watchers: ((state: State) => void)[] = [];

  constructor(state: State, defaults: Defaults) {
    this.#state = state;
    this.defaults = defaults;
  }

  get state(): State {
    return this.#state;
  }

  /** Changes some settings and tells every watcher. */
  set(changes: Partial<State>): void {
    this.#state = { ...this.#state, ...changes };
    for (const watcher of this.#watchers) watcher(this.#state);
  }

  /** Calls `watcher` now and after each change. */
  watch(watcher: (state: State) => void): void {
    this.#watchers.push(watcher);
    watcher(this.#state);
  }

  /** Shows `element` only in the states for which `wanted` holds. */
  when(wanted: (state: State) => boolean, element: HTMLElement): HTMLElement {
    this.watch((state) => {
      element.hidden = !wanted(state);
    });
    return element;
  }

  slider(
    key: KeyOf<number>,
    label: string,
    range: { min: number; max: number; step: number },
  ): HTMLElement {
    const input = html("input", { type: "range", ...range });
    const value = html("span", { class: "value", "aria-hidden": "true" });
    input.addEventListener("input", () => this.set({ [key]: input.valueAsNumber }));
    this.watch((state) => {
      input.value = String(state[key]);
      setText(value, String(state[key]));
    });
    return html("label", { class: "slider" }, html("span", {}, label), input, value);
  }

  toggle(key: KeyOf<boolean>, label: string): HTMLElement {
    const input = html("input", { type: "checkbox" });
    input.addEventListener("change", () => this.set({ [key]: input.checked }));
    this.watch((state) => {
      input.checked = state[key];
    });
    return html("label", {}, input, label);
  }

  /** `along` gives the other settings that change with it. */
  choice(
    key: KeyOf<string>,
    choices: readonly (readonly [string, string])[],
    along?: (value: string) => Partial<State>,
  ): HTMLSelectElement {
    const picker = select(choices, "", (value) => this.set({ ...along?.(value), [key]: value }));
    this.watch((state) => {
      picker.value = state[key];
    });
    return picker;
  }

  text<Field extends HTMLInputElement | HTMLTextAreaElement>(
    key: KeyOf<string>,
    field: Field,
  ): Field {
    field.spellcheck = false;
    field.autocomplete = "off";
    field.autocapitalize = "off";
    field.addEventListener("input", () => this.set({ [key]: field.value }));
    this.watch((state) => {
      // Writing the same value back would end an input method's composition.
      if (field.value !== state[key]) field.value = state[key];
    });
    return field;
  }
}
