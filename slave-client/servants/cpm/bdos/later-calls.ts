// The calls of CP/M 3 and MP/M II that programs for 2.2 try, in case the system has them.
import { word } from "#protocol";
import type { Task } from "#task";
import { dateOf, toBcd } from "../../../executive/calendar.ts";
import type { Executive } from "../../../executive/executive.ts";
import { Vector } from "../bios/bios.ts";
import { lowByte, type Handlers } from "./calls.ts";
import type { Console } from "./console.ts";
import type { DiskSystem } from "./disk-system.ts";

/** Day 1 is the first of January 1978. */
const DAY_ZERO = Date.UTC(1977, 11, 31);
const DAY_MS = 86_400_000;
const SECONDS_OFFSET = 4;
const ASK_RETURN_CODE = 0xffff;

/** A character control block. */
const Block = { address: word(1), length: word(3), size: 4 } as const;

export interface ProgramResult {
  /** As call 108 has set it since the program was loaded. */
  returnCode: number;
}

export function laterCalls(
  executive: Executive,
  console: Console,
  disks: DiskSystem,
  result: ProgramResult,
): Handlers {
  const { memory } = executive.machine;

  /** Stores the day, the hour and the minute. Gives the seconds. */
  function* storeTime(address: number): Task<number> {
    const now = yield* executive.calendar.read();
    memory.writeWord(address, Math.floor((dateOf(now).getTime() - DAY_ZERO) / DAY_MS));
    memory.write(address + 2, [toBcd(now.hour), toBcd(now.minute)]);
    return toBcd(now.second);
  }

  function* sendBlock(address: number, send: (code: number) => Task<unknown>): Task<void> {
    const block = memory.read(address, Block.size);
    for (const code of memory.read(Block.address.get(block), Block.length.get(block))) {
      yield* send(code);
    }
  }

  return {
    freeSpace: (argument) =>
      disks.use(lowByte(argument), function* ({ drive }) {
        yield* drive.refresh();
        const records = drive.allocation.freeBlocks * drive.geometry.recordsPerBlock;
        memory.write(disks.dma, [records & 0xff, (records >> 8) & 0xff, records >> 16]);
      }),
    flushBuffers: () => disks.mounts.settle(),
    dateAndTime: storeTime,
    *dateAndSeconds(address) {
      memory.writeByte(address + SECONDS_OFFSET, yield* storeTime(address));
    },
    *returnCode(code) {
      if (code === ASK_RETURN_CODE) {
        return result.returnCode;
      }
      result.returnCode = code;
      executive.report({ type: "return-code", code });
      return 0;
    },
    printBlock: (address) => sendBlock(address, (code) => console.write(code)),
    listBlock: (address) => sendBlock(address, (code) => disks.bios.call(Vector.list, code)),
  };
}
