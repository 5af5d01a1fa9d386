// The calls that take an FCB, between the program's memory and the file system.
import { At } from "#disk-store/formats/cpm/entry";
import { ENTRY_SIZE, RECORD_SIZE } from "#disk-store/formats/cpm/geometry";
import type { Task } from "#task";
import type { Memory } from "../../../z80/index.ts";
import { Fcb, FCB_SIZE, WILDCARD } from "../files/fcb.ts";
import {
  readRandom,
  readSequential,
  RecordCode,
  writeRandom,
  writeSequential,
  type ReadResult,
} from "../files/records.ts";
import { FAILED, type UserArea } from "../files/user-area.ts";
import type { Handler, Handlers } from "./calls.ts";
import type { DiskSystem } from "./disk-system.ts";

const ENTRIES_PER_RECORD = RECORD_SIZE / ENTRY_SIZE;

type Operation<Result = number> = (area: UserArea, fcb: Fcb) => Task<Result>;

export function fileCalls(memory: Memory, disks: DiskSystem): Handlers {
  /** Call 18 reads the FCB again, since programs change it between searches. */
  let search: { readonly address: number; next: number } | undefined;

  /** Writes back only what changed: an FCB may be just 33 bytes, with the DMA buffer after it. */
  function* withFcb(address: number, work: (fcb: Fcb) => Task<number>): Task<number> {
    const before = memory.read(address, FCB_SIZE);
    const fcb = new Fcb(before.slice());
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

  function reading(read: Operation<ReadResult>): Handler {
    return onFile(function* (area, fcb) {
      const result = yield* read(area, fcb);
      if (typeof result === "number") {
        return result;
      }
      memory.write(disks.dma, result);
      return RecordCode.ok;
    });
  }

  function writing(write: typeof writeSequential): Handler {
    return onFile((area, fcb) => write(area, fcb, memory.read(disks.dma, RECORD_SIZE)));
  }

  function* findNext(area: UserArea, fcb: Fcb): Task<number> {
    const { entries } = area.drive;
    const start = search?.next ?? entries.length;
    const index = fcb.drive === WILDCARD ? start : area.find(fcb, start);
    if (!search || index === undefined || index >= entries.length) {
      search = undefined;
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
    open: onFile((area, fcb) => area.open(fcb)),
    close: onFile((area, fcb) => area.close(fcb)),
    searchFirst(address) {
      search = { address, next: 0 };
      return onFile(findFirst)(address);
    },
    *searchNext() {
      return search ? yield* onFile(findNext)(search.address) : FAILED;
    },
    delete: onFile((area, fcb) => area.delete(fcb)),
    readSequential: reading(readSequential),
    writeSequential: writing(writeSequential),
    make: onFile((area, fcb) => area.make(fcb)),
    rename: onFile((area, fcb) => area.rename(fcb)),
    setAttributes: onFile((area, fcb) => area.setAttributes(fcb)),
    readRandom: reading(readRandom),
    writeRandom: writing(writeRandom),
    fileSize: onFile((area, fcb) => area.computeSize(fcb)),
    setRandomRecord: (address) =>
      withFcb(address, function* (fcb) {
        fcb.randomRecord = fcb.position;
        return 0;
      }),
    // Every new block is filled with zeros.
    writeZeroFilled: writing(writeRandom),
  };
}
