// How long to expect another key, going by the visitor's own pace.

/** A key that comes later than this starts afresh. */
const PAUSE_MS = 500;
/** Waiting longer would feel slow, whatever it saved. */
const MOST_PATIENCE_MS = 300;
/** The gap between two keys that is assumed until the visitor's own is known. */
const FIRST_GAP_MS = 160;
/** How far each new gap moves the average. */
const NEW_GAP_WEIGHT = 0.25;
/** A key that is this much later than the average is still waited for. */
const SLACK = 1.2;

/** The pace of one visitor's typing. */
export class Rhythm {
  #averageGap = FIRST_GAP_MS;
  #lastKeyAt = -Infinity;

  /** Notes a key, and gives the milliseconds after which no other is likely to follow. */
  patienceAfterKey(): number {
    const now = performance.now();
    const gap = now - this.#lastKeyAt;
    if (gap < PAUSE_MS) this.#averageGap += NEW_GAP_WEIGHT * (gap - this.#averageGap);
    this.#lastKeyAt = now;
    return Math.min(SLACK * this.#averageGap, MOST_PATIENCE_MS);
  }
}
