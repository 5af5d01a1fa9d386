// SLVTKEY (MDZ/OS manual §3.4): 128 bytes of turnkey command for each slave, ended by a CR.
import { bytesOf, SLAVE_COUNT, textOf } from "../../protocol/index.ts";

export const TURNKEY_FILE_NAME = "SLVTKEY";

const SLOT_SIZE = 128;

/** MicroDoZ's command buffer holds 127 bytes, the CR included. */
export const MAX_TURNKEY_LENGTH = 126;

/** A file that gives every slave the same command. */
export function encodeTurnkeyFile(command: string): Uint8Array {
  const slot = `${command.slice(0, MAX_TURNKEY_LENGTH)}\r`.padEnd(SLOT_SIZE);
  return bytesOf(slot.repeat(SLAVE_COUNT));
}

export function turnkeyOf(file: Uint8Array, slave: number): string {
  const start = (slave - 1) * SLOT_SIZE;
  const slot = textOf(file.subarray(start, start + MAX_TURNKEY_LENGTH));
  return slot.replace(/[^ -~].*/s, "").trim();
}
