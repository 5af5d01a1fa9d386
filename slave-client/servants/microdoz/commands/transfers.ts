// RD, WR, LF and SF (MicroDoZ manual §2.3, §2.4).
import { checkNotSystem, checkUnprotected } from "#disk-store/formats/microdoz/changes";
import {
  readBytes,
  readContents,
  sectorsToHold,
  sizeOf,
  writeBytes,
  type Place,
} from "#disk-store/formats/microdoz/density";
import { BLOCK_SIZE } from "#disk-store/formats/north-star-block";
import type { Volume } from "#disk-store/formats/volume";
import type { Task } from "#task";
import { hex } from "../../../hex.ts";
import { invalid } from "../errors.ts";
import type { FoundFile } from "../files.ts";
import {
  IO_SECTION,
  IO_SECTION_SIZE,
  MEMORY_SIZE,
  MICRODOZ_START,
  PageZero,
} from "../memory-map.ts";
import { MAX_WORD } from "./arguments.ts";
import type { Invocation } from "./command.ts";

function checkInMemory(address: number, length: number): void {
  if (address + length > MEMORY_SIZE) {
    throw invalid(`${length} bytes from ${hex(address, 4)} run past FFFF`);
  }
}

/** A load may replace the I/O section, but nothing else of the system. */
export function checkLoadable(address: number, length: number): void {
  const isWithin = (start: number, end: number): boolean =>
    address >= start && address + length <= end;
  if (
    !isWithin(PageZero.end, MICRODOZ_START) &&
    !isWithin(IO_SECTION, IO_SECTION + IO_SECTION_SIZE)
  ) {
    throw invalid(`${length} bytes at ${hex(address, 4)} would overwrite the system`);
  }
}

interface RawTransfer {
  readonly drive: number;
  readonly place: Place;
  readonly memoryAddress: number;
  readonly length: number;
}

function readRawArguments({ doz, args }: Invocation): RawTransfer {
  const address = args.decimal("disk address", 0, MAX_WORD);
  const drive = args.driveSuffix() ?? doz.files.defaultDrive;
  const memoryAddress = args.hex("address");
  const length = args.decimal("number of blocks", 1, MEMORY_SIZE / BLOCK_SIZE) * BLOCK_SIZE;
  const doubleDensity = args.isDoubleDensity();
  args.end();
  checkInMemory(memoryAddress, length);
  return { drive, place: { address, doubleDensity }, memoryAddress, length };
}

function checkOnDisk(volume: Volume, { drive, place, length }: RawTransfer): void {
  if (place.address + sectorsToHold(length, place.doubleDensity) > volume.sectors) {
    throw invalid(`Drive ${drive} ends at disk address ${volume.sectors - 1}`);
  }
}

export function* readDisk(invocation: Invocation): Task<void> {
  const { files, machine } = invocation.doz;
  const transfer = readRawArguments(invocation);
  const { drive, place, memoryAddress, length } = transfer;
  checkLoadable(memoryAddress, length);
  const volume = yield* files.open(drive);
  checkOnDisk(volume, transfer);
  machine.memory.write(memoryAddress, yield* readBytes(volume, place, length));
}

export function* writeDisk(invocation: Invocation): Task<void> {
  const { files, machine } = invocation.doz;
  const transfer = readRawArguments(invocation);
  const { drive, place, memoryAddress, length } = transfer;
  const volume = yield* files.openToWrite(drive);
  checkOnDisk(volume, transfer);
  yield* writeBytes(volume, place, machine.memory.read(memoryAddress, length));
}

function* readFileArguments({ doz, args }: Invocation): Task<FoundFile & { address: number }> {
  const name = args.fileName();
  const address = args.hex("address");
  args.end();
  const file = yield* doz.files.find(name);
  checkInMemory(address, sizeOf(file.entry));
  return { ...file, address };
}

export function* loadFile(invocation: Invocation): Task<void> {
  const { volume, entry, address } = yield* readFileArguments(invocation);
  checkNotSystem(entry);
  checkLoadable(address, sizeOf(entry));
  invocation.doz.machine.memory.write(address, yield* readContents(volume, entry));
}

export function* saveFile(invocation: Invocation): Task<void> {
  const { files, machine } = invocation.doz;
  const { drive, entry, address } = yield* readFileArguments(invocation);
  checkUnprotected(entry);
  const volume = yield* files.openToWrite(drive);
  yield* writeBytes(volume, entry, machine.memory.read(address, sizeOf(entry)));
}
