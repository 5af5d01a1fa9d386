// HI-TECH C runs its passes from $EXEC, which moves itself to just below the BDOS. It is older than
// return codes, and tells nobody that a pass has failed, but it keeps a flag that can be read.
import { textOf } from "#protocol";
import type { Memory } from "../../z80/index.ts";

/** Where it tests the status that a pass has left at 0080H, and stores the flag. */
const FLAG_STORE = /\x2a\x80\x00\x7c\xb5\x28.\x32(.)(.)\x3a/s;
const DRIVER_ROOM = 0x800;

/** For the warm boot that ends a program, before the CCP is put back over what it has left. */
export function hasCompileFailed(memory: Memory, bdos: number): boolean {
  const [, low, high] = FLAG_STORE.exec(textOf(memory.read(bdos - DRIVER_ROOM, DRIVER_ROOM))) ?? [];
  if (low === undefined || high === undefined) {
    return false;
  }
  return memory.readByte(low.charCodeAt(0) | (high.charCodeAt(0) << 8)) !== 0;
}
