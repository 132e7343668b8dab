// Judged queries, and how well a ranking does on one.

import type { Hit } from "../client/index.ts";

/** How many hits the measures look at. */
export const DEPTH = 10;

/** A query, and the gain of each document that is right for it, by id or URL. */
export interface Judged {
  query: string;
  gains: Map<string, number>;
}

/** A file's name and text. */
export interface TextFile {
  name: string;
  text: string;
}

const QREL = /^(\S+)\s+(?:0|Q0)\s+(\S+)\s+(-?\d+)$/;

/**
 * Reads lines of `id`, query and right links, parted by tabs; or topics, as TREC's or as lines of
 * `id` and query, with their qrels. Queries for which nothing is right are left out.
 */
export function readJudged(files: TextFile[]): Judged[] {
  const topics = new Map<string, Judged>();
  const topic = (id: string): Judged => {
    const found = topics.get(id) ?? { query: "", gains: new Map() };
    topics.set(id, found);
    return found;
  };
  const ask = (id: string, query: string, place: string): Judged => {
    if (topic(id).query) throw new Error(`${place}: the id “${id}” has a query already`);
    return Object.assign(topic(id), { query });
  };

  for (const { name, text } of files) {
    if (text.trimStart().startsWith("<")) {
      for (const [id, query] of trecTopics(text, name)) ask(id, query, name);
      continue;
    }
    const lines = text.split("\n").map((line) => line.trim());
    const isQrels = lines.every((line) => !line || QREL.test(line));
    for (const [position, line] of lines.entries()) {
      if (!line) continue;
      if (isQrels) {
        const [, id = "", document = "", gain] = line.match(QREL) ?? [];
        if (Number(gain) > 0) topic(id).gains.set(document, Number(gain));
        continue;
      }
      const place = `${name}, line ${position + 1}`;
      const [id, query, ...links] = line.split("\t");
      if (!id || !query?.trim()) throw new Error(`${place}: expected an id, a tab and a query`);
      const { gains } = ask(id.trim(), query.trim(), place);
      for (const link of links.join(" ").match(/\S+/g) ?? []) gains.set(link.replace(/#.*/, ""), 1);
    }
  }
  const judged = [...topics.values()].filter(({ query, gains }) => query && gains.size);
  if (judged.length) return judged;
  throw new Error("No query has a right answer. Choose topics and their qrels together.");
}

function trecTopics(text: string, name: string): [string, string][] {
  const [, ...tops] = text.split(/<top>/i);
  return tops.map((top, position) => {
    const field = (pattern: RegExp) => top.match(pattern)?.[1]?.replace(/\s+/g, " ").trim();
    const id = field(/<num>\s*(?:Number:)?([^<]*)/i);
    const query = field(/<title>\s*(?:Topic:)?([^<]*)/i);
    if (!id || !query) throw new Error(`${name}: topic ${position + 1} lacks a <num> or a <title>`);
    // Early topics are numbered 051, and their qrels 51.
    return [id.replace(/^0+(?=\d+$)/, ""), query];
  });
}

/** A ranking's reciprocal rank, and its nDCG with gains as trec_eval takes them. */
export function measure(hits: Pick<Hit, "id" | "url">[], { gains }: Judged) {
  const found = hits.slice(0, DEPTH).map(({ id, url }) => gains.get(id) ?? gains.get(url) ?? 0);
  const ideal = [...gains.values()].sort((left, right) => right - left).slice(0, DEPTH);
  const discounted = (list: number[]) =>
    list.reduce((sum, gain, rank) => sum + gain / Math.log2(rank + 2), 0);
  const first = found.findIndex((gain) => gain > 0);
  return {
    reciprocal: first < 0 ? 0 : 1 / (first + 1),
    ndcg: discounted(found) / discounted(ideal),
  };
}
