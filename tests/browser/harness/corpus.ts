// A seeded collection, large enough to fill many chunks.

/** A record for `wavetop build`. */
export interface Article {
  id: string;
  url: string;
  title: string;
  text: string;
  language: string;
  shelf: string;
  year: number;
}

/** The flags that make use of an article's fields. */
export const FIELD_FLAGS = [
  "--filter-field",
  "shelf",
  "--sort-field",
  "year",
  "--number-field",
  "year",
  "--meta-field",
  "shelf",
];

const COMMON = "the of log write ahead index tree running connected search wave table".split(" ");
const SYLLABLES = "ba ce di fo gu ka le mi no pu ra se ti vo zu".split(" ");

/** The word of this rank: English ones first, then made-up ones. */
export function word(rank: number): string {
  const digits = Array.from(rank.toString(SYLLABLES.length));
  return (
    COMMON[rank] ?? digits.map((digit) => SYLLABLES[parseInt(digit, SYLLABLES.length)]).join("")
  );
}

/** Articles of up to 300 words, whose frequencies follow Zipf's law. */
export function articles(count: number, seed = 1): Article[] {
  let state = seed;
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const words = (length: number) =>
    Array.from({ length }, () => word(Math.floor(20_000 ** random()) - 1)).join(" ");
  return Array.from({ length: count }, (_, number) => ({
    id: `s${seed}-${number}`,
    url: `articles/${number}.html`,
    title: words(3),
    text: `${words(Math.floor(random() * 200))}.\n${words(Math.floor(random() * 100))}.`,
    language: "en",
    shelf: ["north", "south", "east"][number % 3] ?? "",
    year: 1950 + (number % 70),
  }));
}
