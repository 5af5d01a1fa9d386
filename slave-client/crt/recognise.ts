// Tells a CRT from the codes in its MicroDoZ overlay (MDZ/OS manual §2.8).
import type { CrtName } from "./catalogue.ts";
import { control, ESC } from "./model.ts";
import { toCharacter } from "./parser.ts";

const SIGNATURES: readonly { name: CrtName; prefix: string; clears: string[] }[] = [
  // The ADM-3A, the TeleVideo and the Kaypro share these.
  { name: "auto", prefix: `${ESC}=`, clears: [control("Z")] },
  { name: "soroc", prefix: `${ESC}=`, clears: [..."*+:;Yy"].map((code) => ESC + code) },
  { name: "z19", prefix: `${ESC}Y`, clears: [`${ESC}E`, `${ESC}J`] },
  // The Intertube shares these.
  { name: "viewpoint", prefix: `${ESC}Y`, clears: [control("L")] },
  { name: "vt100", prefix: `${ESC}[`, clears: [`${ESC}[2J`, `${ESC}[J`, `${ESC}[0J`] },
];

function withoutPadding(bytes: Uint8Array): string {
  return Array.from(bytes, toCharacter)
    .join("")
    .replace(/[\0\x7f]/g, "");
}

/** The model for an overlay's clear-screen codes and cursor-addressing prefix, if one fits. */
export function recogniseCrt(
  clearScreen: Uint8Array,
  cursorPrefix: Uint8Array,
): CrtName | undefined {
  const clearText = withoutPadding(clearScreen);
  const prefixText = withoutPadding(cursorPrefix);
  return SIGNATURES.find(
    ({ prefix, clears }) =>
      prefix === prefixText && clears.some((code) => clearText.includes(code)),
  )?.name;
}
