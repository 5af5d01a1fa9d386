// SLVTKEY (MDZ/OS manual §3.4): 128 bytes of turnkey command for each slave, ended by a CR.
import { bytesOf, SLAVE_COUNT, textOf } from "#protocol";
import { RefusedError } from "./errors.ts";

export const TURNKEY_FILE_NAME = "SLVTKEY";

const SLOT_SIZE = 128;

/** MicroDoZ's command buffer holds 127 bytes, the CR included. */
export const MAX_TURNKEY_LENGTH = 126;

function slotFor(command: string): string {
  return `${command}\r`.padEnd(SLOT_SIZE);
}

/** Takes the commands of slaves 1 to 16. */
export function encodeTurnkeys(commands: readonly string[]): Uint8Array {
  if (commands.length !== SLAVE_COUNT) {
    throw new RefusedError("invalid", `There is a turnkey for each of ${SLAVE_COUNT} slaves.`);
  }
  const bad = commands.findIndex((line) => line.length > MAX_TURNKEY_LENGTH || /[^ -~]/.test(line));
  if (bad >= 0) {
    const rule = `at most ${MAX_TURNKEY_LENGTH} ASCII characters`;
    throw new RefusedError("invalid", `The turnkey of slave ${bad + 1} must be ${rule}.`);
  }
  return bytesOf(commands.map(slotFor).join(""));
}

export function decodeTurnkeys(file: Uint8Array): string[] {
  return Array.from({ length: SLAVE_COUNT }, (_, index) => turnkeyOf(file, index + 1));
}

/** A file that gives every slave the same command. */
export function encodeTurnkeyFile(command: string): Uint8Array {
  return bytesOf(slotFor(command.slice(0, MAX_TURNKEY_LENGTH)).repeat(SLAVE_COUNT));
}

export function turnkeyOf(file: Uint8Array, slave: number): string {
  const start = (slave - 1) * SLOT_SIZE;
  const slot = textOf(file.subarray(start, start + MAX_TURNKEY_LENGTH));
  return slot.replace(/[^ -~].*/s, "").trim();
}
