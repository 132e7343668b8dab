// Summaries and Markdown tables.

/** The middle value. */
export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return mean(sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1));
}

/** The arithmetic mean. */
export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Prints a table, with numbers to three significant digits or whole. */
export function printTable(title: string, header: string[], rows: (string | number)[][]): void {
  const show = (cell: string | number) => {
    if (typeof cell === "string") return cell;
    const whole = cell >= 100 || Number.isInteger(cell);
    return whole ? Math.round(cell).toLocaleString("en") : cell.toPrecision(3);
  };
  console.log(`\n${title}\n`);
  for (const row of [header, header.map(() => "---"), ...rows]) {
    console.log(`| ${row.map(show).join(" | ")} |`);
  }
}
