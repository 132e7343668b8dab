// gzip looks back only 32 kB, so functions compress better beside those that they resemble.

import { opcodes } from "../client/streams.ts";

/** Functions are compared by their runs of this many opcodes. */
const RUN = 12;
/** A run that this many functions have is in gzip's reach anywhere. */
const COMMON = 40;
/** What resembling a function is worth for each other one that has been placed since. */
const FADING = 0.95;

interface Candidate {
  runs: Set<string>;
  /** How much it resembles the functions that were placed last. */
  likeness: number;
  place: number;
}

function runsOf(body: Uint8Array): Set<string> {
  const text = Buffer.from(opcodes(body)).toString("latin1");
  return new Set(Array.from(text.slice(RUN - 1), (_, at) => text.slice(at, at + RUN)));
}

/** Each function's place in a chain that always goes on with the one most like its end. */
export function placesByLikeness(bodies: Uint8Array[]): number[] {
  const all = bodies.map((body): Candidate => ({ runs: runsOf(body), likeness: 0, place: -1 }));
  const holders = new Map<string, Candidate[]>();
  for (const holder of all) {
    for (const run of holder.runs) holders.set(run, [...(holders.get(run) ?? []), holder]);
  }
  const merit = ({ likeness, runs }: Candidate) => likeness / Math.sqrt(runs.size + 1);
  for (let place = 0; place < all.length; place++) {
    const left = all.filter((candidate) => candidate.place < 0);
    const next = left.reduce((best, other) => (merit(other) > merit(best) ? other : best));
    next.place = place;
    for (const candidate of left) candidate.likeness *= FADING;
    for (const run of next.runs) {
      const alike = holders.get(run) ?? [];
      if (alike.length < COMMON) for (const other of alike) other.likeness += 1 / alike.length;
    }
  }
  return all.map(({ place }) => place);
}
