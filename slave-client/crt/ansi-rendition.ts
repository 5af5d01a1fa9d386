// ESC [ … m: the attributes of a VT100, and the colours that later CP/M programs use.
import { ATTRIBUTE_CODES, PLAIN_LOOK, type Attribute, type Pen } from "./pen.ts";

const RESET = 0;

const ATTRIBUTES_ENDED: Readonly<Record<number, Attribute[]>> = {
  22: ["bold", "dim"],
  23: ["italic"],
  24: ["underline"],
  25: ["blink"],
  27: ["reverse"],
  28: ["invisible"],
};

const COLOUR_LAYERS = [
  { layer: "foreground", first: 30, firstBright: 90, extended: 38, plain: 39 },
  { layer: "background", first: 40, firstBright: 100, extended: 48, plain: 49 },
] as const;

const BASIC_COLOURS = 8;
const MAX_COLOUR_VALUE = 255;

/** How many values follow each form of extended colour: red, green and blue, or an index. */
const EXTENDED_VALUE_COUNTS: Readonly<Record<number, number>> = { 2: 3, 5: 1 };

function takeExtendedColour(remaining: number[]): number[] | undefined {
  const form = remaining.shift() ?? 0;
  const count = EXTENDED_VALUE_COUNTS[form];
  const values = remaining.splice(0, count ?? remaining.length);
  const isValid = values.length === count && values.every((value) => value <= MAX_COLOUR_VALUE);
  return isValid ? [form, ...values] : undefined;
}

function applyColour(pen: Pen, code: number, remaining: number[]): void {
  const isAmong = (first: number): boolean => code >= first && code < first + BASIC_COLOURS;
  for (const { layer, first, firstBright, extended, plain } of COLOUR_LAYERS) {
    if (isAmong(first) || isAmong(firstBright)) {
      pen.change({ [layer]: [code] });
    } else if (code === plain) {
      pen.change({ [layer]: [] });
    } else if (code === extended) {
      const colour = takeExtendedColour(remaining);
      pen.change(colour ? { [layer]: [code, ...colour] } : {});
    }
  }
}

function applyAttribute(pen: Pen, code: number): void {
  if (code === RESET) {
    pen.change(PLAIN_LOOK);
  }
  for (const [name, startCode] of Object.entries(ATTRIBUTE_CODES)) {
    if (code === startCode) {
      pen.setAttribute(name as Attribute, true);
    }
  }
  for (const name of ATTRIBUTES_ENDED[code] ?? []) {
    pen.setAttribute(name, false);
  }
}

export function selectRendition(pen: Pen, parameters: readonly number[]): void {
  const remaining = [...parameters];
  for (let code = remaining.shift(); code !== undefined; code = remaining.shift()) {
    applyAttribute(pen, code);
    applyColour(pen, code, remaining);
  }
}
