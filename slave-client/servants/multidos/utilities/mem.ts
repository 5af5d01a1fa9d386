// MEM: the memory test. Each byte is put back before anything else can run.
import type { Task } from "#task";
import { hexWord } from "../../../hex.ts";
import type { Memory } from "../../../z80/index.ts";
import { heedBreak } from "../dialogue.ts";
import { CommandError } from "../dos/errors.ts";
import type { Session } from "../session.ts";

const START_ABOVE_ROM = 0x4000;
const PATTERNS = [0x00, 0xff, 0x55, 0xaa];
const BITS = [0, 1, 2, 3, 4, 5, 6, 7];
const T_STATES_PER_BYTE = 60;
const BYTES_BETWEEN_BREAKS = 0x100;

function failedBits(memory: Memory, address: number): number[] {
  const kept = memory.readByte(address);
  let wrong = 0;
  for (const pattern of PATTERNS) {
    memory.writeByte(address, pattern);
    wrong |= memory.readByte(address) ^ pattern;
  }
  memory.writeByte(address, kept);
  return BITS.filter((bit) => wrong & (1 << bit));
}

export function* mem(session: Session, tail: string): Task<void> {
  const { machine, memory, model, console, at } = session;
  if (tail !== "") {
    const isBank = tail.toUpperCase() === "B";
    throw new CommandError(
      isBank ? "Only MEMDISK can reach the expansion RAM, so it is not tested." : "Use: MEM",
    );
  }
  const start = model.hasRom ? START_ABOVE_ROM : 0;
  const top = memory.readWord(at.TOPMM);
  yield* console.printLine(`Testing ${hexWord(start)}H to ${hexWord(top)}H.`);
  let faults = 0;
  for (let address = start; address <= top; address++) {
    for (const bit of failedBits(memory, address)) {
      faults++;
      yield* console.printLine(`Byte ${hexWord(address)}H, bit ${bit} failed.`);
    }
    if (address % BYTES_BETWEEN_BREAKS === 0) {
      yield* machine.spend(T_STATES_PER_BYTE * BYTES_BETWEEN_BREAKS);
      yield* heedBreak(session);
    }
  }
  yield* console.printLine(faults === 0 ? "Memory is good." : `Faults: ${faults}.`);
}
