// What an operator should know of the menus' options, in the console and in the terminal's editors.
import { HOME_NAMES, type MenuOption } from "#disk-store/formats/menu-file";
import { findEntry } from "#disk-store/formats/microdoz/directory";
import { SYSTEM_SEGMENT, type Segment } from "#disk-store/formats/segment-file";
import { LOGICAL_DRIVES, SEGMENT_KINDS, SYSTEM_DRIVE, type SegmentKind } from "#protocol";
import { MENU_DRIVE } from "#slave-client/executive/boot";
import { runNow } from "#task";
import { menuSegment, namesSegment, type MenuFile, type Storage } from "./system-files.ts";

export interface OptionPlace {
  readonly menu: string;
  readonly number: number;
  readonly name: string;
}

const KIND_NAMES: Record<SegmentKind, string> = {
  microdoz: "MicroDoZ",
  cpm: "CP/M",
  multidos: "MULTIDOS",
};

function findOptions(
  menus: readonly MenuFile[],
  isWanted: (option: MenuOption) => boolean,
): OptionPlace[] {
  return menus.flatMap(({ name: menu, options }) =>
    options.flatMap((option, number) =>
      option.name !== "" && isWanted(option) ? [{ menu, number, name: option.name }] : [],
    ),
  );
}

export function optionsUsing(menus: readonly MenuFile[], segmentName: string): OptionPlace[] {
  return findOptions(menus, (option) => namesSegment(option, segmentName));
}

/** Floppies come and go, so they are not judged. */
function faultOfDrive(master: Storage, option: MenuOption, index: number): string | undefined {
  const drive = option.drives[index];
  if (!drive || /^FLOPPY[1-4]$/.test(drive.segment)) {
    return undefined;
  }
  const { segment: name, lock } = drive;
  const segment = master.catalogue.findByName(name);
  const kind = segment?.kind ?? SEGMENT_KINDS.find((known) => HOME_NAMES[known] === name);
  if (!kind) {
    return `There is no segment named ${name}.`;
  }
  if (segment?.access === "private") {
    return `${name} is private, so only its owner and operators can run this.`;
  }
  if (option.start === "bazic" && kind !== "microdoz") {
    return `${name} is a ${KIND_NAMES[kind]} segment, which baZic cannot use.`;
  }
  if (lock && segment && segment.access !== "open" && segment.access !== "menu") {
    return `Only an operator can lock ${name}, so nobody else can run this.`;
  }
  return undefined;
}

/** Undefined where that depends on who chooses the option. */
function segmentOn(master: Storage, { drives }: MenuOption, drive: number): Segment | undefined {
  const named = drives[drive - 1]?.segment;
  if (named !== undefined) {
    return named.startsWith("FLOPPY") ? undefined : master.catalogue.findByName(named);
  }
  if (drive === MENU_DRIVE) {
    return menuSegment(master);
  }
  return drive === SYSTEM_DRIVE ? SYSTEM_SEGMENT : undefined;
}

function faultOfProgram(master: Storage, option: MenuOption): string | undefined {
  const [name = "", drive = option.drives.findIndex(Boolean) + 1] = option.program.split(",");
  const segment = segmentOn(master, option, Number(drive));
  if (option.start !== "bazic" || name === "" || segment?.kind !== "microdoz") {
    return undefined;
  }
  const directory = runNow(master.disks.volume(segment).readDirectory());
  return findEntry(directory.bytes, name) ? undefined : `${segment.name} has no program ${name}.`;
}

function faultOfPassword(
  master: Storage,
  menus: readonly MenuFile[],
  option: MenuOption,
): string | undefined {
  const guarded = option.drives
    .flatMap((drive) => drive?.segment ?? [])
    .filter((name) => master.catalogue.findByName(name)?.access === "menu");
  if (guarded.length === 0) {
    return "Its password guards nothing: none of its segments is open only by a menu option.";
  }
  const [bypass] = findOptions(
    menus,
    (other) => other.passwordMark === "" && guarded.every((name) => namesSegment(other, name)),
  );
  return (
    bypass &&
    `Its password guards nothing: option ${bypass.number} of ${bypass.menu} opens ${guarded.join(", ")} without one.`
  );
}

/** Why the option cannot run, or its password is of no use: a sentence for each cause. */
export function warningsFor(
  master: Storage,
  menus: readonly MenuFile[],
  option: MenuOption,
): string[] {
  if (option.name === "") {
    return [];
  }
  const isTableFull = LOGICAL_DRIVES.every((drive) => option.drives[drive - 1]);
  const warnings = [
    ...option.drives.map((_, index) => faultOfDrive(master, option, index)),
    isTableFull && !namesSegment(option, SYSTEM_SEGMENT.name) && "It leaves no drive for SYSTEM.",
    faultOfProgram(master, option),
    option.slaves.length === 0 && "No slave may choose it.",
    option.passwordMark !== "" && faultOfPassword(master, menus, option),
  ];
  return [...new Set(warnings.filter((warning) => typeof warning === "string"))];
}
