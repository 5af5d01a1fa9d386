// What STAT says of drives, from the tables that the BDOS shows to every program.
import { RECORD_SIZE, type Geometry } from "#disk-store/formats/cpm/geometry";
import type { Task } from "#task";
import { Call } from "../../bdos/calls.ts";
import { geometryFrom, parametersAt, type DiskParameters } from "../../bios/disk-parameters.ts";
import { DRIVE_COUNT } from "../../bios/mounts.ts";
import { driveLabel, NEW_LINE } from "../../characters.ts";
import type { Program } from "../../program.ts";

const KILOBYTE = 1024;
const BITS_PER_BYTE = 8;
const ENTRIES_PER_CHECKED_RECORD = 4;

function* parametersOf(program: Program, drive: number): Task<DiskParameters> {
  yield* program.call(Call.selectDisk, drive);
  return parametersAt(program.machine.memory, yield* program.callForWord(Call.diskParameters));
}

/** It becomes the current drive. */
export function* geometryOfDrive(program: Program, drive: number): Task<Geometry> {
  return geometryFrom(yield* parametersOf(program, drive));
}

export function kilobytesIn(geometry: Geometry, blocks: number): number {
  return (blocks * geometry.blockSize) / KILOBYTE;
}

function* freeKilobytes(program: Program, drive: number): Task<number> {
  const geometry = yield* geometryOfDrive(program, drive);
  const address = yield* program.callForWord(Call.allocationVector);
  const vector = program.machine.memory.read(address, Math.ceil(geometry.blocks / BITS_PER_BYTE));
  const bits = [...vector].map((byte) => byte.toString(2).padStart(BITS_PER_BYTE, "0")).join("");
  return kilobytesIn(geometry, bits.slice(0, geometry.blocks).replaceAll("1", "").length);
}

function drivesIn(vector: number): number[] {
  return Array.from({ length: DRIVE_COUNT }, (_, drive) => drive).filter(
    (drive) => vector & (1 << drive),
  );
}

export function* loggedInDrives(program: Program): Task<number[]> {
  return drivesIn(yield* program.callForWord(Call.loginVector));
}

export function* showSpace(program: Program): Task<void> {
  const readOnly = drivesIn(yield* program.callForWord(Call.readOnlyVector));
  for (const drive of yield* loggedInDrives(program)) {
    const access = readOnly.includes(drive) ? "R/O" : "R/W";
    const free = yield* freeKilobytes(program, drive);
    yield* program.print(`${driveLabel(drive)} ${access}, Space: ${free}k${NEW_LINE}`);
  }
}

export function* showRemaining(program: Program, drive: number): Task<void> {
  const free = yield* freeKilobytes(program, drive);
  yield* program.printLine(`Bytes Remaining On ${driveLabel(drive)} ${free}k${NEW_LINE}`);
}

export function* showCharacteristics(program: Program, drive: number): Task<void> {
  const parameters = yield* parametersOf(program, drive);
  const geometry = geometryFrom(parameters);
  const rows: readonly (readonly [number, string])[] = [
    [geometry.blocks * geometry.recordsPerBlock, `${RECORD_SIZE} Byte Record Capacity`],
    [kilobytesIn(geometry, geometry.blocks), "Kilobyte Drive  Capacity"],
    [geometry.entries, "32  Byte Directory Entries"],
    [parameters.checkedRecords * ENTRIES_PER_CHECKED_RECORD, "Checked  Directory Entries"],
    [geometry.recordsPerEntry, "Records/ Extent"],
    [geometry.recordsPerBlock, "Records/ Block"],
    [parameters.recordsPerTrack, "Sectors/ Track"],
    [parameters.reservedTracks, "Reserved Tracks"],
  ];
  yield* program.printLine(`    ${driveLabel(drive)} Drive Characteristics`);
  for (const [figure, meaning] of rows) {
    yield* program.printLine(`${String(figure).padStart(5)}: ${meaning}`);
  }
  yield* program.print(NEW_LINE);
}
