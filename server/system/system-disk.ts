// Makes a ready system at first start, and keeps its programs up to date afterwards.
import { createHash } from "node:crypto";
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import {
  MASTER_SETTINGS_FILE_NAME,
  masterSettings,
} from "#disk-store/formats/master-settings-file";
import { decodeMenuFile, MENU_FILE_SUFFIX } from "#disk-store/formats/menu-file";
import { FileType } from "#disk-store/formats/microdoz/directory";
import {
  addMissingFiles,
  readWholeFile,
  writeWholeFile,
  type WholeFile,
} from "#disk-store/formats/microdoz/files";
import {
  MENU_SEGMENT_NAME,
  SHARED_SEGMENT_NAMES,
  SYSTEM_SEGMENT,
  type Segment,
} from "#disk-store/formats/segment-file";
import { formatOf } from "#disk-store/formats/segment-formats";
import { encodeTurnkeyFile, TURNKEY_FILE_NAME } from "#disk-store/formats/turnkey-file";
import { padToSectors } from "#disk-store/formats/volume";
import { runNow } from "#task";
import { createSegment, requireSegment } from "../master/segments/making.ts";
import type { MasterState } from "../master/state.ts";
import { systemFiles, type SystemFile } from "./system-sources.ts";

export const DEFAULT_TURNKEY = "BAZIC10,5\\CONTROL,5";

/** With the menus' files, these hold the owner's settings. */
const SETTINGS_FILE_NAMES = [
  TURNKEY_FILE_NAME,
  MASTER_SETTINGS_FILE_NAME,
  "TKEY",
  "SLVIOX",
  "CPMIOX",
];

export interface SharedSectors {
  /** 0 for no such segment. */
  readonly cpm: number;
  readonly microdoz: number;
  readonly multidos?: number;
}

export function layOutNewSystem(master: MasterState, shared: SharedSectors): void {
  master.disks.initialise(SYSTEM_SEGMENT, formatOf(SYSTEM_SEGMENT.kind).blank);
  master.catalogue.save([SYSTEM_SEGMENT]);
  createSegment(master, {
    name: MENU_SEGMENT_NAME,
    kind: "microdoz",
    sectors: SYSTEM_SEGMENT.sectors,
    access: "system",
  });
  for (const kind of ["cpm", "microdoz"] as const) {
    if (shared[kind] > 0) {
      createSegment(master, {
        name: SHARED_SEGMENT_NAMES[kind],
        kind,
        sectors: shared[kind],
        access: "open",
      });
    }
  }
}

/** Set once the shared MULTIDOS segment has been made, so that one that is deleted stays away. */
const HAS_HAD_TRS80 = "made:TRS80";

/** Also for a system that is older than this kind. With no room it is tried at the next start. */
export function addSharedMultidos(master: MasterState, { multidos = 0 }: SharedSectors): void {
  const { store } = master.disks;
  const name = SHARED_SEGMENT_NAMES.multidos;
  if (multidos === 0 || store.getProperty(HAS_HAD_TRS80) !== undefined) {
    return;
  }
  try {
    if (master.catalogue.findByName(name)?.kind !== "multidos") {
      createSegment(master, { name, kind: "multidos", sectors: multidos, access: "open" });
    }
    store.setProperty(HAS_HAD_TRS80, "yes");
  } catch (error) {
    const detail = error instanceof RefusedError ? { reason: error.message } : { err: error };
    master.log.warn({ segment: name, ...detail }, "the shared MULTIDOS segment could not be made");
  }
}

function fingerprint(data: Uint8Array): string {
  return createHash("sha256").update(padToSectors(data, 0)).digest("hex");
}

function dataFile(name: string, data: Uint8Array): SystemFile {
  return { segment: SYSTEM_SEGMENT.name, name, type: FileType.bazicData, detail: 0, data };
}

function releasedFiles(turnkey: string): SystemFile[] {
  const settings = masterSettings.create({ loadsHardDisk: true, turnkey: "JOEMAST,5\r" });
  return [
    dataFile(TURNKEY_FILE_NAME, encodeTurnkeyFile(turnkey)),
    dataFile(MASTER_SETTINGS_FILE_NAME, settings),
    ...systemFiles(),
  ];
}

/** The property that has the fingerprint of the file as it was last installed. */
function propertyFor(file: SystemFile): string {
  return `installed:${file.segment}/${file.name}`;
}

function put(master: MasterState, segment: Segment, file: SystemFile): void {
  runNow(writeWholeFile(master.disks.volume(segment), file));
  master.disks.store.setProperty(propertyFor(file), fingerprint(file.data));
}

/** Its users know its numbers by heart, so a later release never rearranges it. */
const FIRST_MENU_FILE_NAME = `MENU1${MENU_FILE_SUFFIX}`;

/** Writes a file that is missing or out of date, unless the owner has changed it. */
function install(master: MasterState, file: SystemFile): void {
  const segment = master.catalogue.findByName(file.segment);
  if (!segment) {
    return;
  }
  const installed = master.disks.store.getProperty(propertyFor(file));
  const present = runNow(readWholeFile(master.disks.volume(segment), file.name));
  const isStale = installed !== fingerprint(file.data) && file.name !== FIRST_MENU_FILE_NAME;
  if (!present || (isStale && fingerprint(present.data) === installed)) {
    put(master, segment, file);
  }
}

/**
 * Adds a segment's missing files in one go, which is most of the making of a system. Gives the files
 * that may still need installing: all of them, if this fails.
 */
function installMissing(master: MasterState, name: string, files: SystemFile[]): SystemFile[] {
  const { store } = master.disks;
  try {
    return store.transaction(() => {
      const volume = master.disks.volume(requireSegment(master, name));
      const added = runNow(addMissingFiles(volume, files));
      added.forEach((file) => store.setProperty(propertyFor(file), fingerprint(file.data)));
      return files
        .filter((file) => !added.includes(file))
        .filter((file) => store.getProperty(propertyFor(file)) !== fingerprint(file.data));
    });
  } catch {
    return files;
  }
}

export function installSystemFiles(master: MasterState, turnkey: string): void {
  const released = releasedFiles(turnkey);
  const remaining = [...new Set(released.map((file) => file.segment))].flatMap((name) => {
    const files = released.filter((file) => file.segment === name);
    return installMissing(master, name, files);
  });
  for (const file of remaining) {
    try {
      master.disks.store.transaction(() => install(master, file));
    } catch (error) {
      // A full or damaged SYSTEM must not keep the owner from starting the master to mend it.
      master.log.error({ err: error, file: file.name }, "a system file could not be installed");
    }
  }
}

export interface Reinstallation {
  /** Whether the files that the editors save go back too. */
  readonly settings: boolean;
}

function readIfSound(master: MasterState, segment: Segment, name: string): WholeFile | undefined {
  try {
    return runNow(readWholeFile(master.disks.volume(segment), name));
  } catch (error) {
    if (error instanceof DiskError) {
      return undefined;
    }
    throw error;
  }
}

function needsPuttingBack(
  file: SystemFile,
  present: WholeFile | undefined,
  { settings }: Reinstallation,
): boolean {
  if (present?.type !== file.type) {
    return true;
  }
  const isSoundMenu = file.name.endsWith(MENU_FILE_SUFFIX) && decodeMenuFile(present.data);
  if (!settings && (isSoundMenu || SETTINGS_FILE_NAMES.includes(file.name))) {
    return false;
  }
  return present.detail !== file.detail || fingerprint(present.data) !== fingerprint(file.data);
}

/** Puts back the files that differ from the release's, all or none, and touches no other. */
export function reinstallSystemFiles(
  master: MasterState,
  turnkey: string,
  scope: Reinstallation,
): string[] {
  const due = releasedFiles(turnkey)
    .map((file) => ({ file, segment: requireSegment(master, file.segment) }))
    .filter(({ file, segment }) =>
      needsPuttingBack(file, readIfSound(master, segment, file.name), scope),
    );
  master.disks.store.transaction(() => {
    for (const segment of new Set(due.map((job) => job.segment))) {
      master.snapshots.before(segment, "before the system's files were put back");
    }
    due.forEach(({ file, segment }) => put(master, segment, file));
  });
  return due.map(({ file }) => file.name);
}
