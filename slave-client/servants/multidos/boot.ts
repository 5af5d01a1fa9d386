// MULTIDOS and ESOTERIC, the MicroDoZ programs that start this servant:
//
//   MULTIDOS [1|3|4|MAX80|ESOTERIC] [command]
import type { Task } from "../../../disk-store/formats/task.ts";
import type { Executive } from "../../executive/executive.ts";
import { printScreen } from "./dos/device-calls.ts";
import { readText } from "./dos/text.ts";
import { MODEL_NAMES, MODELS, type Model, type ModelName } from "./machine/models.ts";
import { plantSystem } from "./memory-image.ts";
import type { Session } from "./session.ts";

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

/** Power-up, or the reset button. The caller must leave by a jump. */
export function* startSession(session: Session, command: string): Task<void> {
  const { machine, executive, display, keyboard, model } = session;
  // Until the system is in memory, an interrupt has nowhere to go.
  Object.assign(machine.registers, { iff1: 0, iff2: 0 });
  const now = yield* executive.calendar.read();
  plantSystem(session);
  machine.plugIn(session.hardware);
  Object.assign(machine.registers, { sp: session.at.STKLD, interruptMode: 1 });
  session.clock.set(now);
  yield* session.drives.start();
  session.devices.printer.powerUp();
  display.driver.setColumns(model.columnsAtBoot);
  display.switches.set("blink", true);
  display.switches.set("lowerCase", false);
  for (const chord of ["jkl", "hjk"] as const) {
    keyboard.chords.set(chord, function* () {
      yield* printScreen(session, chord === "hjk");
      return 0;
    });
  }
  executive.servant = {
    name: model.system,
    currentDrive: () => ({ logicalDrive: 1, label: ":0" }),
  };
  yield* session.console.printLine(
    `${model.system} for the ${model.title}, as mdzos re-creates it`,
  );
  yield* session.console.printLine("LIB lists the commands, HELP explains one, and EXIT leaves.");
  session.commandLevel.waiting.push({ line: command, isShown: false });
}
