// What to download while a visitor is still typing, when the next key may make it needless.

/** Only a word's first letter or two need more files than this, and nobody stops there for long. */
const MANY_FILES = 16;
/** A search that lacks more than `MANY_FILES` waits so many times as long. */
const EXTRA_PATIENCE = 3;

/** Up to this length a word has many completions, most of which the next key will rule out. */
const SHORT_WORD = 3;
const FILES_FOR_SHORT_WORD = 3;
const FILES_FOR_SHORTER_WORD = 1;

/** How many files of a query's words are worth fetching before the visitor pauses. */
export function mostFilesAhead(query: string): number {
  const letters = query.split(/[^\p{L}\p{N}]/u).pop()?.length ?? 0;
  if (/\s$/.test(query) || letters > SHORT_WORD) return MANY_FILES;
  return letters < SHORT_WORD ? FILES_FOR_SHORTER_WORD : FILES_FOR_SHORT_WORD;
}

/** How many milliseconds without a key count as a pause, for a search that lacks so many files. */
export function pauseMs(patience: number, lacking: number): number {
  return lacking > MANY_FILES ? EXTRA_PATIENCE * patience : patience;
}
