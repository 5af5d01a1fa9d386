// Block graphics as Unicode. A cell has a bit for each block, left to right and then downwards.

export const BLOCKS_ACROSS = 2;
export const BLOCKS_DOWN = 3;
export const ALL_BLOCKS = 0b111111;
export const LEFT_BLOCKS = 0b010101;
export const RIGHT_BLOCKS = 0b101010;

/** Unicode's sextants leave out the four patterns that it already had. */
const FIRST_SEXTANT = 0x1fb00;
const OLDER_BLOCKS = new Map([
  [0, " "],
  [LEFT_BLOCKS, "▌"],
  [RIGHT_BLOCKS, "▐"],
  [ALL_BLOCKS, "█"],
]);

export function sextantOf(blocks: number): string {
  const skipped = [...OLDER_BLOCKS.keys()].filter((older) => older < blocks).length;
  return OLDER_BLOCKS.get(blocks) ?? String.fromCodePoint(FIRST_SEXTANT + blocks - skipped);
}

const BLOCKS_BY_CODE_POINT = new Map(
  Array.from({ length: ALL_BLOCKS + 1 }, (_, blocks) => [sextantOf(blocks).codePointAt(0), blocks]),
);

/** Undefined for anything but a sextant or a space. */
export function blocksOf(codePoint: number): number | undefined {
  return BLOCKS_BY_CODE_POINT.get(codePoint);
}
