// What one sharer holds on one segment.
import type { FileMode } from "#disk-store/formats/leased-volume";

export interface SavedHolding {
  readonly units: number[];
  readonly files: [key: string, mode: FileMode][];
  readonly records: [record: number, key: string][];
  readonly lostUnits: number[];
  readonly lostFiles: string[];
}

export class Holding {
  readonly #units: Set<number>;
  readonly #files: Map<string, FileMode>;
  readonly #records: Map<number, string>;
  readonly #lostUnits: Set<number>;
  readonly #lostFiles: Set<string>;
  readonly #onChange: () => void;

  constructor(onChange: () => void, saved?: SavedHolding) {
    this.#onChange = onChange;
    this.#units = new Set(saved?.units);
    this.#files = new Map(saved?.files);
    this.#records = new Map(saved?.records);
    this.#lostUnits = new Set(saved?.lostUnits);
    this.#lostFiles = new Set(saved?.lostFiles);
  }

  /** Granted, and not in the directory yet. */
  get units(): ReadonlySet<number> {
    return this.#units;
  }

  get files(): ReadonlyMap<string, FileMode> {
    return this.#files;
  }

  /** Locked records, by their number on the segment, each with its file's key. */
  get records(): ReadonlyMap<number, string> {
    return this.#records;
  }

  /** Taken away without the slave's knowing. It may not use them, or have them again, until it knows. */
  get lostUnits(): ReadonlySet<number> {
    return this.#lostUnits;
  }

  get lostFiles(): ReadonlySet<string> {
    return this.#lostFiles;
  }

  get isWriting(): boolean {
    return this.#units.size > 0 || this.#files.size > 0;
  }

  get isEmpty(): boolean {
    return !this.isWriting && this.#lostUnits.size === 0 && this.#lostFiles.size === 0;
  }

  addUnit(unit: number): void {
    this.#units.add(unit);
    this.#onChange();
  }

  removeUnit(unit: number): void {
    if (this.#units.delete(unit) || this.#lostUnits.delete(unit)) {
      this.#onChange();
    }
  }

  loseUnit(unit: number): void {
    if (this.#units.delete(unit)) {
      this.#lostUnits.add(unit);
      this.#onChange();
    }
  }

  addFile(key: string, mode: FileMode): void {
    this.#files.set(key, mode);
    this.#lostFiles.delete(key);
    this.#onChange();
  }

  removeFile(key: string): void {
    if (this.#files.delete(key) || this.#lostFiles.delete(key)) {
      this.#records.forEach((owner, record) => owner === key && this.#records.delete(record));
      this.#onChange();
    }
  }

  loseFile(key: string): void {
    if (this.#files.has(key)) {
      this.removeFile(key);
      this.#lostFiles.add(key);
    }
  }

  loseEverything(): void {
    [...this.#units].forEach((unit) => this.loseUnit(unit));
    [...this.#files.keys()].forEach((key) => this.loseFile(key));
  }

  lockRecord(record: number, key: string): void {
    this.#records.set(record, key);
    this.#onChange();
  }

  unlockRecord(record: number): void {
    if (this.#records.delete(record)) {
      this.#onChange();
    }
  }

  save(): SavedHolding {
    return {
      units: [...this.#units],
      files: [...this.#files],
      records: [...this.#records],
      lostUnits: [...this.#lostUnits],
      lostFiles: [...this.#lostFiles],
    };
  }
}
