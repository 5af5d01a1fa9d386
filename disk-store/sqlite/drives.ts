// The physical drives. A hard drive is whole sets of 256 sectors, and then a partial set of spares
// that stand in for sectors which fail read-after-write (MDZ/OS manual §1, §1.4).
import type { Database, Statement } from "better-sqlite3";
import { DiskCode, FLOPPY_DRIVES, HARD_DRIVES, SECTOR_SIZE } from "../../protocol/index.ts";
import { DiskError } from "../formats/errors.ts";
import type { Medium } from "./medium.ts";

export const SECTORS_PER_SET = 256;
export const SPARE_SECTORS = 128;
export const HARD_DRIVE_MEGABYTES = [10, 14, 20, 26] as const;
export type HardDriveMegabytes = (typeof HARD_DRIVE_MEGABYTES)[number];

const SETS_PER_MEGABYTE = (1024 * 1024) / (SECTORS_PER_SET * SECTOR_SIZE);

export interface Floppy {
  readonly sectors: number;
  /** The sector size and sides, coded as in MDZ/OS manual §4.3. */
  readonly type: number;
  /** The byte it was formatted with. */
  readonly fill: number;
  /** The one account that has data on it; null once there are two. */
  readonly soleWriter: number | null;
}

interface DriveRow extends Floppy {
  number: number;
}

interface Substitution {
  drive: number;
  spare: number;
  sector: number | null;
}

export class Drives {
  readonly #database: Database;
  readonly #medium: Medium;
  readonly #saveDrive: Statement<[DriveRow]>;
  #rows = new Map<number, DriveRow>();
  #substitutions: Substitution[] = [];

  constructor(database: Database, medium: Medium) {
    this.#database = database;
    this.#medium = medium;
    this.#saveDrive = database.prepare(
      "REPLACE INTO drives VALUES (@number, @sectors, @type, @fill, @soleWriter)",
    );
    this.reload();
  }

  /** Reads the drives' records afresh, as is needed after a rollback. */
  reload(): void {
    const rows = this.#database
      .prepare<[], DriveRow>(
        `SELECT number, sectors, floppy_type AS type, floppy_fill AS fill, sole_writer AS soleWriter
         FROM drives`,
      )
      .all();
    this.#rows = new Map(rows.map((row) => [row.number, row]));
    this.#substitutions = this.#database
      .prepare<[], Substitution>("SELECT * FROM substitutions")
      .all();
  }

  /** 0 for an absent drive or an unformatted floppy. */
  sectorsOf(drive: number): number {
    return this.#rows.get(drive)?.sectors ?? 0;
  }

  /** A drive that is there already keeps its size. */
  addHardDrive(drive: number, megabytes: HardDriveMegabytes): void {
    if (HARD_DRIVES.includes(drive) && this.sectorsOf(drive) === 0) {
      const sectors = megabytes * SETS_PER_MEGABYTE * SECTORS_PER_SET;
      this.#save({ number: drive, sectors, type: 0, fill: 0, soleWriter: null });
    }
  }

  floppyIn(drive: number): Floppy | undefined {
    const isFormatted = FLOPPY_DRIVES.includes(drive) && this.sectorsOf(drive) > 0;
    return isFormatted ? this.#rows.get(drive) : undefined;
  }

  setFloppy(drive: number, floppy: Floppy): void {
    this.#save({ ...floppy, number: drive });
  }

  /** Leaves an unformatted floppy in the drive. */
  wipeFloppy(drive: number): void {
    this.#medium.erase(drive, 0, this.sectorsOf(drive));
    this.setFloppy(drive, { sectors: 0, type: 0, fill: 0, soleWriter: null });
  }

  sparesUsed(drive: number): number {
    return this.#substitutions.filter((entry) => entry.drive === drive).length;
  }

  read(drive: number, sector: number): Uint8Array {
    this.#checkRange(drive, sector, 1);
    return this.#medium.read(drive, this.#substitutionOf(drive, sector)?.spare ?? sector);
  }

  write(drive: number, sector: number, data: Uint8Array): void {
    this.#checkRange(drive, sector, 1);
    let physical = this.#substitutionOf(drive, sector)?.spare ?? sector;
    while (!this.#medium.writeAndVerify(drive, physical, data)) {
      physical = this.#bringInSpare(drive, sector);
    }
  }

  /** Returns the sectors to their unwritten state. */
  erase(drive: number, first: number, count: number): void {
    this.#checkRange(drive, first, count);
    this.#medium.erase(drive, first, count);
    for (const { drive: itsDrive, sector, spare } of this.#substitutions) {
      if (itsDrive === drive && sector !== null && sector >= first && sector < first + count) {
        this.#medium.erase(drive, spare, 1);
      }
    }
  }

  #save(row: DriveRow): void {
    this.#saveDrive.run(row);
    this.#rows.set(row.number, row);
  }

  #checkRange(drive: number, first: number, count: number): void {
    const sectors = this.sectorsOf(drive);
    if (sectors === 0) {
      throw new DiskError(DiskCode.notReady);
    }
    if (first < 0 || first + count > sectors) {
      throw new DiskError(DiskCode.fileError);
    }
  }

  #substitutionOf(drive: number, sector: number): Substitution | undefined {
    return this.#substitutions.find((entry) => entry.drive === drive && entry.sector === sector);
  }

  #bringInSpare(drive: number, sector: number): number {
    const used = this.sparesUsed(drive);
    if (!HARD_DRIVES.includes(drive) || used >= SPARE_SECTORS) {
      throw new DiskError(
        DiskCode.verify,
        `Sector ${sector} of drive ${drive} cannot be written, and no spare is left.`,
      );
    }
    const spare = this.sectorsOf(drive) + used;
    this.#database
      .prepare("UPDATE substitutions SET sector = NULL WHERE drive = ? AND sector = ?")
      .run(drive, sector);
    this.#database.prepare("INSERT INTO substitutions VALUES (?, ?, ?)").run(drive, spare, sector);
    this.reload();
    return spare;
  }
}
