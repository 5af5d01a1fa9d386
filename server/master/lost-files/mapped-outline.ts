// The outline of a CP/M or MULTIDOS directory, from the format's map of its files.
import type { FileMap, MappedFile } from "#disk-store/formats/file-map";
import type { FileInfo, FileName } from "#disk-store/formats/segment-format";
import { sectorOf } from "#disk-store/formats/volume";
import { PIECE_SIZE, SECTOR_SIZE } from "#protocol";
import {
  differenceBetween,
  DirectoryState,
  unitsFreedFrom,
} from "../access/sharing/directory-state.ts";
import type { Effect, FileChange, Outline, OutlinedFile, PlacedFile } from "./outline.ts";

export interface DirectoryReader {
  mapFiles(directory: Uint8Array): FileMap;
  list(directory: Uint8Array): FileInfo[];
}

function stretchesOf(sectors: readonly number[]): [number, number][] {
  const stretches: [number, number][] = [];
  for (const sector of sectors) {
    const last = stretches.at(-1);
    if (last && last[0] + last[1] === sector) {
      last[1]++;
    } else {
      stretches.push([sector, 1]);
    }
  }
  return stretches;
}

function effectOn(file: MappedFile, later: DirectoryState): Effect {
  const remainder = later.map.files.get(file.key);
  if (unitsFreedFrom(file, later).length === 0) {
    return remainder ? "extended" : "renamed";
  }
  if (!remainder) {
    return "erased";
  }
  const had = new Set(file.units);
  if (remainder.units.some((unit) => !had.has(unit))) {
    return "replaced";
  }
  return remainder.pieces.length < file.pieces.length ? "partlyErased" : "truncated";
}

export class MappedOutline implements Outline {
  readonly bytes: Uint8Array;
  readonly #reader: DirectoryReader;
  readonly #state: DirectoryState;
  #listing: Map<string, FileInfo> | undefined;

  constructor(reader: DirectoryReader, bytes: Uint8Array, map = reader.mapFiles(bytes)) {
    this.bytes = bytes;
    this.#reader = reader;
    this.#state = new DirectoryState(bytes, map);
  }

  fileAt(sector: number): OutlinedFile | undefined {
    const file = this.#state.ownerOf(this.#state.map.unitOf(sector));
    return file && this.#outline(file);
  }

  fileNamed({ name, user }: FileName): OutlinedFile | undefined {
    const files = [...this.#state.map.files.values()];
    const file = files.find((candidate) => candidate.name === name && candidate.user === user);
    return file && this.#outline(file);
  }

  changeTo(directory: Uint8Array, map?: FileMap): { later: Outline; changes: FileChange[] } {
    const later = new MappedOutline(this.#reader, directory, map);
    const { before, after } = differenceBetween(this.#state, later.#state);
    const made = after.filter(({ key }) => !this.#state.map.files.has(key));
    const changes = [
      ...before.map((file) => ({
        file: this.#outline(file),
        effect: effectOn(file, later.#state),
      })),
      ...made.map((file): FileChange => ({ file: later.#outline(file), effect: "made" })),
    ];
    return { later, changes };
  }

  #outline(file: MappedFile): OutlinedFile {
    const [firstUnit] = file.units;
    const first = firstUnit === undefined ? [] : this.#state.map.sectorsOf(firstUnit);
    return {
      key: file.key,
      firstSector: first[0],
      sectors: first.length * file.units.length,
      place: () => this.#place(file),
    };
  }

  #place({ name, user, units, pieces }: MappedFile): PlacedFile | undefined {
    this.#listing ??= new Map(
      this.#reader.list(this.bytes).map((info) => [`${info.user}:${info.name}`, info]),
    );
    const info = this.#listing.get(`${user}:${name}`);
    // The first sector has MULTIDOS's tables.
    const addresses = [0, ...pieces.map((piece) => Math.floor((piece * PIECE_SIZE) / SECTOR_SIZE))];
    return (
      info && {
        info,
        directory: new Map(addresses.map((address) => [address, sectorOf(this.bytes, address)])),
        stretches: stretchesOf(
          [...new Set(units)].flatMap((unit) => this.#state.map.sectorsOf(unit)),
        ),
      }
    );
  }
}
