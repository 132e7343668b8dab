// The worker's script. It only computes: the page fetches, so that its caches and policies apply.

import { createEngine, type Message } from "./engine.ts";

const answer = createEngine();
let previous = Promise.resolve();

// Replies carry no number, so they must keep the messages' order.
addEventListener("message", ({ data }: MessageEvent<Message>) => {
  previous = previous.then(async () => postMessage(await answer(data)));
});
addEventListener("messageerror", () => postMessage({ failure: "a message cannot be read" }));
