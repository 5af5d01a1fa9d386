// The command strings of MDZ/OS manual §4: 32 bytes, the first of them the command's number.
import {
  block,
  byte,
  defineLayout,
  flag,
  negatedWord,
  word,
  type Fields,
  type Layout,
} from "./layout.ts";

export const COMMAND_SIZE = 32;

export interface CommandLayout<Values> extends Layout<Values> {
  readonly number: number;
}

export function defineCommand<Values>(
  number: number,
  fields: Fields<Values>,
): CommandLayout<Values> {
  const layout = defineLayout(COMMAND_SIZE, fields);
  return {
    ...layout,
    number,
    create(values) {
      const command = layout.create(values);
      command[0] = number;
      return command;
    },
  };
}

// Command 0 (§4.1)
export const bootMe = defineCommand(0, {});
export const BOOT_CODE_SIZE = 256;

// Command 1 (§4.2). Bytes 7-14 repeat the disk table entry, which the master ignores.
export const diskAccessFields = {
  operation: byte(2),
  logicalDrive: byte(3),
  memoryAddress: word(4),
  count: byte(6),
  entry: block(7, 8),
  diskAddress: word(15),
  error: byte(17),
  flags: byte(18),
};
export const diskAccess = defineCommand(1, diskAccessFields);
export const DiskOperation = {
  read: 0,
  write: 1,
  initialiseSingle: 0xff,
  initialiseDouble: 0xfe,
} as const;
export const CARRY = 0x01;

/** MicroDoZ's error codes (MicroDoZ manual §3.4), which Command 1 answers with. */
export const DiskCode = {
  sync: 1,
  checksum: 2,
  verify: 3,
  notReady: 4,
  density: 5,
  writeProtected: 6,
  fileProtected: 7,
  fileError: 8,
  directoryFull: 9,
  /** Our own from here on. This is from Commands 18 and 46, and the rest only sharers get. */
  directoryChanged: 10,
  /** Another slave is writing the file, or has locked the record. */
  held: 11,
  notLeased: 12,
  /** The file that was being read is gone, and another has its room. */
  fileGone: 13,
  /** The master does not remember as far back as the slave's version of the directory. */
  versionForgotten: 14,
  /** An operator has grown the segment, and the slave must catch up with its disk table. */
  segmentGrown: 15,
  tooManyLeases: 16,
} as const;

// Command 2 (§4.3). From byte 14 on: the registers AF, HL, BC and DE.
export const diskSize = defineCommand(2, {
  logicalDrive: byte(2),
  entryAddress: word(3),
  entry: block(5, 8),
  driveCode: byte(13),
  flags: byte(14),
  /** The size in tens of sectors, or the error code when carry is set. */
  accumulator: byte(15),
  sectors: negatedWord(16),
  directorySectors: byte(18),
  floppyType: byte(20),
});

// Command 3 (§4.4). Opening names a file by its place; the other subcommands by its handle.
export const fileLocking = defineCommand(3, {
  operation: byte(2),
  drive: byte(3),
  address: word(4),
  handle: word(3),
  code: byte(6),
  openedHandle: word(7),
});
export const FileLockOperation = { open: 0, lock: 1, unlock: 2, close: 3 } as const;
export const FileLockCode = {
  ok: 0,
  badOperation: 1,
  noRoom: 2,
  badAddress: 3,
  locked: 4,
} as const;

// Command 4 (§4.5)
export const returnUser = defineCommand(4, { slave: byte(2) });

// Commands 5, 6 and 11 (§4.6, §4.7, §4.12)
export const fetchDiskTable = defineCommand(5, { code: byte(2) });
export const storeDiskTable = defineCommand(6, { code: byte(2) });
export const lockDiskTable = defineCommand(11, { code: byte(2) });

/** The codes of Commands 5, 6, 8, 9 and 11. Only Command 6 answers `notPermitted`. */
export const TableCode = { ok: 0, badArgument: 1, lockError: 2, notPermitted: 3 } as const;
export const TableOperation = { fetch: 0, store: 1 } as const;

// Command 7 (§4.8)
export const searchDiskTable = defineCommand(7, {
  items: byte(2),
  drive: byte(3),
  offset: word(4),
  code: byte(6),
});
export const SearchCode = {
  notFound: 0,
  badArgument: 1,
  tableNotLocked: 2,
  found: 3,
  foundLocked: 4,
} as const;

// Command 8 (§4.9)
export const deviceLocks = defineCommand(8, { operation: byte(2), buffer: byte(3), code: byte(4) });
export const LockBuffer = { devices: 0, user: 1 } as const;
export const LOCK_BUFFER_SIZE = 512;

// Command 9 (§4.10)
export const DRIVE_LOCK_COUNT = 29;
export const driveLock = defineCommand(9, {
  operation: byte(2),
  code: byte(3),
  locks: block(4, DRIVE_LOCK_COUNT),
});
export const LOCKED_FOR_FORMATTING = 0xff;

// Command 10 (§4.11)
export const forceBoot = defineCommand(10, {});

// Command 12 (§4.13). Binary; the year counts from 1900.
export const timeOfDay = defineCommand(12, {
  set: flag(2),
  second: byte(3),
  minute: byte(4),
  hour: byte(5),
  day: byte(6),
  month: byte(7),
  year: byte(8),
});
export const CLOCK_BASE_YEAR = 1900;

// Command 13 (§4.14)
export const formatFloppy = defineCommand(13, {
  sizeCode: byte(2),
  /** 0-3 for drives 1-4; 4 more while the second side is formatted. */
  unit: byte(3),
  fill: byte(4),
  code: byte(5),
  track: byte(6),
  tracksLeft: byte(7),
});
export const FORMAT_FIRST_CALL = 0xff;
export const FormatCode = {
  ok: 0,
  driveLocked: 1,
  writeProtected: 2,
  diskError: 3,
  badSizeCode: 4,
  badDrive: 5,
  inUse: 6,
} as const;

// Command 14 (§4.15)
export const BURST_SIZE = 26;
export const dispatchIo = defineCommand(14, {
  operation: byte(2),
  device: byte(3),
  slave: byte(4),
  code: byte(5),
  count: byte(6),
  data: block(7, BURST_SIZE),
});
export const IoOperation = {
  output: 0,
  input: 1,
  panic: 2,
  inputStatus: 3,
  outputStatus: 4,
} as const;
export const IoCode = {
  ok: 0,
  notReady: 1,
  illegalDevice: 2,
  notShared: 3,
  locked: 4,
  wrongParallelMode: 5,
  burstIncomplete: 6,
  badOperation: 7,
  badSlave: 8,
  lockTableLocked: 9,
} as const;

// Command 15 (§4.16)
export const printerRelease = defineCommand(15, { device: byte(2), code: byte(3) });
export const ALL_DEVICES = 0xff;
export const ReleaseCode = { ok: 0, lockError: 1 } as const;
