// Calls 24-29 and 33 (MicroDoZ manual §3.4).
import { DiskError } from "#disk-store/formats/errors";
import {
  checkNotSystem,
  checkUnprotected,
  withNewFile,
} from "#disk-store/formats/microdoz/changes";
import { readBytes, sizeOf, writeBytes } from "#disk-store/formats/microdoz/density";
import {
  FileType,
  MAX_FILE_TYPE,
  withEntry,
  type Entry,
} from "#disk-store/formats/microdoz/directory";
import { BLOCK_SIZE } from "#disk-store/formats/north-star-block";
import { DiskCode, DOUBLE_DENSITY } from "#protocol";
import type { Task } from "#task";
import { checkLoadable } from "../commands/transfers.ts";
import { attempt, invalid } from "../errors.ts";
import type { MicroDoz } from "../microdoz.ts";
import { answer, fileNameAt, setResult, type Calls } from "./call.ts";
import { nameToLookFor, type DirectoryBuffer } from "./directory-buffer.ts";
import { transferSectors } from "./sectors.ts";

/** With carry set, A = 0 has a meaning of its own for DLOOK and SAVE. */
const NOT_FOUND = 0;
const TOO_LARGE = 0;
const LOW_BYTE = 0xff;

function checkProgram(entry: Entry): void {
  if (entry.type !== FileType.bazicProgram) {
    throw invalid(`${entry.name} is not of type 2`);
  }
}

function* look({ machine, files }: MicroDoz, buffer: DirectoryBuffer): Task<void> {
  const { registers } = machine;
  const { name, drive = files.defaultDrive } = nameToLookFor(machine, registers.hl);
  const { entryAddress, freeAddress, sectors } = yield* buffer.look(name, drive);
  const address = entryAddress ?? buffer.lendFreeSlot();
  if (address === undefined) {
    throw new DiskError(DiskCode.directoryFull);
  }
  registers.hl = address;
  if (entryAddress === undefined) {
    registers.de = freeAddress;
    // Added to a new file's end, this carries if the file does not fit.
    registers.bc = -(sectors + 1);
    throw new DiskError(NOT_FOUND);
  }
}

function* save({ machine, files }: MicroDoz): Task<void> {
  const { hl, de: address, b: blocks } = machine.registers;
  const file = fileNameAt(machine, hl);
  const { drive, entry } = yield* files.find(file);
  checkProgram(entry);
  checkUnprotected(entry);
  if (blocks * BLOCK_SIZE > sizeOf(entry)) {
    throw new DiskError(TOO_LARGE);
  }
  const program = machine.memory.read(address, blocks * BLOCK_SIZE);
  yield* writeBytes(yield* files.openToWrite(drive), entry, program);
  yield* files.change(drive, (directory) => {
    const [current] = files.match(directory, file);
    if (current.address !== entry.address) {
      throw invalid(`${entry.name} was replaced meanwhile`);
    }
    return withEntry(directory, { ...current, detail: (current.detail & ~LOW_BYTE) | blocks });
  });
}

function* load({ machine, files }: MicroDoz): Task<void> {
  const { hl, de: address } = machine.registers;
  const { volume, entry } = yield* files.find(fileNameAt(machine, hl));
  checkProgram(entry);
  checkNotSystem(entry);
  const length = Math.min((entry.detail & LOW_BYTE) * BLOCK_SIZE, sizeOf(entry));
  checkLoadable(address, length);
  machine.memory.write(address, yield* readBytes(volume, entry, length));
  machine.registers.hl = address + length;
}

function* create({ machine, files }: MicroDoz): Task<void> {
  const { hl, de: blocks, b: type } = machine.registers;
  const { name, drive = files.defaultDrive } = fileNameAt(machine, hl);
  if (type > MAX_FILE_TYPE) {
    throw invalid(`There is no file type ${type}`);
  }
  const file = { name, blocks, type, attribute: files.attribute, doubleDensity: true };
  yield* files.change(drive, (directory, volume) => withNewFile(volume, directory, file));
}

export function diskCalls(doz: MicroDoz, buffer: DirectoryBuffer): Calls {
  const { machine, files } = doz;
  let selected: number | undefined;
  doz.executive.carried.microdozDisk = {
    carry: (state) => (selected = state.value("selected", selected)),
  };
  return {
    *24() {
      selected = machine.registers.a;
    },
    25: () =>
      answer(machine, transferSectors(doz, selected ?? files.defaultDrive | DOUBLE_DENSITY)),
    *26() {
      const failure = yield* attempt(look(doz, buffer));
      setResult(machine, (failure?.code ?? 0) | DOUBLE_DENSITY, failure !== undefined);
    },
    27: () => answer(machine, buffer.write()),
    28: () => answer(machine, save(doz)),
    29: () => answer(machine, load(doz)),
    33: () => answer(machine, create(doz)),
  };
}
