// How Z80 code enters firmware. The `firmware` macro in config/system-disk/include makes this:
//
//   ED FE   "cpm.bdos" 00   ED FE 00
//   enter   routine's name  resume
//
// The routine is named, not numbered, because these bytes are stored in files on users' disks.
// When a routine calls Z80 code, that code returns to the second trap.
import { bytesOf } from "#protocol";
import { TRAP_OPCODE, type Memory } from "../z80/index.ts";

const MAX_NAME_LENGTH = 32;
const RESUME_TRAP = [...TRAP_OPCODE, 0];

export type Trap =
  | { readonly kind: "enter"; readonly name: string; readonly resumeAddress: number }
  | { readonly kind: "resume"; readonly resumeAddress: number };

/** Reads the trap that ends at `address`. Undefined for a stray ED FE, which stays a no-op. */
export function readTrap(memory: Memory, address: number): Trap | undefined {
  let name = "";
  for (
    let code = memory.readByte(address);
    code !== 0;
    code = memory.readByte(address + name.length)
  ) {
    if (name.length === MAX_NAME_LENGTH) {
      return undefined;
    }
    name += String.fromCharCode(code);
  }
  if (name === "") {
    return { kind: "resume", resumeAddress: (address - TRAP_OPCODE.length) & 0xffff };
  }
  const resumeAddress = (address + name.length + 1) & 0xffff;
  const isWhole = RESUME_TRAP.every(
    (code, index) => memory.readByte(resumeAddress + index) === code,
  );
  return isWhole ? { kind: "enter", name, resumeAddress } : undefined;
}

/** The same bytes as the macro, for firmware that plants an entry point at run time. */
export function encodeTrap(name: string): Uint8Array {
  return Uint8Array.of(...TRAP_OPCODE, ...bytesOf(name), 0, ...RESUME_TRAP);
}
