import type { ITheme } from "@xterm/xterm";

export type PhosphorName = "green" | "amber" | "white" | "paper";

export const PHOSPHORS: Readonly<Record<PhosphorName, { ink: string; glass: string }>> = {
  green: { ink: "#7cf0a0", glass: "#08130c" },
  amber: { ink: "#ffbd54", glass: "#150e05" },
  white: { ink: "#e2e9f0", glass: "#0c0e11" },
  paper: { ink: "#201d18", glass: "#f4efe2" },
};

/** Opacities, to follow a six-digit colour. */
const FAINT = "40";
const HALF = "80";

/** A program that asks for colours gets them, except that its white and black are the phosphor's. */
export function themeOf(name: PhosphorName): ITheme {
  const { ink, glass } = PHOSPHORS[name];
  return {
    foreground: ink,
    background: glass,
    cursor: ink,
    cursorAccent: glass,
    white: ink,
    brightWhite: ink,
    black: glass,
    selectionBackground: ink + FAINT,
    scrollbarSliderBackground: ink + FAINT,
    scrollbarSliderHoverBackground: ink + HALF,
    scrollbarSliderActiveBackground: ink + HALF,
  };
}
