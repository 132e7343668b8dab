// Documents and queries.

import { readFile } from "node:fs/promises";

/** A document as every engine gets it. */
export interface Text {
  id: string;
  text: string;
}

/** Reads TREC documents, or JSON Lines with `id` and `text`. */
export async function readDocuments(file: string): Promise<Text[]> {
  const all = await readFile(file, "utf8");
  if (!all.startsWith("<DOC>")) return lines(all).map((line) => JSON.parse(line));
  const matches = all.matchAll(/<DOCNO>(.*?)<\/DOCNO>(.*?)<\/DOC>/gs);
  return Array.from(matches, ([, id = "", text = ""]) => ({ id, text }));
}

/** Reads TREC topics, or one query a line with or without an id and a tab before it. */
export async function readQueries(file: string): Promise<string[]> {
  const all = await readFile(file, "utf8");
  const titles = Array.from(all.matchAll(/<title>([^<]*)/g), ([, title = ""]) => title.trim());
  return titles.length > 0 ? titles : lines(all).map((line) => line.replace(/^.*\t/, ""));
}

/** Queries of one to three words, from the middle of evenly spaced texts. */
export function drawQueries(texts: string[], count: number): string[] {
  return Array.from({ length: count }, (_, number) => {
    const text = texts[Math.floor((number * texts.length) / count)] ?? "";
    const words = text.toLowerCase().match(/\p{L}{3,}/gu) ?? [];
    const middle = words.length >> 1;
    return words.slice(middle, middle + 1 + (number % 3)).join(" ");
  }).filter((query) => query !== "");
}

function lines(text: string): string[] {
  return text.split("\n").filter((line) => line.trim() !== "");
}
