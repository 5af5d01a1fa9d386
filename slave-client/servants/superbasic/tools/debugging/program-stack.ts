// BBASIC's programs in high memory: MULTIDOS manual, "Stacking programs". Their images lie end to
// end just above BASIC's top of memory, the newest lowest.
import type { ProgramLine } from "#disk-store/formats/superbasic/line-text";
import {
  fromImage,
  imageSize,
  ProgramFileError,
  toImage,
} from "#disk-store/formats/superbasic/program-file";
import type { Task } from "#task";
import { fail } from "../../errors.ts";
import { Control } from "../../host.ts";
import { Address } from "../../memory/pointers.ts";
import type { Runtime } from "../../runtime.ts";

type Program = readonly ProgramLine[];

/** As many as one byte counts. */
const MAX_PROGRAMS = 255;
const TALL_BAR = 0xaa;
const SMALL_BLOCK = 0x83;

function sizeOf(programs: readonly Program[]): number {
  return programs.reduce((size, program) => size + imageSize(program), 0);
}

function stackedPrograms({ memory, pointers }: Runtime): Program[] {
  const programs: Program[] = [];
  try {
    while (programs.length < memory.readByte(Address.stackedProgramCount)) {
      programs.push(fromImage(memory.bytes.subarray(pointers.stackedProgram + sizeOf(programs))));
    }
  } catch (error) {
    if (error instanceof ProgramFileError) {
      fail("badFileData", "The saved programs have been overwritten");
    }
    throw error;
  }
  return programs;
}

/** False, and nothing changes, if they do not all fit. String space keeps its size. */
function* arrange(runtime: Runtime, resident: Program, stacked: readonly Program[]): Task<boolean> {
  const { memory, pointers, program, buffers } = runtime;
  const old = stackedPrograms(runtime);
  const end = old.length > 0 ? pointers.stackedProgram + sizeOf(old) : pointers.top + 1;
  const start = end - sizeOf(stacked);
  const taken = pointers.top + 1 - start;
  if (stacked.length > MAX_PROGRAMS || !program.hasRoomFor(resident, taken)) {
    return false;
  }
  yield* buffers.closeAll();
  pointers.top -= taken;
  pointers.stackTop -= taken;
  pointers.stackedProgram = start;
  memory.writeByte(Address.stackedProgramCount, stacked.length);
  yield* runtime.setProgram(resident);
  const images = stacked.flatMap((each) => [...toImage(each, pointers.programStart)]);
  memory.write(start, images);
  return true;
}

/** If there is no room for two copies, the stacked one is the only one. */
export function* pushProgram(runtime: Runtime): Task<void> {
  const { screen } = runtime.host;
  const lines = runtime.program.lines();
  const stacked = [lines, ...stackedPrograms(runtime)];
  if (yield* arrange(runtime, lines, stacked)) {
    screen.writeCell(screen.columns - 1, TALL_BAR);
  } else if (yield* arrange(runtime, [], stacked)) {
    yield* screen.write(Control.clearScreen);
    screen.writeCell(screen.columns - 1, SMALL_BLOCK);
  } else {
    fail("outOfMemory");
  }
}

/** `depth` is 0 for the last program saved, and 1 for the one before. */
export function* popProgram(runtime: Runtime, depth: number, appends: boolean): Task<void> {
  const stacked = stackedPrograms(runtime);
  const recalled = stacked[depth] ?? fail("illegalCall", "NOTHING TO POP");
  const kept = appends ? runtime.program.lines() : [];
  const last = kept.at(-1)?.number ?? -1;
  if (recalled.some(({ number }) => number <= last)) {
    fail("illegalCall", `The saved program must start above line ${last}`);
  }
  if (!(yield* arrange(runtime, [...kept, ...recalled], stacked.toSpliced(depth, 1)))) {
    fail("outOfMemory");
  }
}
