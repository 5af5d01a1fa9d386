import { extname } from "node:path";
import { MAX_IMAGE_BYTES } from "#disk-store/formats/images/image-format";
import { CONTAINERS, IMAGE_FORMATS, RAW } from "#disk-store/formats/images/index";
import { TRS80_FORMATS } from "#disk-store/formats/images/trs80/index";
import { kilobytes } from "#disk-store/formats/volume";
import type { ImportResult } from "../../http/routes/images.ts";
import { findMaster, type MasterFlags } from "../api-client.ts";
import { chooseFormat, type FormatFlags, type ImageFlags } from "../diskdefs.ts";
import { readHostFile, writeHostFile } from "../host-files.ts";
import { counted, printJson, printLine, printTable, printWarning } from "../output.ts";

interface ImportFlags extends MasterFlags, ImageFlags {
  readonly name: string;
  readonly size?: string;
  readonly access?: string;
  readonly owner?: string;
  readonly drive?: number;
  readonly json?: boolean;
}

function containerNamed(name: string | undefined): string | undefined {
  return [RAW, ...CONTAINERS.map((known) => known.name)].find(
    (known) => known === name?.toLowerCase(),
  );
}

/** JV1, JV3 and DMK are formats as well as kinds of file. */
function formatNamed(name: string | undefined): string | undefined {
  return IMAGE_FORMATS.find((format) => format.name === name?.toLowerCase())?.name;
}

/** `--format imd` or `nsi` names a kind of file, and leaves the disk in it to be chosen. */
function withoutFileKind(flags: FormatFlags): FormatFlags {
  const isFileKind =
    containerNamed(flags.format) ??
    IMAGE_FORMATS.some(({ extension }) => extension === flags.format);
  return isFileKind && !formatNamed(flags.format) ? { ...flags, format: undefined } : flags;
}

export async function importImage(path: string, flags: ImportFlags): Promise<void> {
  const { name, size, access, owner, drive, member, slice } = flags;
  const result = await findMaster(flags).json<ImportResult>(["images"], {
    method: "POST",
    query: {
      ...chooseFormat(withoutFileKind(flags)),
      member,
      slice,
      name,
      size,
      access,
      owner,
      drive,
    },
    bytes: readHostFile(path, MAX_IMAGE_BYTES),
  });
  result.warnings.forEach((warning) => printWarning(`${path}: ${warning}`));
  if (flags.json) {
    return printJson(result);
  }
  printLine(
    `Imported ${path} (${result.format}) as ${result.name}: ${result.kind}, ${kilobytes(result.sectors)}, ${counted(result.files, "file")}.`,
  );
}

export async function exportImage(
  segment: string,
  path: string,
  flags: MasterFlags & FormatFlags,
): Promise<void> {
  const extension = extname(path).slice(1);
  const container = containerNamed(flags.format) ?? containerNamed(extension);
  const isByExtension = TRS80_FORMATS.some(({ name }) => name === extension.toLowerCase());
  const wanted = isByExtension && !flags.diskdefs ? { format: extension, ...flags } : flags;
  const response = await findMaster(flags).send(["segments", segment, "image"], {
    query: { ...chooseFormat(withoutFileKind(wanted)), container, extension },
  });
  writeHostFile(path, new Uint8Array(await response.arrayBuffer()));
  const header = (name: string): string => decodeURIComponent(response.headers.get(name) ?? "");
  if (header("mdzos-warning")) {
    printWarning(header("mdzos-warning"));
  }
  const wrapping = header("mdzos-image-container");
  const within = wrapping && wrapping !== RAW ? ` in ${wrapping}` : "";
  printLine(`${segment} -> ${path} (${header("mdzos-image-format")}${within})`);
}

export function listFormats(): Promise<void> {
  printTable(
    ["NAME", "KIND", "BYTES", "DISK"],
    IMAGE_FORMATS.map(({ name, kind, bytes, description }) => [name, kind, bytes, description]),
  );
  return Promise.resolve();
}
