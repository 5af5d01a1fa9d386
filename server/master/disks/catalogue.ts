// The segments, as the SEGMENT file has them. An operator's program may rewrite that file at any
// time, so it is read again whenever its sectors have changed.
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { FileType, findEntry } from "#disk-store/formats/microdoz/directory";
import { writeWholeFile } from "#disk-store/formats/microdoz/files";
import {
  contains,
  decodeSegmentFile,
  encodeSegmentFile,
  MAX_SEGMENTS,
  overlaps,
  SEGMENT_FILE_NAME,
  SYSTEM_SEGMENT,
  type Extent,
  type Segment,
} from "#disk-store/formats/segment-file";
import { formatOf } from "#disk-store/formats/segment-formats";
import { FLOPPY_DRIVES, SEGMENT_KINDS } from "#protocol";
import { runNow } from "#task";
import type { Disks } from "./disks.ts";

export const FLOPPY_DIRECTORY_SECTORS = { microdoz: 4, cpm: 8, multidos: 17 } as const;

interface Reading {
  readonly segments: readonly Segment[];
  /** Why the file cannot be trusted to be whole. */
  readonly damage: string | undefined;
  /** The sectors that this reading came from, and their version then. */
  readonly sources: readonly Extent[];
  readonly version: number;
}

export class Catalogue {
  readonly #disks: Disks;
  #reading: Reading | undefined;

  constructor(disks: Disks) {
    this.#disks = disks;
  }

  /** The hard drives' segments, SYSTEM first. The same array until the file changes. */
  list(): readonly Segment[] {
    return this.#current().segments;
  }

  /** A formatted floppy is treated as an open segment that fills its drive. Its fill tells its kind. */
  floppy(drive: number): Segment | undefined {
    const floppy = this.#disks.store.drives.floppyIn(drive);
    if (!floppy) {
      return undefined;
    }
    const kind = SEGMENT_KINDS.find((known) => formatOf(known).blank === floppy.fill) ?? "microdoz";
    return {
      name: `FLOPPY${drive}`,
      kind,
      drive,
      offset: 0,
      sectors: floppy.sectors,
      directorySectors: FLOPPY_DIRECTORY_SECTORS[kind],
      access: "open",
      owner: 0,
      home: false,
    };
  }

  listWithFloppies(): Segment[] {
    return [...this.list(), ...FLOPPY_DRIVES.flatMap((drive) => this.floppy(drive) ?? [])];
  }

  findByName(name: string): Segment | undefined {
    return this.listWithFloppies().find((segment) => segment.name === name.toUpperCase());
  }

  findContaining(extent: Extent): Segment | undefined {
    return this.floppy(extent.drive) ?? this.list().find((segment) => contains(segment, extent));
  }

  add(segment: Segment): void {
    const { segments, damage } = this.#current();
    if (damage) {
      // The lost records' space would look free, and be handed out.
      throw new RefusedError("invalid", `No segment can be added, because ${damage}.`);
    }
    if (segments.length >= MAX_SEGMENTS) {
      throw new RefusedError("no-room", `A system has at most ${MAX_SEGMENTS} segments.`);
    }
    this.save([...segments, segment]);
  }

  /** Why the SEGMENT file cannot be trusted to be whole, if it cannot. */
  damage(): string | undefined {
    return this.#current().damage;
  }

  /** Changes a segment's record, or without `changed` removes it. */
  replace(segment: Segment, changed?: Segment): void {
    const { segments, damage } = this.#current();
    if (damage) {
      // Saving would drop the damaged records for good.
      throw new RefusedError("invalid", `No segment can be changed, because ${damage}.`);
    }
    this.save(segments.flatMap((other) => (other.name === segment.name ? (changed ?? []) : other)));
  }

  save(segments: readonly Segment[]): void {
    const data = encodeSegmentFile(segments);
    const file = { name: SEGMENT_FILE_NAME, type: FileType.bazicData, detail: 0, data };
    runNow(writeWholeFile(this.#disks.volume(SYSTEM_SEGMENT), file));
  }

  #versionOf(sources: readonly Extent[]): number {
    return sources.reduce((sum, extent) => sum + this.#disks.versionOf(extent), 0);
  }

  #current(): Reading {
    if (!this.#reading || this.#reading.version !== this.#versionOf(this.#reading.sources)) {
      this.#reading = this.#read();
    }
    return this.#reading;
  }

  #read(): Reading {
    const volume = this.#disks.volume(SYSTEM_SEGMENT);
    const sources: Extent[] = [{ ...SYSTEM_SEGMENT, sectors: SYSTEM_SEGMENT.directorySectors }];
    let recorded: Segment[] = [];
    let damage: string | undefined;
    try {
      const entry = findEntry(runNow(volume.readDirectory()).bytes, SEGMENT_FILE_NAME);
      if (entry) {
        sources.push({ ...SYSTEM_SEGMENT, offset: entry.address, sectors: entry.sectors });
        const { segments, badRecords } = decodeSegmentFile(
          runNow(volume.read(entry.address, entry.sectors)),
        );
        recorded = segments;
        damage =
          badRecords[0] === undefined
            ? undefined
            : `record ${badRecords[0]} of the SEGMENT file is damaged`;
      } else {
        damage = "the SEGMENT file is missing from SYSTEM";
      }
    } catch (error) {
      if (!(error instanceof DiskError)) {
        throw error;
      }
      damage = "the SEGMENT file cannot be read";
    }
    const others = recorded.filter((segment) => !overlaps(segment, SYSTEM_SEGMENT));
    return {
      segments: [SYSTEM_SEGMENT, ...others],
      damage,
      sources,
      version: this.#versionOf(sources),
    };
  }
}
