// Epson's graphics: a band of dots, sent a column at a time with the top pin in the highest bit.
import { FIRST_24_PIN_MODE } from "#disk-store/formats/printer-escapes";

export interface BitImage {
  readonly x: number;
  readonly dotWidth: number;
  readonly dotHeight: number;
  readonly pins: number;
  readonly columns: number;
  readonly data: Uint8Array;
}

/** The mode that ESC K, L, Y and Z each stand for, until ESC ? changes it. */
export const USUAL_IMAGE_MODES: Readonly<Record<string, number>> = { K: 0, L: 1, Y: 2, Z: 3 };

const UNITS_ACROSS_PER_INCH = 120;
/** By mode: those of 8 pins, and then those of 24. */
const DOTS_PER_INCH: Readonly<Record<number, number>> = {
  ...[60, 120, 120, 240, 80, 72, 90, 144],
  ...{ 32: 60, 33: 120, 38: 90, 39: 180, 40: 360 },
};
/** A 72nd of an inch. A band of 24 pins is as high as one of 8, so that the usual feeds join them. */
const PIN_SPACING = 3;
const COUNT_LENGTH = 2;

function bytesPerColumn(pins: number): number {
  return Math.ceil(pins / 8);
}

/** `counted` is the count of columns and then their bytes. Undefined for an unknown mode. */
export function readBitImage(
  x: number,
  mode: number,
  counted: Uint8Array,
  pins = mode >= FIRST_24_PIN_MODE ? 24 : 8,
): BitImage | undefined {
  const density = DOTS_PER_INCH[mode];
  const data = counted.subarray(COUNT_LENGTH);
  const columns = Math.floor(data.length / bytesPerColumn(pins));
  if (density === undefined || columns === 0) {
    return undefined;
  }
  const dotHeight = pins === 24 ? PIN_SPACING / 3 : PIN_SPACING;
  return { x, dotWidth: UNITS_ACROSS_PER_INCH / density, dotHeight, pins, columns, data };
}

export function rightEdgeOfImage({ x, columns, dotWidth }: BitImage): number {
  return x + columns * dotWidth;
}

/** What fits the carriage. As on the printer, the rest is dropped and not folded. */
export function clipped(image: BitImage, width: number): BitImage[] {
  const columns = Math.min(image.columns, Math.round((width - image.x) / image.dotWidth));
  return columns > 0 ? [{ ...image, columns }] : [];
}

/** The dots a row at a time from the top, each row in whole bytes with its first dot highest. */
export function rasterOf({ pins, columns, data }: BitImage): Uint8Array {
  const rowBytes = Math.ceil(columns / 8);
  const raster = new Uint8Array(pins * rowBytes);
  for (let pin = 0; pin < pins; pin++) {
    for (let column = 0; column < columns; column++) {
      const source = data[column * bytesPerColumn(pins) + (pin >> 3)] ?? 0;
      const target = pin * rowBytes + (column >> 3);
      if (source & (0x80 >> (pin % 8))) {
        raster[target] = (raster[target] ?? 0) | (0x80 >> (column % 8));
      }
    }
  }
  return raster;
}
