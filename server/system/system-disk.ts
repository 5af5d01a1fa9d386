// Makes a ready system at first start, and keeps its programs up to date afterwards.
import { createHash } from "node:crypto";
import { FileType } from "../../disk-store/formats/microdoz/directory.ts";
import { readWholeFile, writeWholeFile } from "../../disk-store/formats/microdoz/files.ts";
import {
  MENU_SEGMENT_NAME,
  SHARED_SEGMENT_NAMES,
  SYSTEM_SEGMENT,
} from "../../disk-store/formats/segment-file.ts";
import { formatOf } from "../../disk-store/formats/segment-formats.ts";
import { runNow } from "../../disk-store/formats/task.ts";
import { encodeTurnkeyFile, TURNKEY_FILE_NAME } from "../../disk-store/formats/turnkey-file.ts";
import { padToSectors } from "../../disk-store/formats/volume.ts";
import type { MasterState } from "../master/state.ts";
import { createSegment } from "./segments.ts";
import { systemFiles, type SystemFile } from "./system-sources.ts";

export const DEFAULT_TURNKEY = "WELCOME,5";

export interface SharedSectors {
  /** 0 for no such segment. */
  readonly cpm: number;
  readonly microdoz: number;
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

function fingerprint(data: Uint8Array): string {
  return createHash("sha256").update(padToSectors(data, 0)).digest("hex");
}

/** Writes a file that is missing or out of date, unless the owner has changed it. */
function install(master: MasterState, file: SystemFile): void {
  const { store } = master.disks;
  const segment = master.catalogue.findByName(file.segment);
  if (!segment) {
    return;
  }
  const volume = master.disks.volume(segment);
  const property = `installed:${file.segment}/${file.name}`;
  const installed = store.getProperty(property);
  const present = runNow(readWholeFile(volume, file.name));
  const isStale = installed !== fingerprint(file.data);
  if (!present || (isStale && fingerprint(present.data) === installed)) {
    runNow(writeWholeFile(volume, file));
    store.setProperty(property, fingerprint(file.data));
  }
}

export function installSystemFiles(master: MasterState, turnkey: string): void {
  const turnkeyFile: SystemFile = {
    segment: SYSTEM_SEGMENT.name,
    name: TURNKEY_FILE_NAME,
    type: FileType.bazicData,
    detail: 0,
    data: encodeTurnkeyFile(turnkey),
  };
  for (const file of [turnkeyFile, ...systemFiles()]) {
    try {
      master.disks.store.transaction(() => install(master, file));
    } catch (error) {
      // A full or damaged SYSTEM must not keep the owner from starting the master to mend it.
      master.log.error({ err: error, file: file.name }, "a system file could not be installed");
    }
  }
}
