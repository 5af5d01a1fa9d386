// The calls that take an FCB, between the program's memory and the file system.
import { At } from "#disk-store/formats/cpm/entry";
import { ENTRY_SIZE, RECORD_SIZE } from "#disk-store/formats/cpm/geometry";
import type { Task } from "#task";
import type { Memory } from "../../../z80/index.ts";
import { Fcb, FCB_SIZE, WILDCARD } from "../files/fcb.ts";
import { giveHostName } from "../files/host-names.ts";
import { erase, rename, setAttributes } from "../files/naming.ts";
import {
  readRandom,
  readSequential,
  RecordCode,
  writeRandom,
  writeSequential,
  type ReadResult,
} from "../files/records.ts";
import {
  catchUp,
  isUnlockedMode,
  setRecordLock,
  withUnlockedMode,
  writeUnlocked,
} from "../files/unlocked-mode.ts";
import { FAILED, type UserArea } from "../files/user-area.ts";
import { close, make } from "../files/writing.ts";
import type { Handler, Handlers } from "./calls.ts";
import type { DiskSystem } from "./disk-system.ts";
import type { SearchPath } from "./search-path.ts";

const ENTRIES_PER_RECORD = RECORD_SIZE / ENTRY_SIZE;

type Operation<Result = number> = (area: UserArea, fcb: Fcb) => Task<Result>;

export function fileCalls(memory: Memory, disks: DiskSystem, path: SearchPath): Handlers {
  /** Writes back only what changed: an FCB may be just 33 bytes, with the DMA buffer after it. */
  function* withFcb(address: number, work: (fcb: Fcb) => Task<number>): Task<number> {
    const fcb = new Fcb(memory.read(address, FCB_SIZE));
    if (disks.keepsToHostNames) {
      giveHostName(fcb);
    }
    const before = fcb.bytes.slice();
    const code = yield* work(fcb);
    fcb.bytes.forEach((value, offset) => {
      if (value !== before[offset]) {
        memory.writeByte(address + offset, value);
      }
    });
    return code;
  }

  function onFile(operation: Operation): Handler {
    return (address) =>
      withFcb(address, (fcb) => disks.use(disks.driveOf(fcb), (area) => operation(area, fcb)));
  }

  /** For a call on an open file, wherever it was found and however it was opened. */
  function onOpenFile(operation: Operation): Handler {
    return onFile(function* (area, fcb) {
      if (path.isBorrowed(fcb)) {
        return yield* path.atLender(fcb, (lender) => operation(lender, fcb));
      }
      if (area.drive.files.isShared(area.keyOf(fcb))) {
        yield* catchUp(area, fcb);
      }
      return yield* operation(area, fcb);
    });
  }

  function reading(read: Operation<ReadResult>): Handler {
    return onOpenFile(function* (area, fcb) {
      const result = yield* read(area, fcb);
      if (typeof result === "number") {
        return result;
      }
      memory.write(disks.dma, result);
      return RecordCode.ok;
    });
  }

  function writing(write: typeof writeSequential): Handler {
    return onFile(function* (area, fcb) {
      const data = memory.read(disks.dma, RECORD_SIZE);
      if (path.isBorrowed(fcb) && !(yield* path.takeCopy(area, fcb))) {
        return RecordCode.diskFull;
      }
      if (!area.drive.files.isShared(area.keyOf(fcb))) {
        return yield* write(area, fcb, data);
      }
      yield* catchUp(area, fcb);
      return yield* write(area, fcb, data, writeUnlocked);
    });
  }

  function* makeOwn(area: UserArea, fcb: Fcb): Task<number> {
    const code = yield* make(area, fcb);
    if (code !== FAILED) {
      path.noteOwn(fcb);
    }
    return code;
  }

  function* renameOwn(area: UserArea, fcb: Fcb): Task<number> {
    if (disks.keepsToHostNames) {
      giveHostName(fcb.second);
    }
    const code = yield* rename(area, fcb);
    if (code !== FAILED) {
      path.noteOwn(Fcb.of(fcb.drive, fcb.second));
    }
    return code;
  }

  function* findNext(area: UserArea, fcb: Fcb): Task<number> {
    const { entries } = area.drive;
    const { search } = disks;
    const start = search?.next ?? entries.length;
    const index = fcb.drive === WILDCARD ? start : area.find(fcb, start);
    if (!search || index === undefined || index >= entries.length) {
      disks.search = undefined;
      return FAILED;
    }
    search.next = index + 1;
    const place = index % ENTRIES_PER_RECORD;
    const first = index - place;
    const record = entries.slice(first, first + ENTRIES_PER_RECORD);
    memory.write(
      disks.dma,
      record.flatMap((entry) => [...entry.bytes]),
    );
    return place;
  }

  function* findFirst(area: UserArea, fcb: Fcb): Task<number> {
    if (fcb.drive !== WILDCARD && fcb.byteAt(At.extent) !== WILDCARD) {
      fcb.clearModule();
    }
    yield* area.drive.refresh();
    return yield* findNext(area, fcb);
  }

  return {
    open: onFile((area, fcb) => {
      // A file that is to be shared is never borrowed.
      const open = withUnlockedMode((where, named) => where.open(named));
      return isUnlockedMode(fcb)
        ? open(area, fcb)
        : path.find(area, fcb, (where) => where.open(fcb));
    }),
    close: onOpenFile(close),
    searchFirst(address) {
      disks.search = { address, next: 0 };
      return onFile(findFirst)(address);
    },
    *searchNext() {
      return disks.search ? yield* onFile(findNext)(disks.search.address) : FAILED;
    },
    delete: onFile(erase),
    readSequential: reading(readSequential),
    writeSequential: writing(writeSequential),
    make: onFile(withUnlockedMode(makeOwn)),
    rename: onFile(renameOwn),
    setAttributes: onFile(setAttributes),
    readRandom: reading(readRandom),
    writeRandom: writing(writeRandom),
    fileSize: onFile((area, fcb) =>
      path.isBorrowed(fcb)
        ? path.atLender(fcb, (lender) => lender.computeSize(fcb))
        : area.computeSize(fcb),
    ),
    setRandomRecord: (address) =>
      withFcb(address, function* (fcb) {
        fcb.randomRecord = fcb.position;
        return 0;
      }),
    // Every new block is filled with zeros.
    writeZeroFilled: writing(writeRandom),
    lockRecord: onOpenFile((area, fcb) => setRecordLock(area, fcb, true)),
    unlockRecord: onOpenFile((area, fcb) => setRecordLock(area, fcb, false)),
  };
}
