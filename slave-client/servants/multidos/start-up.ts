// The end of a boot: what drive 0 has saved for it, the sign-on, and the first commands.
import { DosError, type Directory } from "#disk-store/formats/multidos/index";
import { started, type Task } from "#task";
import { describeDrives } from "../../executive/assign-command.ts";
import { Key } from "../trs80/index.ts";
import { autoCommandOf } from "./commands/automation.ts";
import { applySavedConfiguration } from "./commands/drive-commands.ts";
import { applySavedForms } from "./commands/forms.ts";
import { applySavedKeyboard } from "./commands/keybrd.ts";
import { readSettings, SETTINGS_FILE, type SavedSetting } from "./commands/saved-settings.ts";
import { linesOfFailure } from "./dos/errors.ts";
import { DRIVE_STYLE } from "./dos/segments.ts";
import type { Session } from "./session.ts";

const NO_DRIVES = "No MULTIDOS segment is open to you, so nothing can be saved.";

const APPLIERS = new Map([
  ["CONFIG", applySavedConfiguration],
  ["FORMS", applySavedForms],
  ["KEYBRD", applySavedKeyboard],
]);

interface Saved {
  readonly directory?: Directory;
  readonly settings: readonly SavedSetting[];
}

/** A disk that cannot be read must not stop the boot. DIR will say what is wrong with it. */
function* readSaved({ drives }: Session): Task<Saved> {
  try {
    const disk = yield* drives.disk(0);
    return { directory: yield* disk.directory(), settings: yield* readSettings(disk) };
  } catch (error) {
    if (error instanceof DosError) {
      return { settings: [] };
    }
    throw error;
  }
}

/** Gives any complaints. */
function apply(session: Session, { name, tail }: SavedSetting): string[] {
  try {
    APPLIERS.get(name)?.(session, tail);
    return [];
  } catch (error) {
    return linesOfFailure(error).map((line) => `${SETTINGS_FILE}, ${name}: ${line}`);
  }
}

/** A terminal cannot hold a key down, so one that is typed during the boot counts. */
function takeEnter({ machine: { keyboard } }: Session): boolean {
  const isTyped = keyboard.peek() === Key.enter && !keyboard.isNextPasted;
  if (isTyped) {
    keyboard.take();
  }
  return isTyped || keyboard.held.has(Key.enter);
}

/** `command` takes the place of the disk's AUTO command, unless that is invincible. */
export function* startUp(session: Session, command: string): Task<void> {
  const { executive, console, model, commandLevel } = session;
  const describing = started(describeDrives(executive, DRIVE_STYLE));
  const { directory, settings } = yield* readSaved(session);
  const drives = yield* describing;
  const complaints = settings.flatMap((setting) => apply(session, setting));
  yield* console.printLines([
    `${model.system} for the ${model.title}, as mdzos re-creates it`,
    ...(drives.length > 0 ? drives : [NO_DRIVES]),
    ...complaints,
    "LIB lists the commands, HELP explains one, and EXIT leaves.",
  ]);

  const { lines, isInvincible, isShown } = autoCommandOf(directory?.label.auto ?? "");
  if (lines.length > 0 && (isInvincible || (command === "" && !takeEnter(session)))) {
    commandLevel.waiting.push(...lines.map((line) => ({ line, isShown })));
  }
  commandLevel.waiting.push({ line: command, isShown: false });
}
