// TRS-80 disks. A format here is a kind of file, and the file says what disk it holds.
import { runNow } from "#task";
import { RefusedError } from "../../errors.ts";
import { asMaster, contentsOf } from "../../multidos/whole-files.ts";
import type { Volume } from "../../volume.ts";
import type { Contents, FlatDisk, NamedFormat } from "../image-format.ts";
import { dmk } from "./dmk.ts";
import { floppyOf, jv1 } from "./jv1.ts";
import { jv3 } from "./jv3.ts";
import { contentsOfFloppy } from "./reading.ts";
import { Tracks, type Floppy, type SectorFile } from "./sectors.ts";
import { floppyWith, type Shape } from "./writing.ts";

export interface Trs80Format extends NamedFormat {
  readonly file: SectorFile;
}

/** An export takes the first that has room. */
const SINGLE_DENSITY: readonly Shape[] = [35, 40, 80].map((cylinders) => ({
  cylinders,
  sides: 1,
  isDouble: false,
}));
const DOUBLE_DENSITY: readonly Shape[] = [
  { cylinders: 40, sides: 1, isDouble: true },
  { cylinders: 80, sides: 1, isDouble: true },
  { cylinders: 80, sides: 2, isDouble: true },
];

function write(volume: Volume, file: SectorFile, shapes: readonly Shape[]): Uint8Array {
  const contents = runNow(asMaster(contentsOf(volume)));
  let refusal: unknown;
  for (const shape of shapes) {
    try {
      return file.wrap(floppyWith(contents, shape));
    } catch (error) {
      if (!(error instanceof RefusedError)) {
        throw error;
      }
      refusal = error;
    }
  }
  throw refusal;
}

function format(
  name: string,
  file: SectorFile,
  shapes: readonly Shape[],
  bytes: number,
): Trs80Format {
  const [extension = name] = name.split("-");
  const density = shapes === DOUBLE_DENSITY ? "double" : "single";
  return {
    name,
    description: `TRS-80 ${extension.toUpperCase()}, written in ${density} density`,
    kind: "multidos",
    extension,
    bytes,
    file,
    write: (volume) => write(volume, file, shapes),
  };
}

const JV1 = format("jv1", jv1, SINGLE_DENSITY, 89_600);
const JV3 = { ...format("jv3", jv3, DOUBLE_DENSITY, 193_024), isUsual: true };
const DMK = format("dmk", dmk, DOUBLE_DENSITY, 256_016);

export const TRS80_FORMATS: readonly Trs80Format[] = [
  JV1,
  JV3,
  format("jv3-sd", jv3, SINGLE_DENSITY, 98_304),
  DMK,
  format("dmk-sd", dmk, SINGLE_DENSITY, 224_016),
];

export type Trs80Image = Contents & { readonly format: Trs80Format };

/** A JV3 or DMK file whose disk is not of the TRSDOS family. */
export interface ForeignDisk {
  readonly format: Trs80Format;
  readonly disk: FlatDisk;
}

function requireDirectory(format: Trs80Format, floppy: Floppy): Trs80Image | ForeignDisk {
  const contents = contentsOfFloppy(floppy);
  if (!contents && floppy.isCut) {
    throw new RefusedError(
      "invalid",
      `The ${format.extension.toUpperCase()} image is truncated, and has no directory.`,
    );
  }
  const isSingle = floppy.sectors.every((sector) => !sector.isDouble);
  return contents
    ? { format, ...contents, writtenAs: isSingle ? `${format.name}-sd` : undefined }
    : { format, disk: new Tracks(floppy.sectors).flattened() };
}

/** Undefined if the file is neither DMK nor JV3. */
export function openSectorFile(file: Uint8Array): Trs80Image | ForeignDisk | undefined {
  for (const format of [DMK, JV3]) {
    const floppy = format.file.unwrap(file);
    if (floppy) {
      return requireDirectory(format, floppy);
    }
  }
  return undefined;
}

/** Undefined if the sectors have no TRS-80 directory. */
export function readFlatDisk(disk: FlatDisk): Trs80Image | undefined {
  const floppy = floppyOf(disk);
  const contents = floppy && contentsOfFloppy(floppy);
  return contents && { format: JV1, ...contents };
}
