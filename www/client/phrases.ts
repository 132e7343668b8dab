// The four questions about phrases, which differ only in their names on the way to the engine.

import { checkedText, plainData } from "./arguments.ts";
import type { Cancellable, PhraseQuestions } from "./types.ts";

type Ask = (name: string, text: string, options: object, signal?: AbortSignal) => Promise<unknown>;

/** The methods that put each question through `ask`. */
export function phraseQuestions(ask: Ask): PhraseQuestions {
  const method =
    <T>(name: string) =>
    async (text: string, options?: Cancellable) => {
      const { signal, ...rest } = options ?? {};
      return ask(name, checkedText("text", text), plainData(rest), signal) as Promise<T>;
    };
  return {
    count: method("count"),
    next: method("next"),
    concordance: method("concordance"),
    overlap: method("overlap"),
  };
}
