// The handles for disk access and the disk table (MDZ/OS manual §6.3).
import { DiskError } from "#disk-store/formats/errors";
import {
  CARRY,
  DiskCode,
  DiskOperation,
  diskSize,
  diskTableEntry,
  DOUBLE_DENSITY,
  HARD_DRIVES,
  lockDiskTable,
  SECTOR_SIZE,
} from "#protocol";
import type { Task } from "#task";
import type { Executive, Routines } from "./executive.ts";
import { Handle } from "./handles.ts";

// The handle's numbers for reading and writing are the reverse of Command 1's.
const WRITE = 0;
const READ = 1;
const INITIALISE: readonly number[] = [
  DiskOperation.initialiseSingle,
  DiskOperation.initialiseDouble,
];

/** HL disk address, DE memory address, B operation, C logical drive, A sectors. */
function* transfer({ machine, drives }: Executive): Task<void> {
  const { memory } = machine;
  const { hl: diskAddress, de: memoryAddress, b: operation, a: count } = machine.registers;
  const logicalDrive = machine.registers.c & ~DOUBLE_DENSITY;
  const volume = yield* drives.open(logicalDrive);
  if (operation === READ) {
    memory.write(memoryAddress, yield* volume.read(diskAddress, count));
  } else if (operation === WRITE) {
    yield* volume.write(diskAddress, memory.read(memoryAddress, count * SECTOR_SIZE));
  } else if (INITIALISE.includes(operation)) {
    const isHardDisk = HARD_DRIVES.includes(drives.entry(logicalDrive)?.drive ?? 0);
    if (isHardDisk && memory.readByte(Handle.hardDiskInitialise) === 0) {
      throw new DiskError(DiskCode.writeProtected);
    }
    yield* volume.initialise();
  } else {
    throw new DiskError(DiskCode.fileError);
  }
}

export function diskRoutines(executive: Executive): Routines {
  const { machine, drives } = executive;
  const { registers, link } = machine;
  return {
    *"executive.disk"() {
      try {
        yield* transfer(executive);
        registers.a = 0;
      } catch (error) {
        if (!(error instanceof DiskError)) {
          throw error;
        }
        registers.a = error.code;
      }
      machine.setFlag("carry", registers.a !== 0);
    },
    *"executive.disk-size"() {
      const entry = diskTableEntry.create(drives.entry(registers.c & ~DOUBLE_DENSITY));
      const answer = yield* link.exchange(diskSize.create({ logicalDrive: registers.c, entry }));
      const { flags, accumulator, sectors, directorySectors, floppyType } = diskSize.read(
        answer.command,
      );
      registers.a = accumulator;
      registers.hl = -sectors & 0xffff;
      registers.c = directorySectors;
      registers.e = floppyType;
      machine.setFlag("carry", (flags & CARRY) !== 0);
    },
    *"executive.fetch-disk-table"() {
      registers.hl = yield* drives.fetchTable();
    },
    *"executive.store-disk-table"() {
      registers.hl = yield* drives.storeTable();
    },
    *"executive.lock-disk-table"() {
      const answer = yield* link.exchange(lockDiskTable.create());
      registers.hl = lockDiskTable.read(answer.command).code;
    },
  };
}
