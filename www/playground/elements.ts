// The two sides' signals differ, and so do their elements. Each must still have one colour.

import type { ElementInfo, Results } from "../client/index.ts";

/** Gives all results one list of elements, to which their explanations then refer. */
export function shareElements(sides: Results[]): void {
  const shared: ElementInfo[] = [];
  for (const results of sides) {
    const places = results.elements.map((element) => {
      const isSame = ({ text, kind, occur }: ElementInfo) =>
        text === element.text && kind === element.kind && occur === element.occur;
      if (!shared.some(isSame)) shared.push(element);
      return shared.findIndex(isSame);
    });
    for (const part of results.hits.flatMap((hit) => hit.explanation?.parts ?? [])) {
      part.element = places[part.element] ?? part.element;
    }
    results.elements = shared;
  }
}
