// The device control blocks ("Entry Points for ESOTERIC": KBDCB, VODCB and PRDCB), as offsets.

export const Dcb = { type: 0, driver: 1 } as const;

export const VideoDcb = {
  cursorAddress: 3,
  /** Zero while the cursor is off. */
  underCursor: 5,
  /** These two only on the models without a ROM. */
  column: 6,
  row: 7,
} as const;

export const PrinterDcb = {
  textLines: 3,
  lineCount: 4,
  width: 5,
  characterCount: 6,
  blankLines: 7,
} as const;
