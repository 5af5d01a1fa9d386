// What the commands print.

/** Users' text may hold characters that command a terminal, break a line or reorder what follows. */
const UNSAFE = /[\p{Control}\p{Bidi_Control}\p{Line_Separator}\p{Paragraph_Separator}]/gu;

function printable(text: string): string {
  return text.replace(UNSAFE, "?");
}

/** A line feed in JSON's text is only ever its own layout. */
function escapedInJson(character: string): string {
  const code = character.charCodeAt(0).toString(16).padStart(4, "0");
  return character === "\n" ? character : `\\u${code}`;
}

export function printLine(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

export function printWarning(message: string): void {
  process.stderr.write(`mdzos: ${printable(message)}\n`);
}

/** One line, and a failing exit code. MDZOS_DEBUG adds the stack. */
export function reportError(error: unknown): void {
  printWarning(error instanceof Error ? error.message : String(error));
  if (process.env.MDZOS_DEBUG) {
    console.error(error);
  }
  process.exitCode = 1;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, undefined, 2).replace(UNSAFE, escapedInJson)}\n`);
}

/** Numbers go to the right of their column, and text to the left. */
export function printTable(
  headings: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const lines = [headings, ...rows];
  const widths = headings.map((_, column) =>
    Math.max(...lines.map((line) => String(line[column]).length)),
  );
  for (const line of lines) {
    const cells = line.map((cell, column) => {
      const width = widths[column] ?? 0;
      return typeof rows[0]?.[column] === "number"
        ? String(cell).padStart(width)
        : String(cell).padEnd(width);
    });
    printLine(cells.join("  ").trimEnd());
  }
}
