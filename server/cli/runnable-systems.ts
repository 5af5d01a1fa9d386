import type { SegmentKind } from "#protocol";

export const BAZIC_DIGITS = ["8", "10", "12", "14"];

export const TRS80_MODELS = ["1", "3", "4", "max80", "esoteric"];

export interface RunnableSystem {
  /** The kind of its first drive. */
  readonly kind: SegmentKind;
  readonly turnkey: (digits: string, model?: string) => string;
}

/** What `mdzos run --os` can start. */
export const RUNNABLE_SYSTEMS = {
  cpm: { kind: "cpm", turnkey: () => "BOOTCPM,5" },
  tpm: { kind: "cpm", turnkey: () => "BOOTTPM,5" },
  microdoz: { kind: "microdoz", turnkey: () => "" },
  bazic: { kind: "microdoz", turnkey: (digits) => `BAZIC${digits.padStart(2, "0")},5` },
  multidos: { kind: "multidos", turnkey: (_, model = "3") => `MULTIDOS,5 ${model}` },
} as const satisfies Record<string, RunnableSystem>;
