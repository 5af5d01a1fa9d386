// MULTIDOS and ESOTERIC, the MicroDoZ programs that start this servant:
//
//   MULTIDOS [1|3|4|MAX80|ESOTERIC] [command]
import { started, type Task } from "#task";
import type { Executive } from "../../executive/executive.ts";
import { MODEL_NAMES, MODELS, type Model, type ModelName } from "../trs80/index.ts";
import { printScreen } from "./calls/device-calls.ts";
import { installDebug } from "./debug/index.ts";
import { Dct } from "./dos/drive-table.ts";
import { DRIVE_NUMBERS } from "./dos/numbered-drives.ts";
import { readText } from "./dos/text.ts";
import { plantSystem } from "./memory-image.ts";
import type { Session } from "./session.ts";
import { startUp } from "./start-up.ts";
import { minidos } from "./utilities/minidos.ts";

const MEMORY_SIZE = 0x10000;

export interface BootRequest {
  readonly model: Model;
  readonly command: string;
}

/** From HL to the end of the line. MicroDoZ hands over the first colon as its own separator. */
export function readBootRequest({ machine }: Executive, usual: ModelName): BootRequest {
  const line = readText(machine.memory, machine.registers.hl).replace(/^[ \\:]+/, "");
  const [first = "", ...rest] = line.split(" ");
  const named = MODEL_NAMES.find((name) => name === first.toLowerCase());
  const command = named ? rest.join(" ") : line;
  return { model: MODELS[named ?? usual], command: command.replace("\\", ":").trim() };
}

/** Takes the whole 64K from MicroDoZ and the executive, so nothing may call their code after it. */
export function takeOverBoard(executive: Executive): void {
  const { machine } = executive;
  executive.drives.isExecutiveInMemory = false;
  machine.memory.fill(0, MEMORY_SIZE, 0);
  // Its games time themselves by the processor, so a person gets the machine's own speed.
  if (machine.video.takesFrames) {
    machine.clock.speed = "period";
  }
}

/** The first that can be written, where a dropped file should go. */
function currentDrive(session: Session): { logicalDrive: number; label: string } {
  const candidates = DRIVE_NUMBERS.flatMap((drive) => {
    const { physical, isProtected } = new Dct(session, drive);
    const logicalDrive = (physical ?? NaN) + 1;
    const status = session.executive.drives.status(logicalDrive);
    const isWritable = !isProtected && !status?.readOnly;
    return status?.kind === "multidos" ? [{ drive, logicalDrive, isWritable }] : [];
  });
  const { drive = 0, logicalDrive = 1 } =
    candidates.find(({ isWritable }) => isWritable) ?? candidates[0] ?? {};
  return { logicalDrive, label: `:${drive}` };
}

/** Joins the session's parts to the board, and to each other. It leaves memory alone. */
export function wireUp(session: Session): void {
  const { machine, executive, keyboard, model } = session;
  machine.plugIn(session.hardware);
  for (const chord of ["jkl", "hjk"] as const) {
    keyboard.chords.set(chord, function* () {
      yield* printScreen(session, chord === "hjk");
      return 0;
    });
  }
  keyboard.chords.set("minidos", () => minidos(session));
  installDebug(session);
  executive.servant = {
    name: model.system,
    currentDrive: () => currentDrive(session),
  };
}

/** Power-up, or the reset button. The caller must leave by a jump. */
export function* startSession(session: Session, command: string): Task<void> {
  const { machine, executive, display, model } = session;
  Object.assign(machine.registers, { sp: session.at.STKLD, interruptMode: 1, iff1: 0, iff2: 0 });
  plantSystem(session);
  wireUp(session);
  session.devices.printer.powerUp();
  display.driver.setColumns(model.columnsAtBoot);
  display.switches.set("blink", true);
  display.switches.set("lowerCase", false);
  const now = started(executive.calendar.read());
  yield* session.drives.start();
  session.clock.set(yield* now);
  yield* startUp(session, command);
}
