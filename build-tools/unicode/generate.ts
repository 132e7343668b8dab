// Writes src/analysis/generated/unicode.bin from the Unicode data in Node.js:
//
//     npm run ts -- build-tools/unicode/generate.ts
//
// src/analysis/unicode.rs reads the table and describes its layout. The table decides which terms
// an index holds, so it may change only together with the index format's version.

import { writeFileSync } from "node:fs";

const UNICODE_VERSION = "17.0";
const END = 0x20000;
const ALPHANUMERIC = 8;

/** In the order of `Class` in unicode.rs. */
const CLASSES = [
  "separator",
  "letter",
  "digit",
  "character",
  "mark",
  "accent",
  "invisible",
  "emoji",
] as const;
type Class = (typeof CLASSES)[number];

/** The first rule that matches gives a character's class. */
const RULES: [RegExp, Class][] = [
  [/\p{Variation_Selector}|\p{Emoji_Modifier}|\p{Me}/u, "accent"],
  [/[\p{Default_Ignorable_Code_Point}\u0640]/u, "invisible"],
  [/[\u1160-\u11ff\uff9e\uff9f]|\u3099|\u309a/u, "mark"],
  [/(?=\p{M})[\p{sc=Inherited}\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Cyrillic}]/u, "accent"],
  [/\p{M}/u, "mark"],
  [/(?![\0-\u218f])[\p{Extended_Pictographic}\p{Regional_Indicator}]/u, "emoji"],
  [/[\u3007\u3021-\u3029\u2f00-\u2fd5]/u, "character"],
  [/\p{N}/u, "digit"],
  [/[\u02b9-\u02bf]/u, "separator"],
  [
    /(?=\p{L})[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Bopomofo}\p{sc=Hangul}\p{sc=Yi}]/u,
    "character",
  ],
  [/(?=\p{L})[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u, "character"],
  [/\p{L}/u, "letter"],
];

/** Compatibility forms that real text holds, much of it out of PDFs. */
const COMPATIBLE =
  /[\u00aa-\u01ff\u2070-\u2089\u2160-\u217f\u2460-\u2473\u2f00-\u2fd5\ufb00-\ufbff\ufe80-\ufefc\uff66-\uff9f\u{1d400}-\u{1d6a3}]/u;

/** Folds that no decomposition gives. A letter that maps to itself keeps its mark. */
const FOLDS =
  "ß:ss æ:ae œ:oe ø:o đ:d ð:d þ:th ħ:h ı:i ł:l ŧ:t ς:σ й:й ї:ї ў:ў ٱ:ا ى:ي ی:ي ک:ك ة:ه װ:וו ױ:וי ײ:יי";

/** Zeros of the scripts whose digits are typed as ASCII ones: Arabic, Persian, Devanagari, Bengali, Thai. */
const ZEROS = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50];

const codes = (text: string): number[] => Array.from(text, (c) => c.codePointAt(0) ?? 0);
const classOf = (c: string): Class =>
  RULES.find(([pattern]) => pattern.test(c))?.[1] ?? "separator";

function varint(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...varint(value >> 7)];
}

/** Rows by column, each value as its zigzag difference from the one above: runs that gzip shrinks. */
function table(rows: number[][], width: number): number[] {
  const bytes = varint(rows.length);
  for (let column = 0; column < width; column++) {
    let above = 0;
    for (const row of rows) {
      const value = row[column] ?? 0;
      bytes.push(...varint(((value - above) << 1) ^ ((value - above) >> 31)));
      above = value;
    }
  }
  return bytes;
}

/** The base and the mark that compose to `c`, if there are any. */
function pair(c: string): number[] | undefined {
  const parts = Array.from(c.normalize("NFD"));
  const mark = parts.pop() ?? "";
  const base = parts.join("").normalize("NFC");
  return codes(base).length === 1 && !/\p{sc=Hangul}/u.test(c) ? codes(base + mark) : undefined;
}

if (process.versions.unicode !== UNICODE_VERSION) {
  throw new Error(
    `this needs a Node.js with Unicode ${UNICODE_VERSION}, not ${String(process.versions.unicode)}`,
  );
}

const runs: number[][] = [];
const lower: number[][] = [];
const expansions: number[][] = [];
const pairs: number[][] = [];
let previous = -1;
for (let code = 0; code < END; code++) {
  const c = String.fromCodePoint(code);
  const kind = classOf(c);
  const properties = CLASSES.indexOf(kind) | (/[\p{Alphabetic}\p{N}]/u.test(c) ? ALPHANUMERIC : 0);
  if (properties !== previous) runs.push([code, properties]);
  previous = properties;

  const small = c.toLowerCase();
  if (small !== c) lower.push([code, ...codes(small).slice(0, 1)]);
  if (small !== c || kind === "separator" || kind === "emoji") continue;

  const normal = c.normalize(COMPATIBLE.test(c) ? "NFKC" : "NFC").toLowerCase();
  const halves = pair(c);
  if (normal !== c) {
    if (/^[\p{L}\p{N}\p{M}]{1,4}$/u.test(normal)) expansions.push([code, ...codes(normal)]);
  } else if (halves && code <= 0xffff) {
    pairs.push([code, ...halves]);
  }
}

const folds = FOLDS.split(" ").map((fold) => codes(fold.replace(":", "")));
for (const zero of ZEROS) {
  for (let digit = 0; digit < 10; digit++) folds.push([zero + digit, 0x30 + digit]);
}
folds.sort(([a = 0], [b = 0]) => a - b);

const bytes = [
  table(runs, 2),
  table(lower, 2),
  table(expansions, 5),
  table(pairs, 3),
  table(folds, 3),
];
writeFileSync("src/analysis/generated/unicode.bin", Uint8Array.from(bytes.flat()));
