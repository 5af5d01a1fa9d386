// Call 33: loads the program that DE names at HL, and runs it if B is not 0.
import { RECORD_SIZE } from "#disk-store/formats/cpm/geometry";
import type { Task } from "#task";
import { Address, Fcb, readSequential } from "../cpm/index.ts";
import { TpmCall, type CallTables, type Tpm } from "./calls.ts";
import { endProgram, fcbAt, recordCountOf } from "./file-calls.ts";

const HAS_HOLES = 1;

/** Undefined if the file has a hole. */
function readRecords({ cpm: { disks } }: Tpm, fcb: Fcb, count: number): Task<number[] | undefined> {
  return disks.use(disks.driveOf(fcb), function* (area) {
    const bytes: number[] = [];
    yield* area.open(fcb);
    while (bytes.length < count * RECORD_SIZE) {
      const record = yield* readSequential(area, fcb);
      if (typeof record === "number") {
        return undefined;
      }
      bytes.push(...record);
    }
    return bytes;
  });
}

function* chain(address: number, tpm: Tpm): Task<number> {
  const { machine } = tpm;
  const { memory, registers } = machine;
  const { b: runsIt, hl: start } = registers;
  const named = fcbAt(tpm, address);
  const fcb = Fcb.of(named.drive, named);
  const count = yield* recordCountOf(tpm, fcb);
  if (count === undefined || fcb.isAmbiguous) {
    return yield* endProgram(tpm, `${fcb.fileName} NOT FOUND`);
  }
  if (start + count * RECORD_SIZE > Math.min(memory.readWord(Address.bdosJump + 1), Address.bdos)) {
    return yield* endProgram(tpm, "MEMORY OVFL");
  }
  const program = yield* readRecords(tpm, fcb, count);
  if (!program) {
    return HAS_HOLES;
  }
  memory.write(start, program);
  if (runsIt) {
    // The caller and its stack may be gone, so a RET leads to a warm boot.
    registers.sp = Address.bootStack - 2;
    memory.writeWord(registers.sp, Address.warmBootJump);
    machine.jump(start);
  }
  return 0;
}

export const chainCalls: CallTables = { tpmMode: { [TpmCall.chain]: chain } };
