// The first release's `wavetop.js` cannot renew itself, and browsers keep it in their caches. It
// fetches today's worker and engine, so the worker translates for it.

import { decode } from "./bytes.ts";
import type { Answer, Message, Request } from "./engine.ts";

/** A request in which each value is a tag and an f64, then as many items as that says; or a module. */
export type FirstReleaseMessage = Uint8Array | { module: WebAssembly.Module; language?: string };

function readRequest(bytes: Uint8Array): Message {
  const view = new DataView(bytes.buffer);
  let end = 0;
  const read = (): unknown => {
    const [tag, length] = [view.getUint8(end), view.getFloat64(end + 1, true)];
    end += 9;
    if (tag < 4) return [null, false, true, length][tag];
    if (tag === 6) return Array.from({ length }, read);
    if (tag === 7) {
      const fields = Array.from({ length }, () => [read(), read()]);
      return Object.fromEntries(fields.filter(([, value]) => value !== null));
    }
    end += length;
    const contents = bytes.subarray(end - length, end);
    return tag === 4 ? decode(contents) : contents;
  };
  const [time, operation, ...given] = read() as [number, string, ...unknown[]];
  return { time, request: [operation, ...todaysArguments(operation, given)] as Request };
}

/** The heads that were last opened, each after its shard's id. In format 1 that names every chunk. */
let heads: [string, Uint8Array][] = [];

function todaysArguments(operation: string, given: unknown[]): unknown[] {
  if (operation === "open") {
    heads = given[1] as typeof heads; // Its protocol's number comes first.
    return [heads];
  }
  const [shard, number, sealed] = given;
  const named = [sealed, heads[shard as number]?.[0], number];
  if (operation === "load") return [shard, number, ...named];
  return operation === "check" ? named : given;
}

/** The answer in JSON, or why the engine broke down. */
export async function answerFirstRelease(
  message: FirstReleaseMessage,
  answer: (message: Message) => Promise<Answer>,
): Promise<string | { failure: string }> {
  const { failure, ...rest } = await answer(translate(message));
  return failure ? { failure: failure.message } : JSON.stringify(rest);
}

function translate(message: FirstReleaseMessage): Message {
  if (message instanceof Uint8Array) return readRequest(message);
  const { module, language } = message;
  return language ? { stemmer: module, language } : { engine: module };
}
