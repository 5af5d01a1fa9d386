// The Level II ROM routines that ordinary programs call, by their well-known addresses. They are
// our own, and only the Model I and Model III have them. Each address holds a jump to a resident
// routine, or else a call to the one trap that they all share, which goes by where it came from.
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { Dcb, Key, Opcode, type Model } from "../../trs80/index.ts";
import { printScreen, sendMessage, storeText } from "../calls/device-calls.ts";
import { returnInA } from "../dos/registers.ts";
import { readText } from "../dos/text.ts";
import type { ResidentRoutine, Session } from "../session.ts";
import { CASSETTE_ENTRIES, FIND_LEADER } from "./cassette.ts";

/** A routine, or the name of a resident one. */
type RomEntries = Readonly<Record<number, ResidentRoutine | string>>;

const CALL = 0xcd;
const CALL_SIZE = 3;
const RELATIVE_JUMP_SIZE = 2;
const QUOTE = 0x22;
/** Programs tell a Model III by an I here. */
const MODEL_III_MARK = { address: 0x0125, value: "I".charCodeAt(0) };
/** RST 20H goes through a jump here. */
const TYPE_TEST = { vector: 0x4009, routine: 0x25d9 };
const INPUT_BUFFER_POINTER = 0x40a7;
/** In the overlay area, which our DOS has no use for. */
const INPUT_BUFFER = 0x5100;
const MAX_INPUT_LENGTH = 240;

export function pop({ machine: { registers }, memory }: Session): number {
  const word = memory.readWord(registers.sp);
  registers.sp += 2;
  return word;
}

const show: ResidentRoutine = ({ machine, console }) => console.put(machine.registers.a);

const showString: ResidentRoutine = ({ machine, memory, console }) =>
  console.print(readText(memory, machine.registers.hl, [0, QUOTE]));

function* scan({ machine, console }: Session): Task<void> {
  returnInA(machine, yield* console.scan());
}

function readNumber({ machine, memory }: Session): void {
  const { registers } = machine;
  const [digits = ""] = /^[\d ]*/.exec(readText(memory, registers.hl, [0, Key.enter])) ?? [];
  registers.de = Number(digits.replaceAll(" ", ""));
  registers.hl += digits.length;
}

/** Into BASIC's buffer, with a zero after it. HL is one short of it, ready for RST 10H. */
function* input({ machine, memory, console }: Session, prompt: string): Task<void> {
  const text = yield* console.ask(prompt, MAX_INPUT_LENGTH);
  const buffer = memory.readWord(INPUT_BUFFER_POINTER);
  memory.write(buffer, bytesOf(`${text ?? ""}\0`));
  machine.registers.hl = buffer - 1;
  machine.setFlag("carry", text === undefined);
}

function restoreDrivers({ memory, devices, resident }: Session): void {
  for (const name of ["KI", "DO", "PR"] as const) {
    memory.writeWord((devices.dcbOf(name) ?? 0) + Dcb.driver, resident.addressOf(name));
  }
}

const MODEL_I_ENTRIES: RomEntries = {
  ...CASSETTE_ENTRIES,
  0x0066: "restart",
  0x0069: restoreDrivers,
  0x0072: "TODOS",
  0x01c9: ({ console }) => console.clear(),
  0x032a: show,
  0x033a: show,
  0x0358: scan,
  0x035b: scan,
  0x0361: (session) => input(session, ""),
  0x0384: "KWAIT",
  0x039c: ({ machine, devices }) => devices.put("PR", machine.registers.a),
  0x03e3: "KI",
  0x0458: "DO",
  0x058d: "PR",
  0x05d1: "STATP",
  0x05d9: "LINE",
  0x06cc: "TODOS",
  0x0faf: ({ machine, console }) => console.print(String(machine.registers.hl)),
  0x1a19: "TODOS",
  0x1bb3: (session) => input(session, "? "),
  0x1c90: "compare",
  0x1d78: "PARSE",
  0x1e5a: readNumber,
  0x20f9: ({ console }) => console.endLine(),
  0x20fe: ({ console }) => console.printLine(),
  0x28a7: showString,
  0x2b75: showString,
};

/** It has the Model I's too, since some programs call that model's drivers on either. */
const MODEL_III_ENTRIES: RomEntries = {
  ...MODEL_I_ENTRIES,
  0x01d9: (session) => printScreen(session, false),
  0x021b: (session) => sendMessage(session, "DO"),
  0x028d: ({ machine, keyboard }) => returnInA(machine, keyboard.takeBreak() ? Key.break : 0),
  0x0298: ({ clock }) => void (clock.isShown = true),
  0x02a1: ({ clock }) => void (clock.isShown = false),
  0x03c2: "PR",
  0x0473: "DO",
  0x3024: "KI",
  0x3033: (session) => storeText(session, session.clock.date),
  0x3036: (session) => storeText(session, session.clock.time),
  // The cassette's speed is not asked for, since ours has only one.
  0x3042: () => undefined,
};

function entriesOf(model: Model): RomEntries {
  return model.name === "1" ? MODEL_I_ENTRIES : MODEL_III_ENTRIES;
}

export const ROM_ROUTINES: Readonly<Record<string, ResidentRoutine>> = {
  rom(session) {
    const address = pop(session) - CALL_SIZE;
    const routine = entriesOf(session.model)[address] ?? session.language.romEntries[address];
    return typeof routine === "function" ? routine(session) : undefined;
  },
};

export function plantRom(session: Session): void {
  const { memory, model, resident, language } = session;
  const entries: RomEntries = { ...language.romEntries, ...entriesOf(model) };
  language.plant(session);
  for (const [key, routine] of Object.entries(entries)) {
    const address = Number(key);
    if (typeof routine === "string") {
      resident.plantJump(address, routine);
    } else {
      memory.writeByte(address, CALL);
      memory.writeWord(address + 1, resident.addressOf("rom"));
    }
  }
  const distance = FIND_LEADER.routine - (FIND_LEADER.entry + RELATIVE_JUMP_SIZE);
  memory.write(FIND_LEADER.entry, [Opcode.jumpRelative, distance]);
  resident.plantJump(TYPE_TEST.vector, TYPE_TEST.routine);
  memory.writeWord(INPUT_BUFFER_POINTER, INPUT_BUFFER);
  if (model.name !== "1") {
    memory.writeByte(MODEL_III_MARK.address, MODEL_III_MARK.value);
  }
}
