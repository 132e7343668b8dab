// The worker's script. It only computes: the page fetches, so that its caches and policies apply.

import { createEngine, type Message } from "./engine.ts";
import { answerFirstRelease, type FirstReleaseMessage } from "./first-release.ts";

const answer = createEngine();

addEventListener("message", async ({ data }: MessageEvent<Message | FirstReleaseMessage>) => {
  const isFirstRelease = data instanceof Uint8Array || "module" in data;
  postMessage(await (isFirstRelease ? answerFirstRelease(data, answer) : answer(data)));
});
addEventListener("messageerror", () =>
  postMessage({ failure: { code: "internal", message: "the worker cannot read a message" } }),
);
