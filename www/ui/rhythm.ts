// How long to expect another key, going by the visitor's own pace.

/** A key that comes later than this starts afresh. */
const PAUSE_MS = 500;
/** Waiting longer would feel slow, whatever it saved. */
const MOST_PATIENCE_MS = 300;

/** The pace of one visitor's typing. */
export class Rhythm {
  #gap = 160;
  #lastKey = -Infinity;

  /** Notes a key, and gives the milliseconds after which no other is likely to follow. */
  key(): number {
    const now = performance.now();
    if (now - this.#lastKey < PAUSE_MS) this.#gap += (now - this.#lastKey - this.#gap) / 4;
    this.#lastKey = now;
    return Math.min(1.2 * this.#gap, MOST_PATIENCE_MS);
  }
}
