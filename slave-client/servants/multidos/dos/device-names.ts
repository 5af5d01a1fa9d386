// The keyboard, the display, the printer, and the serial port's input and output.
import type { Computer } from "../../trs80/index.ts";

const DCB_LABELS = { KI: "KBDCB", DO: "VODCB", PR: "PRDCB", SI: "SIDCB", SO: "SODCB" } as const;

export type DeviceName = keyof typeof DCB_LABELS;
export const DEVICE_NAMES = Object.keys(DCB_LABELS) as DeviceName[];

export function isInput(device: DeviceName): boolean {
  return device === "KI" || device === "SI";
}

/** Undefined on a model that lacks the device. */
export function dcbOf({ at }: Computer, device: DeviceName): number | undefined {
  return at[DCB_LABELS[device]];
}
