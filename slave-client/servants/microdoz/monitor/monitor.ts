// The monitor's prompt and its table of commands (MicroDoZ manual §7).
import type { Task } from "#task";
import { attempt, invalid } from "../errors.ts";
import { LineEditor } from "../line-editor.ts";
import { hexByte, NEW_LINE } from "../text.ts";
import { fillMemory, moveMemory, substitute, testMemory } from "./alter.ts";
import { compareMemory, displayMemory, searchMemory } from "./examine.ts";
import type { MonitorCommand, MonitorHost } from "./host.ts";
import { Operands } from "./operands.ts";

const MAX_LINE_LENGTH = 80;
const MAX_PORT = 0xff;

function* readPort({ machine, console }: MonitorHost, operands: Operands): Task<void> {
  const port = operands.number("port", MAX_PORT);
  operands.end();
  yield* console.print(hexByte(machine.ports.readPort(port)) + NEW_LINE);
}

function* writePort({ machine, console }: MonitorHost, operands: Operands): Task<void> {
  const port = operands.number("port", MAX_PORT);
  const byte = operands.byte();
  operands.end();
  machine.ports.writePort(port, byte);
  yield* console.print(NEW_LINE);
}

function* jump(host: MonitorHost, operands: Operands): Task<void> {
  const address = operands.address();
  operands.end();
  yield* host.start(address);
}

function exit(way: "leave" | "reboot"): MonitorCommand {
  return function* (host, operands) {
    operands.end();
    yield* host[way]();
  };
}

const COMMANDS = new Map<string, MonitorCommand>([
  ["CM", compareMemory],
  ["FM", fillMemory],
  ["MM", moveMemory],
  ["SM", searchMemory],
  ["TM", testMemory],
  ["DH", displayMemory(false)],
  ["DA", displayMemory(true)],
  ["DS", substitute],
  ["JP", jump],
  ["OS", exit("leave")],
  ["IL", exit("reboot")],
  ["INP", readPort],
  ["OUT", writePort],
]);

/** A number may follow its command with no space, but DATA is a program and not a DA. */
function* runLine(host: MonitorHost, line: string): Task<void> {
  for (const [name, command] of COMMANDS) {
    const operands = new Operands(line);
    if (operands.skip(name) && /^([\dA-F]+[HT]?)?([ ,-]|$)/i.test(operands.rest)) {
      return yield* command(host, operands);
    }
  }
  yield* host.passOn(line);
}

export function* runMonitor(host: MonitorHost, title: string): Task<void> {
  const { console } = host;
  const editor = new LineEditor();

  function* takeLine(): Task<void> {
    yield* console.print(">");
    const { text, end } = yield* editor.read(console, { maxLength: MAX_LINE_LENGTH });
    yield* console.print(NEW_LINE);
    if (end === "too-long") {
      throw invalid(`A line has at most ${MAX_LINE_LENGTH} characters`);
    }
    if (end === "return" && text.trim() !== "") {
      yield* runLine(host, text);
    }
  }

  yield* console.print(title + NEW_LINE);
  for (;;) {
    const failure = yield* attempt(takeLine());
    if (failure) {
      yield* console.print(`? ${failure.message}${NEW_LINE}`);
    }
  }
}
