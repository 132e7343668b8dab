// Runs a job in a worker of its own, which ends with it and so frees all its memory.

import { type Bytes, decode, unpack } from "../client/bytes.ts";
import { builtin, download } from "../client/download.ts";
import { isOwnEngine } from "../client/engine.ts";
import { fromReport, WavetopError } from "../client/error.ts";
import { compile, startWebWorker } from "../client/programs.ts";
import { readModule, workerScript } from "../client/runtime.ts";
import { abortable } from "../client/tasks.ts";
import type { Job, News } from "./protocol.ts";

interface Thread {
  postMessage(job: Job, transfer: ArrayBuffer[]): void;
  terminate(): unknown;
}

let compiled: Promise<WebAssembly.Module> | undefined;

/** The builder's module, which is fetched once. A cache may hold one of another release. */
export function loadBuilder(): Promise<WebAssembly.Module> {
  const read = async (cache?: RequestCache) => {
    const module = await compile(
      "the builder",
      await unpack(await readModule("wavetop-build", { cache })),
    );
    if (isOwnEngine(module)) return module;
    throw new WavetopError("version", "the builder is of another release than its script");
  };
  compiled ??= read()
    .catch(() => read("reload"))
    .catch((error) => {
      compiled = undefined;
      throw error;
    });
  return compiled;
}

async function start(hear: (news: News) => void): Promise<Thread> {
  const script = workerScript("wavetop-build");
  const failed = (cause: unknown) =>
    hear({ error: { code: "unsupported", message: `the builder's worker cannot run: ${cause}` } });
  if (globalThis.Worker) {
    const worker = startWebWorker(script);
    worker.onmessage = ({ data }) => hear(data);
    worker.onerror = ({ message }) => failed(message ?? "its script is missing, or forbidden");
    return worker;
  }
  const source = script instanceof URL ? decode(await download(script)) : script;
  const { Worker } = builtin("worker_threads");
  return new Worker(source, { eval: true, execArgv: [] }).on("message", hear).on("error", failed);
}

/** The bytes of the job's one-file index. */
export async function runJob(
  job: Promise<Job>,
  signal: AbortSignal | undefined,
  onNews: (news: News) => void,
): Promise<Bytes> {
  let hear: (news: News) => void;
  const done = new Promise<Bytes>((resolve, reject) => {
    hear = (news) => {
      if ("index" in news) return resolve(news.index);
      if ("error" in news) return reject(fromReport(news.error));
      try {
        if (!signal?.aborted) onNews(news);
      } catch (error) {
        reject(error);
      }
    };
  });
  const thread = start((news) => hear(news));
  const sent = Promise.all([thread, job]).then(([worker, job]) => {
    worker.postMessage(job, [job.records.buffer, ...job.files.map(([, bytes]) => bytes.buffer)]);
  });
  try {
    return (await abortable(Promise.all([done, sent]), signal))[0];
  } finally {
    thread.then(
      (worker) => worker.terminate(),
      () => {},
    );
  }
}
