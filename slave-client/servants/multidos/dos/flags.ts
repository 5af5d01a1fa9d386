// The bits of the system's flag bytes ("Entry Points for ESOTERIC": SM0, SM1, SPOOL and LINK).
import type { Computer } from "../../trs80/index.ts";

const FLAGS = {
  inExec: ["SM0", 0x10],
  leadingDigits: ["SM0", 0x40],
  keepsCase: ["SM0", 0x80],
  inBasic: ["SM1", 0x20],
  doActive: ["SM1", 0x80],
  linkInhibited: ["SPOOL", 0x01],
  unlinkInhibited: ["SPOOL", 0x02],
  routeInhibited: ["SPOOL", 0x04],
  unrouteInhibited: ["SPOOL", 0x08],
  routedToFile: ["SPOOL", 0x10],
  printsToSerial: ["LINK", 0x40],
  addsLineFeed: ["LINK", 0x80],
} as const;

export type SystemFlag = keyof typeof FLAGS;

export function hasFlag({ memory, at }: Computer, flag: SystemFlag): boolean {
  const [label, mask] = FLAGS[flag];
  return (memory.readByte(at[label]) & mask) !== 0;
}

export function setFlag(computer: Computer, flag: SystemFlag, isSet: boolean): void {
  const [label, mask] = FLAGS[flag];
  setBits(computer, computer.at[label], mask, isSet);
}

export function setBits({ memory }: Computer, address: number, mask: number, isSet: boolean): void {
  memory.writeByte(address, (memory.readByte(address) & ~mask) | (isSet ? mask : 0));
}
