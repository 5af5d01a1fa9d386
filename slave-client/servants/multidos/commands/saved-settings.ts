// What KEYBRD, FORMS and CONFIG keep for the next boot. The original patched its own system files;
// here each is a line of a text file on drive 0, as the command would be typed.
import type { Disk } from "#disk-store/formats/multidos/index";
import { bytesOf, textOf } from "#protocol";
import type { Task } from "#task";
import { nameOf } from "../dos/command-line.ts";
import { DRIVE_NUMBERS } from "../dos/numbered-drives.ts";
import type { Session } from "../session.ts";

export const SETTINGS_FILE = "SETTINGS/SYS";
/** Several times what the three commands write. */
const MAX_SETTINGS_BYTES = 2048;

export interface SavedSetting {
  readonly name: string;
  readonly tail: string;
}

/** The one that is drive 0 at a boot, wherever CONFIG has put it since. */
export function* openBootDisk({ drives }: Session): Task<Disk> {
  const drive = DRIVE_NUMBERS.find((number) => drives.dct(number).physical === 0) ?? 0;
  return (yield* drives.open(drive)).disk;
}

/** By the directory as last seen. */
export function* readSettings(disk: Disk): Task<SavedSetting[]> {
  const entry = (yield* disk.directory()).find(SETTINGS_FILE);
  const text = entry ? textOf(yield* disk.openEntry(entry).read(0, MAX_SETTINGS_BYTES)) : "";
  const lines = text.match(/[A-Za-z][ -~]*/g) ?? [];
  return lines.map((line) => ({
    name: nameOf(line),
    tail: line.slice(nameOf(line).length).trim(),
  }));
}

/** In place of all that was saved under that name. */
export function* saveSettings(
  session: Session,
  name: string,
  tails: readonly string[],
): Task<void> {
  const disk = yield* openBootDisk(session);
  const others = (yield* readSettings(disk)).filter((setting) => setting.name !== name);
  const lines = [...others, ...tails.map((tail) => ({ name, tail }))].map(
    (setting) => `${setting.name} ${setting.tail}\r`,
  );
  const attributes = { isSystem: true, isInvisible: true, date: session.files.today() };
  yield* disk.writeFile(SETTINGS_FILE, bytesOf(lines.join("")), attributes);
}

export function spellSwitch(isOn: boolean): string {
  return isOn ? "Y" : "N";
}
