// What the character generator draws for each byte of video RAM, as Unicode.
import { ALL_BLOCKS, sextantOf } from "../../board/sextants.ts";
import type { Model } from "./models.ts";

export const FIRST_GRAPHIC = 0x80;
const FIRST_SPECIAL = 0xc0;
const FIRST_PRINTABLE = 0x20;
const DELETE = 0x7f;
const LETTERS = 0x40;

const MODEL_III_LOW = [..." £|éÜÅ¬öØùñ`āŘÄãÑÖøÕßüõæäàȧ§ÉÆÇ˜"];
const MODEL_III_SPECIAL = [..."♠♥♦♣☺☹≤≥αβγδεζηθικλμνξοπρστυφχψωΩ√÷Σ≈Δ∫≠⌁%⍾∞✓§⌘©¤¶¢®▬▬☞℞℅♂♀⊏?♙♟⌂"];
const YEN = 0xa5;
/** The alternate set is the JIS katakana, in their own order. */
const KATAKANA_BEFORE_FIRST = 0xff60;
const MODEL_I_ARROWS = { first: 0x5b, glyphs: [..."↑↓←→"] };

export function isGraphic(code: number): boolean {
  return code >= FIRST_GRAPHIC && code < FIRST_SPECIAL;
}

function modelOneGlyph(code: number): string {
  if (code >= FIRST_GRAPHIC) {
    return sextantOf(code & ALL_BLOCKS);
  }
  const arrow = MODEL_I_ARROWS.glyphs[code - MODEL_I_ARROWS.first];
  return arrow ?? String.fromCharCode(code < FIRST_PRINTABLE ? code + LETTERS : code);
}

export function glyphOf(code: number, model: Model, isAlternateSet: boolean): string {
  if (code === DELETE) {
    return "±";
  }
  if (model.name === "1") {
    return modelOneGlyph(code);
  }
  if (code < FIRST_SPECIAL) {
    return isGraphic(code)
      ? sextantOf(code & ALL_BLOCKS)
      : (MODEL_III_LOW[code] ?? String.fromCharCode(code));
  }
  const index = code - FIRST_SPECIAL;
  if (isAlternateSet) {
    return String.fromCharCode(index === 0 ? YEN : KATAKANA_BEFORE_FIRST + index);
  }
  return MODEL_III_SPECIAL[index] ?? " ";
}
