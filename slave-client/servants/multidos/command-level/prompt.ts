// The command level.
import { DRIVE_COUNT } from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { Key } from "../../trs80/index.ts";
import { hasFlag, setFlag } from "../dos/flags.ts";
import type { Session } from "../session.ts";
import { afterFirstCommand, runLine } from "./interpreter.ts";

const AT_PROMPT = "multidos.prompt";
const AFTER_PROGRAM = "multidos.after-program";

const DRIVE_NUMBER = new RegExp(`^[0-${DRIVE_COUNT - 1}]$`);

/** A pasted digit has its ENTER behind it, which must not repeat the listing. */
function* readCommand(session: Session): Task<string> {
  const { machine, console, model, doFiles, commandLevel } = session;
  const isDrive = (text: string): boolean =>
    DRIVE_NUMBER.test(text) && !hasFlag(session, "leadingDigits");
  const { text, lastKey } = yield* console.readLine({
    maxLength: model.commandLength,
    *endsAtOnce(key) {
      const isTyped = !machine.keyboard.isNextPasted && !doFiles.isActive;
      return isTyped && isDrive(String.fromCharCode(key));
    },
  });
  if (lastKey === Key.break) {
    commandLevel.last = "";
  } else if (lastKey !== Key.enter) {
    commandLevel.last = `DIR :${String.fromCharCode(lastKey)}`;
  } else if (text !== "" || doFiles.isActive) {
    commandLevel.last = isDrive(text.trim()) ? `DIR :${text.trim()}` : text;
  }
  return commandLevel.last;
}

/** Undoes what the last program may have left. */
function takeCommand(session: Session): void {
  const { machine, memory, at } = session;
  Object.assign(machine.registers, { sp: at.STKLD, iff1: 1, iff2: 1 });
  setFlag(session, "inExec", false);
  memory.writeByte(at.MMB, 0);
  if (at.BREAK !== undefined) {
    memory.writeByte(at.BREAK, 0);
  }
}

function* nextLine(session: Session): Task<string> {
  const { console, model, devices, doFiles, commandLevel } = session;
  const waiting = commandLevel.waiting.shift();
  if (waiting) {
    yield* console.printLines(waiting.isShown ? [waiting.line] : []);
    return waiting.line;
  }
  yield* console.endLine();
  yield* doFiles.advance();
  // All that a DO file prints is one job.
  if (!doFiles.isActive) {
    devices.endPrinting();
    commandLevel.isRebooting = false;
  }
  yield* console.printLine(`\r${model.system}`);
  return yield* session.executive.readAtPrompt(readCommand(session));
}

export function* runPrompt(session: Session): Task<void> {
  session.programs.forgetAll();
  session.machine.scheduler.forgetOtherRoutines();
  yield* keepPrompting(session);
}

function* keepPrompting(session: Session): Task<void> {
  for (;;) {
    yield* session.machine.scheduler.offerRest(AT_PROMPT);
    takeCommand(session);
    yield* session.drives.releaseFiles();
    yield* runLine(session, yield* nextLine(session), AFTER_PROGRAM);
  }
}

function* goOnAfterProgram(session: Session): Task<void> {
  yield* session.machine.scheduler.offerRest(AFTER_PROGRAM);
  session.programs.forgetAll();
  yield* runLine(session, afterFirstCommand(session, session.commandLevel.running), AFTER_PROGRAM);
  yield* keepPrompting(session);
}

export const PROMPT_SEQUELS = { [AT_PROMPT]: keepPrompting, [AFTER_PROGRAM]: goOnAfterProgram };
