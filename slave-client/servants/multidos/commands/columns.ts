/** Lines of cells, across and then down. None fills its line, which would leave a blank one. */
export function inColumns(cells: readonly string[], cellWidth: number, width: number): string[] {
  const perLine = Math.floor(width / cellWidth);
  return Array.from({ length: Math.ceil(cells.length / perLine) }, (_, line) =>
    cells
      .slice(line * perLine, (line + 1) * perLine)
      .map((cell) => cell.padEnd(cellWidth))
      .join("")
      .trimEnd(),
  );
}
