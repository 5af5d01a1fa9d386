// The entry points that start and end commands.
import { DosCode, messageOf } from "#disk-store/formats/multidos/index";
import { sameBytes } from "#disk-store/formats/volume";
import type { Task } from "#task";
import { hexWord } from "../../../hex.ts";
import { Key, Opcode } from "../../trs80/index.ts";
import { PARAMETER_ERROR, readParameters } from "../calls/parameter-call.ts";
import { stopAndReboot } from "../calls/stop.ts";
import { supervise } from "../calls/supervisor.ts";
import { setFlag } from "../dos/flags.ts";
import { returnInA } from "../dos/registers.ts";
import { readText } from "../dos/text.ts";
import type { ResidentRoutine, Session } from "../session.ts";
import { forgetRestOfLine, restOfLine } from "./interpreter.ts";
import { runPrompt } from "./prompt.ts";

/** What ERROR finds in A. */
const ErrorBits = { code: 0x3f, noNumber: 0x40, returns: 0x80 } as const;

const CALL = 0xcd;
const CONDITIONAL_CALL = 0xc4;
const CONDITIONAL_CALL_MASK = 0xc7;
const CALL_SIZE = 3;
const ADDRESS_SIZE = 2;

function leaveProgram({ programs, machine, at }: Session): void {
  programs.exit();
  machine.jump(at.DOS);
}

/** The CALL, plain or conditional, that the address on the stack follows. */
function callerOf({ machine, memory }: Session): Uint8Array | undefined {
  const instruction = memory.read(memory.readWord(machine.registers.sp) - CALL_SIZE, CALL_SIZE);
  const [opcode = 0] = instruction;
  const isCall = opcode === CALL || (opcode & CONDITIONAL_CALL_MASK) === CONDITIONAL_CALL;
  return isCall ? instruction : undefined;
}

/** Programs for TRSDOS and LDOS jump here and expect no return, and a command may load over them. */
function* executeAtHl(session: Session): Task<void> {
  const { machine, memory } = session;
  const start = machine.registers.hl;
  const line = readText(memory, start);
  const caller = callerOf(session);
  setFlag(session, "inExec", true);
  yield* session.execute(line);
  if (!caller || !sameBytes(caller, callerOf(session) ?? new Uint8Array())) {
    leaveProgram(session);
  }
  machine.registers.hl = start + line.length + 1;
  returnInA(machine, 0);
}

function* enterCommandLevel(session: Session): Task<void> {
  session.commandLevel.waiting.unshift({ line: restOfLine(session), isShown: false });
  yield* runPrompt(session);
}

function* showError(session: Session): Task<void> {
  const { machine, console, files } = session;
  const { a } = machine.registers;
  const code = a & ErrorBits.code;
  const message = code === PARAMETER_ERROR ? "Parameter error." : messageOf(code);
  yield* console.endLine();
  yield* console.printLine(a & ErrorBits.noNumber ? message : `Error ${code}: ${message}`);
  const secondCode = files.lastError?.code === code ? files.lastError.secondCode : undefined;
  files.lastError = undefined;
  yield* console.printLines(secondCode === undefined ? [] : [messageOf(secondCode)]);
  if (!(a & ErrorBits.returns)) {
    forgetRestOfLine(session);
    machine.jump(session.at.TODOS);
  }
}

function abort(session: Session): void {
  forgetRestOfLine(session);
  session.machine.jump(session.at.TODOS);
}

/** The system is in memory, so nobody need be kept waiting who cannot see the request. */
function* askForSystem({ console }: Session): Task<void> {
  yield* console.printLine("Insert SYSTEM <ENTER>");
  for (let key = 0; key !== Key.enter;) {
    key = yield* console.pause();
  }
}

/**
 * RST 28H returns to the caller of the routine that it stands in. There are no overlays to load,
 * and the keyboard drivers of the models with a ROM come here only to report BREAK.
 */
function loadOverlay({ machine }: Session): void {
  const { registers } = machine;
  registers.sp += ADDRESS_SIZE;
  if (registers.a !== Key.break) {
    returnInA(machine, DosCode.programNotFound);
  }
}

/** Address 0, where a call into ROM that we lack also ends up. */
function* restart(session: Session): Task<void> {
  const { machine, memory, model, resident } = session;
  const called = memory.readWord(machine.registers.sp) - 1;
  const isInRom = called >= model.romArea.start && called < model.romArea.end;
  if (!isInRom || memory.readByte(called) !== Opcode.restart0) {
    return model.hasRom ? machine.jump(resident.addressOf("reboot")) : supervise(session);
  }
  const reason = `The program called ${hexWord(called)}H, a ROM routine that this system lacks.`;
  yield* stopAndReboot(session, reason);
}

export const SYSTEM_CALLS: Readonly<Record<string, ResidentRoutine>> = {
  DOS: enterCommandLevel,
  TODOS: leaveProgram,
  ABORT: abort,
  ERROR: showError,
  SPRMT: askForSystem,
  PARAM: readParameters,
  EXEC: executeAtHl,
  overlay: loadOverlay,
  restart,
  nothing: () => undefined,
};
