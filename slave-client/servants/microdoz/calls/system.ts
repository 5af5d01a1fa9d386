// Calls 23, 30-32 and 34-37 (MicroDoZ manual §3.3.10, §3.5, §3.6).
import { DiskCode } from "#protocol";
import type { Task } from "#task";
import { Handle } from "../../../executive/handles.ts";
import type { Memory } from "../../../z80/index.ts";
import { runCommands } from "../commands/index.ts";
import { MICRODOZ_END, MICRODOZ_START } from "../memory-map.ts";
import type { MicroDoz } from "../microdoz.ts";
import { CARRIAGE_RETURN, textAt } from "../text.ts";
import { answer, setResult, type Calls } from "./call.ts";

/** A program's own string is not bound by the command buffer's size. */
const MAX_PROGRAM_LINE = 1024;
const HARD_DISK_ON_LINE = 0xff;

/** A string may end with a separator and no CR, and what lies beyond that is not a command. */
function commandsAt(memory: Memory, address: number): string {
  const text = textAt(memory, address, MAX_PROGRAM_LINE);
  const endsWithReturn = memory.readByte(address + text.length) === CARRIAGE_RETURN;
  return endsWithReturn ? text : text.replace(/[\\:][^\\:]*$/, "");
}

export function systemCalls(doz: MicroDoz): Calls {
  const { machine, console, commandBuffer } = doz;
  const { registers, memory } = machine;

  /** The registers are those of the handle (MDZ/OS manual §6.3), whose own code is left in HL. */
  function* useFileLock(handle: number): Task<void> {
    yield* machine.call(handle);
    const hasFailed = machine.hasFlag("carry");
    setResult(machine, hasFailed ? DiskCode.fileError : 0, hasFailed);
  }

  return {
    23: () => answer(machine, runCommands(doz, commandsAt(memory, registers.hl))),
    *30() {
      registers.hl = commandBuffer.takeNextSeparator();
    },
    *31() {
      registers.hl = MICRODOZ_START;
      registers.de = MICRODOZ_END;
      setResult(machine, HARD_DISK_ON_LINE, false);
    },
    32: () => console.releasePrinters(),
    34: () => useFileLock(Handle.openLock),
    35: () => useFileLock(Handle.closeFile),
    36: () => useFileLock(Handle.lockFile),
    37: () => useFileLock(Handle.unlockFile),
  };
}
