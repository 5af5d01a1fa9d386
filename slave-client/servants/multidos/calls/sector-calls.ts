// The entry points for drives and sectors. C is the drive, D the cylinder and E the sector.
import {
  DOS_SECTOR_SIZE,
  DosCode,
  DosError,
  DRIVE_COUNT,
  numbersFrom,
  offsetInSector,
  RECORD_SIZE,
  RECORDS_PER_SECTOR,
  sectorOfSlot,
  TABLE_SECTORS,
  type Disk,
} from "#disk-store/formats/multidos/index";
import { sameBytes } from "#disk-store/formats/volume";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { DctAt } from "../dos/drive-table.ts";
import type { ResidentRoutine, Session } from "../session.ts";
import { reporting, succeeding } from "./reporting.ts";

const SECOND_VOLUME = 0x10;
/** The floppy controller's commands, by their top three bits. */
const Controller = { mask: 0xe0, read: 0x80, write: 0xa0 } as const;

/** Each disk's directory sectors as programs last saw them. */
const lastSeen = new WeakMap<Disk, Map<number, Uint8Array>>();

/** After the drives. */
export function carrySeenSectors({ drives }: Session, state: Carrier): void {
  drives.disks.forEach((disk, index) => {
    const seen = state.value(`seen on disk ${index}`, lastSeen.get(disk));
    if (seen) {
      lastSeen.set(disk, seen);
    }
  });
}

export function driveInC({ machine: { registers } }: Session): number {
  if (registers.c >= SECOND_VOLUME && registers.c < SECOND_VOLUME + DRIVE_COUNT) {
    throw new DosError(DosCode.oneVolume);
  }
  return registers.c;
}

function isDirectory({ geometry }: Disk, cylinder: number, sector: number): boolean {
  return cylinder === geometry.directoryCylinder && sector < TABLE_SECTORS + geometry.recordSectors;
}

function noteSeen(disk: Disk, sector: number, bytes: Uint8Array): void {
  lastSeen.set(disk, (lastSeen.get(disk) ?? new Map<number, Uint8Array>()).set(sector, bytes));
}

function* readDirectorySector(session: Session, sector: number): Task<Uint8Array> {
  const { disk } = yield* session.drives.open(driveInC(session));
  const { directoryCylinder } = disk.geometry;
  if (!isDirectory(disk, directoryCylinder, sector)) {
    throw new DosError(DosCode.directoryRead, DosCode.recordNotFoundOnRead);
  }
  const bytes = yield* disk.readSectors(directoryCylinder, sector);
  noteSeen(disk, sector, bytes);
  return bytes;
}

/** Only what the program has changed is written, so a file that was put there meanwhile stays. */
function* writeDirectorySector(session: Session, sector: number, buffer: number): Task<void> {
  const { disk } = yield* session.drives.open(driveInC(session));
  if (!isDirectory(disk, disk.geometry.directoryCylinder, sector)) {
    throw new DosError(DosCode.directoryWrite, DosCode.recordNotFoundOnWrite);
  }
  const bytes = session.memory.read(buffer, DOS_SECTOR_SIZE);
  const seen = lastSeen.get(disk)?.get(sector);
  const recordIn = (all: Uint8Array, start: number): Uint8Array =>
    all.subarray(start, start + RECORD_SIZE);
  const patches = numbersFrom(0, RECORDS_PER_SECTOR)
    .map((index) => index * RECORD_SIZE)
    .filter((start) => !seen || !sameBytes(recordIn(seen, start), recordIn(bytes, start)))
    .map((start) => ({ offset: sector * DOS_SECTOR_SIZE + start, bytes: recordIn(bytes, start) }));
  yield* disk.patchDirectory(patches);
  noteSeen(disk, sector, bytes);
}

/** The directory has another data mark, so a plain read of it gives both its bytes and an error. */
function* readSector(session: Session, { isKept = true } = {}): Task<void> {
  const { d: cylinder, e: sector, hl: buffer } = session.machine.registers;
  const disk = yield* session.drives.disk(driveInC(session));
  const isMarked = isDirectory(disk, cylinder, sector);
  const bytes = yield* isMarked
    ? readDirectorySector(session, sector)
    : disk.readSectors(cylinder, sector);
  if (isKept) {
    session.memory.write(buffer, bytes);
  }
  if (isMarked) {
    throw new DosError(DosCode.systemRecordRead);
  }
}

function* writeSector(session: Session): Task<void> {
  const { d: cylinder, e: sector, hl: buffer } = session.machine.registers;
  const disk = yield* session.drives.disk(driveInC(session));
  if (disk.isWriteProtected) {
    throw new DosError(DosCode.writeProtected);
  }
  yield* isDirectory(disk, cylinder, sector)
    ? writeDirectorySector(session, sector, buffer)
    : disk.writeSectors(cylinder, sector, session.memory.read(buffer, DOS_SECTOR_SIZE));
}

/** A hard disk's cylinders cannot be formatted one by one. */
function obeyController(session: Session): Task<void> {
  const command = session.machine.registers.a & Controller.mask;
  if (command !== Controller.read && command !== Controller.write) {
    throw new DosError(DosCode.writeFault);
  }
  return command === Controller.read ? readSector(session) : writeSector(session);
}

const nothingToDo: ResidentRoutine = () => undefined;

export const SECTOR_CALLS: Readonly<Record<string, ResidentRoutine>> = {
  READS: succeeding(readSector),
  READV: succeeding((session) => readSector(session, { isKept: false })),
  WRITS: succeeding(writeSector),
  DIRWT: succeeding(writeSector),
  USRF: succeeding(obeyController),
  // It finds the directory's cylinder for itself, whatever D says.
  DIRRD: succeeding(function* (session) {
    const { registers } = session.machine;
    session.memory.write(registers.hl, yield* readDirectorySector(session, registers.e));
    registers.d = session.drives.dct(registers.c).byteAt(DctAt.directoryCylinder);
  }),
  RDIRP: succeeding(function* (session) {
    const { machine, memory, at } = session;
    memory.write(at.IOBUF, yield* readDirectorySector(session, sectorOfSlot(machine.registers.b)));
    machine.registers.hl = at.IOBUF + offsetInSector(machine.registers.b);
  }),
  WDIRP: succeeding(function* (session) {
    const { machine, at } = session;
    yield* writeDirectorySector(session, sectorOfSlot(machine.registers.b), at.IOBUF);
    machine.registers.hl = at.IOBUF;
  }),
  DSTAT: reporting(function* (session) {
    const { disk } = yield* session.drives.open(driveInC(session));
    session.machine.registers.a = 0;
    session.machine.setFlag("carry", disk.isWriteProtected);
  }),
  // GTDCC is the instruction before it.
  GTDCT({ machine: { registers }, drives }) {
    registers.iy = drives.dct(registers.a % DRIVE_COUNT).address;
  },
  GETDT({ machine: { registers }, drives }) {
    registers.d = drives.dct(registers.c % DRIVE_COUNT).byteAt(DctAt.directoryCylinder);
  },
  // These tend floppy drives, and every drive here is a hard disk.
  ADRQ: nothingToDo,
  MOTON: nothingToDo,
  LWAIT: nothingToDo,
  FIXDT: nothingToDo,
};
