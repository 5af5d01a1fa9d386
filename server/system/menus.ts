// Menus and turnkeys for the operator's tools, which see to it that the caller is an operator.
// A write names the version that was read, and is refused as "changed" if the file has moved on.
import { RefusedError } from "#disk-store/formats/errors";
import { encodeMenuFile, MENU_FILE_SUFFIX, type MenuOption } from "#disk-store/formats/menu-file";
import { findEntry } from "#disk-store/formats/microdoz/directory";
import { writeWholeFile } from "#disk-store/formats/microdoz/files";
import { SYSTEM_SEGMENT } from "#disk-store/formats/segment-file";
import {
  decodeTurnkeys,
  encodeTurnkeys,
  TURNKEY_FILE_NAME,
} from "#disk-store/formats/turnkey-file";
import { runNow } from "#task";
import { optionsUsing, warningsFor, type OptionPlace } from "../master/menus/option-review.ts";
import {
  menuSegment,
  readAllMenus,
  readMenuOptions,
  SystemDataFile,
} from "../master/menus/system-files.ts";
import type { MasterState } from "../master/state.ts";
import { filesOfNewMenu } from "./new-menu.ts";

export interface Menu {
  /** Its file's name without the `&`, such as MENU1. */
  readonly name: string;
  readonly version: string;
  /** Options 0 to 9. */
  readonly options: readonly MenuOption[];
}

export interface Turnkeys {
  readonly version: string;
  /** For slaves 1 to 16. */
  readonly commands: readonly string[];
}

function fileNameOf(menuName: string): string {
  return menuName.toUpperCase() + MENU_FILE_SUFFIX;
}

export class Menus {
  readonly #master: MasterState;

  constructor(master: MasterState) {
    this.#master = master;
  }

  /** The names of the menus that can be read. */
  list(): string[] {
    return readAllMenus(this.#master).map(({ name }) => name);
  }

  /** For each of the menu's options: why it cannot run, or its password is of no use. */
  warningsFor({ options }: Menu): string[][] {
    const menus = readAllMenus(this.#master);
    return options.map((option) => warningsFor(this.#master, menus, option));
  }

  optionsUsing(segmentName: string): OptionPlace[] {
    return optionsUsing(readAllMenus(this.#master), segmentName.toUpperCase());
  }

  /** As MENUCR does. All of its files are made, or none. */
  create(name: string, title: string): Menu {
    const { disks, outsideWrites } = this.#master;
    const segment = menuSegment(this.#master);
    const volume = disks.volume(segment);
    const files = filesOfNewMenu(name.toUpperCase(), title);
    const directory = runNow(volume.readDirectory()).bytes;
    const taken = files.find((file) => findEntry(directory, file.name));
    if (taken) {
      throw new RefusedError("exists", `${segment.name} has a file ${taken.name} already.`);
    }
    outsideWrites.checkUnlocked(segment.drive);
    disks.store.transaction(() => files.forEach((file) => runNow(writeWholeFile(volume, file))));
    return this.read(name);
  }

  read(name: string): Menu {
    const options = readMenuOptions(this.#master, fileNameOf(name));
    return { name: name.toUpperCase(), version: this.#menuFile(name).version(), options };
  }

  /** An option keeps its password for as long as it keeps its `passwordMark`. */
  write({ name, version, options }: Menu): Menu {
    this.read(name);
    this.#menuFile(name).write(encodeMenuFile(options), version);
    return this.read(name);
  }

  /** A `passwordMark` for an option that is about to be written. */
  markPassword(password: string): Promise<string> {
    return this.#master.optionPasswords.add(password);
  }

  /** An empty password takes the option's away. */
  async setPassword(
    { name, version }: Pick<Menu, "name" | "version">,
    number: number,
    password: string,
  ): Promise<Menu> {
    const passwordMark = password === "" ? "" : await this.markPassword(password);
    const { options } = this.read(name);
    const option = options[number];
    if (!option) {
      throw new RefusedError("missing", `A menu has no option ${number}.`);
    }
    const changed = options.with(number, { ...option, passwordMark });
    return this.write({ name, version, options: changed });
  }

  readTurnkeys(): Turnkeys {
    const file = this.#turnkeyFile();
    return { version: file.version(), commands: decodeTurnkeys(file.read() ?? new Uint8Array()) };
  }

  /** Each slave takes its command at its next boot. */
  writeTurnkeys({ version, commands }: Turnkeys): Turnkeys {
    this.#turnkeyFile().write(encodeTurnkeys(commands), version);
    return this.readTurnkeys();
  }

  #menuFile(name: string): SystemDataFile {
    return new SystemDataFile(this.#master, menuSegment(this.#master), fileNameOf(name));
  }

  #turnkeyFile(): SystemDataFile {
    return new SystemDataFile(this.#master, SYSTEM_SEGMENT, TURNKEY_FILE_NAME);
  }
}
