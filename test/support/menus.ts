import { EMPTY_OPTION, type MenuOption } from "#disk-store/formats/menu-file";
import type { System } from "#server/system/system";

export const driveOf = (segment: string, lock = false) => ({ segment, physicalDrive: 0, lock });

/** Puts an option on MENU ONE, in place of the one that is there. With no name, that frees it. */
export function setOption(system: System, option: Partial<MenuOption>, number = 9) {
  const menu = system.menus.read("MENU1");
  const options = menu.options.with(number, { ...EMPTY_OPTION, name: "CLUB", ...option });
  return system.menus.write({ ...menu, options });
}

export function addMenuSegment(system: System, name = "CLUB") {
  return system.createSegment({ name, kind: "microdoz", sectors: 256, access: "menu" });
}
