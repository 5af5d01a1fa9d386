// A menu that its owner has changed is never replaced, so a later release's options are added to it.
import { decodeMenuFile, MENU_FILE_SUFFIX } from "#disk-store/formats/menu-file";
import type { MasterState } from "../master/state.ts";
import { Menus } from "./menus.ts";
import { systemFiles } from "./system-sources.ts";

interface Place {
  readonly menu: string;
  readonly number: number;
}

/** Those that the first release lacked. */
const ADDED_OPTIONS: readonly Place[] = [{ menu: "MENU1", number: 9 }];

function addIfVacant(master: MasterState, { menu: name, number }: Place): void {
  const source = systemFiles().find((file) => file.name === name + MENU_FILE_SUFFIX);
  const option = source && decodeMenuFile(source.data)?.[number];
  const menus = new Menus(master);
  const menu = menus.read(name);
  if (option && menu.options[number]?.name === "") {
    menus.write({ ...menu, options: menu.options.with(number, option) });
    master.log.info({ menu: name, number, option: option.name }, "a menu has a new option");
  }
}

/** Each is offered once, so that one that is removed stays away. */
export function offerAddedOptions(master: MasterState): void {
  const { store } = master.disks;
  for (const place of ADDED_OPTIONS) {
    const property = `offered:${place.menu}/${place.number}`;
    if (store.getProperty(property) !== undefined) {
      continue;
    }
    try {
      addIfVacant(master, place);
      store.setProperty(property, "yes");
    } catch (error) {
      // A damaged menu must not keep the owner from starting the master to mend it.
      master.log.warn({ err: error, ...place }, "a menu could not be given its new option");
    }
  }
}
