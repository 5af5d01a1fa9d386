// The few Level II ROM routines that ordinary programs call, by their well-known addresses. They
// are our own, and only the Model I and Model III have them.
import type { Task } from "../../../disk-store/formats/task.ts";
import { printScreen, sendMessage, storeText } from "./dos/device-calls.ts";
import { returnInA } from "./dos/registers.ts";
import { readText } from "./dos/text.ts";
import type { ResidentRoutine, Session } from "./session.ts";
import { Key } from "./machine/keys.ts";
import { Opcode } from "./machine/resident.ts";

/** A resident routine's name, or "return" where there is nothing to do: the cassette's. */
type RomEntries = Readonly<Record<number, string>>;

const COMMON_ENTRIES: RomEntries = {
  0x0066: "restart",
  0x0072: "TODOS",
  0x01c9: "cls",
  0x01d3: "return",
  0x01f8: "return",
  0x0212: "return",
  0x022c: "return",
  0x032a: "show",
  0x033a: "show",
  0x0358: "scan",
  0x035b: "scan",
  0x0384: "KWAIT",
  0x039c: "lprint",
  0x05d9: "LINE",
  0x06cc: "TODOS",
  0x0faf: "decimal",
  0x1a19: "TODOS",
  0x1c90: "compare",
  0x1e5a: "number",
  0x20f9: "endLine",
  0x20fe: "newLine",
  0x28a7: "string",
  0x2b75: "string",
};

const MODEL_I_ENTRIES: RomEntries = { 0x03e3: "KI", 0x0458: "DO", 0x058d: "PR", 0x05d1: "STATP" };

const MODEL_III_ENTRIES: RomEntries = {
  0x01d9: "screen",
  0x021b: "vdline",
  0x028d: "break",
  0x0298: "clockOn",
  0x02a1: "clockOff",
  0x03c2: "PR",
  0x0473: "DO",
  0x3024: "KI",
  0x3033: "date",
  0x3036: "time",
};

/** Programs tell a Model III by an I here. */
const MODEL_III_MARK = { address: 0x0125, value: "I".charCodeAt(0) };
const QUOTE = 0x22;

function* showNumber({ machine, console }: Session): Task<void> {
  yield* console.print(String(machine.registers.hl));
}

function readNumber({ machine, memory }: Session): void {
  const { registers } = machine;
  const [digits = ""] = /^[\d ]*/.exec(readText(memory, registers.hl, [0, Key.enter])) ?? [];
  registers.de = Number(digits.replaceAll(" ", ""));
  registers.hl += digits.length;
}

export const ROM_ROUTINES: Readonly<Record<string, ResidentRoutine>> = {
  cls: ({ console }) => console.clear(),
  show: ({ machine, console }) => console.put(machine.registers.a),
  lprint: ({ machine, devices }) => devices.put("PR", machine.registers.a),
  *scan({ machine, console }) {
    returnInA(machine, yield* console.scan());
  },
  break: ({ machine, keyboard }) => returnInA(machine, keyboard.takeBreak() ? Key.break : 0),
  decimal: showNumber,
  number: readNumber,
  endLine: ({ console }) => console.endLine(),
  newLine: ({ console }) => console.printLine(),
  string: ({ machine, memory, console }) =>
    console.print(readText(memory, machine.registers.hl, [0, QUOTE])),
  screen: (session) => printScreen(session, false),
  vdline: (session) => sendMessage(session, "DO"),
  clockOn: ({ clock }) => void (clock.isShown = true),
  clockOff: ({ clock }) => void (clock.isShown = false),
  date: (session) => storeText(session, session.clock.date),
  time: (session) => storeText(session, session.clock.time),
};

export function plantRom({ memory, model, resident }: Session): void {
  const isModelI = model.name === "1";
  const entries = { ...COMMON_ENTRIES, ...(isModelI ? MODEL_I_ENTRIES : MODEL_III_ENTRIES) };
  for (const [address, name] of Object.entries(entries)) {
    if (name === "return") {
      memory.writeByte(Number(address), Opcode.return);
    } else {
      resident.plantJump(Number(address), name);
    }
  }
  if (!isModelI) {
    memory.writeByte(MODEL_III_MARK.address, MODEL_III_MARK.value);
  }
}
