// DEBUG's commands, by key.
import type { Task } from "#task";
import { hexByte, hexWord } from "../../../hex.ts";
import { Key } from "../../trs80/index.ts";
import { letterOf, skipPastedLineEnd } from "../dialogue.ts";
import type { Session } from "../session.ts";
import { REGISTERS, type RegisterName } from "./displays.ts";
import type { Panel } from "./panel.ts";

/** How the program is to go on. */
export type Order =
  | { readonly kind: "go"; readonly breakpoints: readonly number[] }
  | { readonly kind: "step"; readonly entersCalls: boolean; readonly repeats: boolean };

type DebugCommand = (panel: Panel, session: Session) => Task<Order | void>;

const HEX_DIGIT = /[\dA-F]/;
const ADDRESS_DIGITS = 4;
const BYTE_DIGITS = 2;
const SPACE = 0x20;
const COMMA = 0x2c;
/** Only the end of what is typed counts, so no more of it is kept than the screen can show. */
const MAX_TYPED = 60;

/** The last two are for piped input, which has no arrows. */
const PAGE_MOVES = new Map<number, number>([
  [Key.up, -0x10],
  [Key.down, 0x10],
  [Key.left, -1],
  [Key.right, 1],
  [Key.shiftUp, -0x1000],
  [Key.shiftDown, 0x1000],
  [Key.shiftLeft, -0x100],
  [Key.shiftRight, 0x100],
  ["-".charCodeAt(0), -0x100],
  ["+".charCodeAt(0), 0x100],
]);

const MODIFY_MOVES = new Map<number, number>([
  [SPACE, 1],
  [COMMA, 1],
  [Key.right, 1],
  [Key.left, -1],
  [Key.up, -0x10],
  [Key.down, 0x10],
]);

function addressOf(digits: string): number | undefined {
  return digits === "" ? undefined : parseInt(digits.slice(-ADDRESS_DIGITS), 16);
}

/** Characters that `allowed` matches, up to SPACE or ENTER. Undefined after any other key. */
function* readField(panel: Panel, prompt: string, allowed: RegExp): Task<string | undefined> {
  for (let text = ""; ;) {
    const key = yield* panel.readKey([prompt + text]);
    if (key === SPACE || key === Key.enter) {
      return text;
    }
    if (key !== Key.left && !allowed.test(letterOf(key))) {
      return undefined;
    }
    text = key === Key.left ? text.slice(0, -1) : (text + letterOf(key)).slice(-MAX_TYPED);
  }
}

function* go(panel: Panel, { machine }: Session): Task<Order | void> {
  const text = yield* readField(panel, "G", /[\dA-F,]/);
  if (text !== undefined) {
    const [start, ...breakpoints] = text.split(",").map(addressOf);
    machine.goTo(start ?? machine.scheduler.address);
    return { kind: "go", breakpoints: breakpoints.filter((address) => address !== undefined) };
  }
}

function* modify(panel: Panel, { memory }: Session): Task<void> {
  const start = yield* readField(panel, "M", HEX_DIGIT);
  if (start === undefined) {
    return;
  }
  panel.modifyAddress = addressOf(start) ?? panel.modifyAddress;
  for (let digits = ""; ;) {
    const address = panel.modifyAddress;
    const corner = [`M${hexWord(address)}`, `${hexByte(memory.readByte(address))}-${digits}`];
    const key = yield* panel.readKey(corner, address);
    if (HEX_DIGIT.test(letterOf(key))) {
      digits = (digits + letterOf(key)).slice(-BYTE_DIGITS);
      continue;
    }
    const move = MODIFY_MOVES.get(key);
    if (digits !== "" && (move !== undefined || key === Key.enter)) {
      memory.writeByte(address, parseInt(digits, 16));
    }
    if (move === undefined) {
      return;
    }
    panel.modifyAddress = (address + move) & 0xffff;
    digits = "";
  }
}

function* loadRegister(panel: Panel, { machine }: Session): Task<void> {
  const name = (yield* readField(panel, "R", /[A-Z']/)) ?? "";
  if (!(name in REGISTERS)) {
    return;
  }
  const value = addressOf((yield* readField(panel, `R${name} `, HEX_DIGIT)) ?? "");
  if (value !== undefined && name === "PC") {
    machine.goTo(value);
  } else if (value !== undefined) {
    machine.registers[REGISTERS[name as RegisterName]] = value;
  }
}

function step(entersCalls: boolean, repeats: boolean): DebugCommand {
  return function* (_panel, session) {
    skipPastedLineEnd(session);
    return { kind: "step", entersCalls, repeats };
  };
}

function setting(changes: Partial<Panel>): DebugCommand {
  return function* (panel) {
    Object.assign(panel, changes);
  };
}

const COMMANDS: Readonly<Record<string, DebugCommand>> = {
  C: step(false, false),
  *D(panel) {
    panel.pageStart = addressOf((yield* readField(panel, "D", HEX_DIGIT)) ?? "") ?? panel.pageStart;
  },
  E: step(false, true),
  F: setting({ isEnabled: false }),
  G: go,
  I: step(true, false),
  M: modify,
  N: step(true, true),
  O: setting({ isEnabled: true }),
  P: setting({ showsOnlyRegisters: true }),
  Q: setting({ showsOnlyRegisters: false }),
  R: loadRegister,
  S: setting({ showsOnlyRegisters: false, fullFormat: "memory" }),
  *U(panel, { machine, clock }) {
    clock.read();
    for (let isOver = !machine.video.takesFrames || !panel.isEnabled; !isOver;) {
      isOver = yield* panel.glimpse();
    }
  },
  X: setting({ showsOnlyRegisters: false, fullFormat: "indirect" }),
};

/** Obeys commands until one lets the program go on. */
export function* takeOrder(panel: Panel, session: Session): Task<Order> {
  for (;;) {
    const key = yield* panel.readKey();
    panel.pageStart = (panel.pageStart + (PAGE_MOVES.get(key) ?? 0)) & 0xffff;
    const command = COMMANDS[letterOf(key)];
    const order = command && (yield* command(panel, session));
    if (order) {
      return order;
    }
  }
}
