// DCOM (MicroDoZ manual §3.4.2), for call 25 and for DOS2000.
import { DiskError } from "#disk-store/formats/errors";
import { checkUnprotected } from "#disk-store/formats/microdoz/changes";
import { bytesPerSector, readBytes, writeBytes } from "#disk-store/formats/microdoz/density";
import { listEntries, shareSectors, type Entry } from "#disk-store/formats/microdoz/directory";
import { sameBytes } from "#disk-store/formats/volume";
import { DiskCode, DOUBLE_DENSITY } from "#protocol";
import type { Task } from "#task";
import { initialise } from "../commands/initialise.ts";
import { invalid } from "../errors.ts";
import type { MicroDoz } from "../microdoz.ts";

const DRIVE_MASK = 0x07;

/** In B. North Star's DOS has the last three. */
const Operation = { write: 0, read: 1, verify: 2, formatSingle: 0xff, formatDouble: 0xfe } as const;

interface Run {
  readonly drive: number;
  readonly address: number;
  readonly sectors: number;
  readonly doubleDensity: boolean;
}

function filesUnder(directory: Uint8Array | undefined, run: Run): Entry[] {
  return directory ? listEntries(directory).filter((entry) => shareSectors(entry, run)) : [];
}

/** The directory is asked for again only if the last look at it shows a protected file there. */
function* checkWritable({ files }: MicroDoz, run: Run): Task<void> {
  const lastSeen = filesUnder(files.lastDirectory(run.drive), run);
  if (lastSeen.some((entry) => entry.readOnly || entry.system)) {
    filesUnder(yield* files.directory(run.drive), run).forEach(checkUnprotected);
  }
}

function* checkSingleDensity({ files }: MicroDoz, run: Run): Task<void> {
  const { directorySectors } = yield* files.open(run.drive);
  const entries = filesUnder(yield* files.directory(run.drive), run);
  if (run.address < directorySectors || entries.some((entry) => entry.doubleDensity)) {
    throw new DiskError(DiskCode.density);
  }
}

/** HL disk address, DE memory address, A sectors, B operation. HL ends past the memory. */
export function* transferSectors(doz: MicroDoz, driveAndDensity: number): Task<void> {
  const { files, machine } = doz;
  const { registers, memory } = machine;
  const { hl: address, de: memoryAddress, a: sectors, b: operation } = registers;
  const drive = driveAndDensity & DRIVE_MASK;
  if (operation === Operation.formatSingle || operation === Operation.formatDouble) {
    yield* initialise(doz, drive);
    return;
  }
  const run = { drive, address, sectors, doubleDensity: (driveAndDensity & DOUBLE_DENSITY) !== 0 };
  const length = sectors * bytesPerSector(run.doubleDensity);
  if (!run.doubleDensity) {
    yield* checkSingleDensity(doz, run);
  }
  if (operation === Operation.write) {
    yield* checkWritable(doz, run);
    yield* writeBytes(yield* files.openToWrite(drive), run, memory.read(memoryAddress, length));
  } else if (operation === Operation.read) {
    memory.write(memoryAddress, yield* readBytes(yield* files.open(drive), run, length));
  } else if (operation === Operation.verify) {
    const recorded = yield* readBytes(yield* files.open(drive), run, length);
    if (!sameBytes(recorded, memory.read(memoryAddress, length))) {
      throw new DiskError(DiskCode.verify);
    }
  } else {
    throw invalid(`DCOM has no operation ${operation}`);
  }
  registers.hl = memoryAddress + length;
}
