// The data files of SYSTEM and SYSTEM1, which the master reads and the baZic editors change too.
import { createHash } from "node:crypto";
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import {
  MASTER_SETTINGS_FILE_NAME,
  masterSettings,
  masterTurnkeyOf,
} from "#disk-store/formats/master-settings-file";
import {
  decodeMenuFile,
  MENU_FILE_SUFFIX,
  withSegmentRenamed,
  type MenuOption,
} from "#disk-store/formats/menu-file";
import { FileType, findEntry, listEntries } from "#disk-store/formats/microdoz/directory";
import { readWholeFile, writeWholeFile } from "#disk-store/formats/microdoz/files";
import { MENU_SEGMENT_NAME, SYSTEM_SEGMENT, type Segment } from "#disk-store/formats/segment-file";
import { runNow } from "#task";
import type { Catalogue } from "../disks/catalogue.ts";
import type { Disks } from "../disks/disks.ts";
import type { FileLocks } from "../locks/file-locks.ts";
import type { Slave } from "../slave.ts";

export interface Storage {
  readonly disks: Disks;
  readonly catalogue: Catalogue;
  readonly fileLocks: FileLocks;
  readonly putOut: (slave: Slave) => void;
}

const VERSION_LENGTH = 16;

export class SystemDataFile {
  readonly #master: Storage;
  readonly #segment: Segment;
  readonly #name: string;

  constructor(master: Storage, segment: Segment, name: string) {
    this.#master = master;
    this.#segment = segment;
    this.#name = name;
  }

  /** Undefined if there is no such file. */
  read(): Uint8Array | undefined {
    return runNow(readWholeFile(this.#master.disks.volume(this.#segment), this.#name))?.data;
  }

  /** It follows the contents alone, so it outlasts a restart. */
  version(): string {
    const hash = createHash("sha256").update(this.read() ?? "");
    return hash.digest("hex").slice(0, VERSION_LENGTH);
  }

  /** Refuses unless the file is still at that version. */
  write(data: Uint8Array, version: string): void {
    const { disks, fileLocks } = this.#master;
    const { drive, offset } = this.#segment;
    const volume = disks.volume(this.#segment);
    const entry = findEntry(runNow(volume.readDirectory()).bytes, this.#name);
    // An editor holds the lock from its own check for changes until it has written.
    const editor = entry && fileLocks.holderOf(drive, offset + entry.address);
    if (editor?.isOverdue) {
      this.#master.putOut(editor);
    } else if (editor) {
      const message = `${this.#name} is locked by ${editor.account.name} at slave ${editor.number}.`;
      throw new RefusedError("in-use", message);
    }
    if (version !== this.version()) {
      throw new RefusedError("changed", `${this.#name} has been changed since you read it.`);
    }
    const file = { name: this.#name, type: FileType.bazicData, detail: 0, data };
    disks.store.transaction(() => runNow(writeWholeFile(volume, file)));
  }
}

/** Undefined if it is missing from SYSTEM or cannot be read, and then the defaults hold. */
export function readSettingsFile(master: Storage, name: string): Uint8Array | undefined {
  try {
    return new SystemDataFile(master, SYSTEM_SEGMENT, name).read();
  } catch (error) {
    if (error instanceof DiskError) {
      return undefined;
    }
    throw error;
  }
}

/** TKEYF's quiet flag. */
export function isQuiet(master: Storage): boolean {
  const data = readSettingsFile(master, MASTER_SETTINGS_FILE_NAME);
  return data !== undefined && masterSettings.read(data).isQuiet;
}

export function mastersTurnkey(master: Storage): string | undefined {
  const data = readSettingsFile(master, MASTER_SETTINGS_FILE_NAME);
  return data && masterTurnkeyOf(data);
}

export function menuSegment(master: Storage): Segment {
  const segment = master.catalogue.findByName(MENU_SEGMENT_NAME);
  // Anyone could write a menu on a segment of another access, and so open any `menu` segment.
  if (segment?.access !== "system") {
    throw new RefusedError("missing", `There is no system segment ${MENU_SEGMENT_NAME}.`);
  }
  return segment;
}

export function readMenuOptions(master: Storage, fileName: string): MenuOption[] {
  const data = new SystemDataFile(master, menuSegment(master), fileName).read();
  if (!data) {
    throw new RefusedError("missing", `There is no menu file ${fileName} on ${MENU_SEGMENT_NAME}.`);
  }
  const options = decodeMenuFile(data);
  if (!options) {
    throw new RefusedError("invalid", `The menu file ${fileName} is damaged.`);
  }
  return options;
}

export interface MenuFile {
  /** Without the `&`, such as MENU1. */
  readonly name: string;
  readonly file: SystemDataFile;
  readonly options: readonly MenuOption[];
}

/** Every menu that can be read, in the order of their names. */
export function readAllMenus(master: Storage): MenuFile[] {
  const segment = menuSegment(master);
  return listEntries(runNow(master.disks.volume(segment).readDirectory()).bytes)
    .filter(({ name }) => name.endsWith(MENU_FILE_SUFFIX))
    .flatMap(({ name }) => {
      const file = new SystemDataFile(master, segment, name);
      const options = decodeMenuFile(file.read() ?? new Uint8Array());
      return options ? [{ name: name.slice(0, -MENU_FILE_SUFFIX.length), file, options }] : [];
    })
    .sort((first, second) => (first.name < second.name ? -1 : 1));
}

export function namesSegment({ drives }: MenuOption, segmentName: string): boolean {
  return drives.some((drive) => drive?.segment === segmentName);
}

export function renameInMenus(master: Storage, oldName: string, name: string): void {
  for (const { file, options } of readAllMenus(master)) {
    const data = options.some((option) => namesSegment(option, oldName)) && file.read();
    if (data) {
      file.write(withSegmentRenamed(data, oldName, name), file.version());
    }
  }
}
