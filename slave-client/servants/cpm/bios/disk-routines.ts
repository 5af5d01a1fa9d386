// The BIOS's disk calls. Tracks and sectors count from 0, and a sector is a record of 128 bytes.
import { ENTRY_SIZE, RECORD_SIZE } from "#disk-store/formats/cpm/geometry";
import type { Task } from "#task";
import type { Machine } from "../../../board/machine.ts";
import type { Routines } from "../../../executive/executive.ts";
import type { Bios } from "./bios.ts";
import { RECORDS_PER_TRACK } from "./disk-parameters.ts";
import { ignoringDiskErrors, type Mounts, type SegmentMount } from "./mounts.ts";

type Transfer = (mount: SegmentMount, record: number) => Task<true>;

export function diskRoutines(machine: Machine, bios: Bios, mounts: Mounts): Routines {
  const { registers, memory } = machine;
  const { place } = bios;

  function* transfer(move: Transfer): Task<void> {
    const wanted = { ...place };
    const record = wanted.track * RECORDS_PER_TRACK + wanted.sector;
    const mount = yield* mounts.segment(wanted.drive);
    const { blocks = 0, recordsPerBlock = 0 } = mount?.drive.geometry ?? {};
    if (!mount || wanted.sector >= RECORDS_PER_TRACK || record >= blocks * recordsPerBlock) {
      registers.a = 1;
      return;
    }
    if (!bios.isServingBdos) {
      yield* ignoringDiskErrors(mount.drive.cache.flush());
      Object.assign(place, wanted);
    }
    // What was read ahead serves only a run of records, so that it is never old.
    if (record !== bios.nextRecord) {
      mount.records.forgetWhatWasRead();
    }
    bios.nextRecord = record + 1;
    registers.a = (yield* ignoringDiskErrors(move(mount, record))) ? 0 : 1;
    mount.records.dropChanges();
  }

  function* read({ records }: SegmentMount, record: number): Task<true> {
    memory.write(place.dma, yield* records.read(record, () => RECORDS_PER_TRACK));
    return true;
  }

  function* write({ drive, records }: SegmentMount, record: number): Task<true> {
    const bytes = memory.read(place.dma, RECORD_SIZE);
    const index = (record * RECORD_SIZE) / ENTRY_SIZE;
    if (index < drive.geometry.entries) {
      yield* drive.overwriteEntries(index, bytes);
      records.forgetWhatWasRead();
      return true;
    }
    if (!bios.isServingBdos) {
      drive.cache.forgetWhatWasRead();
    }
    yield* records.write(record, bytes, () => 1);
    yield* records.flush();
    return true;
  }

  return {
    *"cpm.home"() {
      place.track = 0;
    },
    *"cpm.select-disk"() {
      place.drive = registers.c;
      registers.hl = (yield* mounts.segment(place.drive))?.header ?? 0;
    },
    *"cpm.set-track"() {
      place.track = registers.bc;
    },
    *"cpm.set-sector"() {
      place.sector = registers.bc;
    },
    *"cpm.set-dma"() {
      place.dma = registers.bc;
    },
    "cpm.read": () => transfer(read),
    "cpm.write": () => transfer(write),
    "cpm.settle": () => mounts.settle(),
    "cpm.settle-soon": () => mounts.settleSoon(),
  };
}
