// Puts the system into memory, as the boot sector and SYSRES/SYS did.
import { Dcb, Key, Opcode, PrinterDcb, SECOND_ENTRIES, type Label } from "../trs80/index.ts";
import { DEVICE_NAMES, type DeviceName } from "./dos/devices.ts";
import { plantRom } from "./rom/entries.ts";
import type { Session } from "./session.ts";

const RESTART_SPACING = 8;
/** From RST 08H on. Undefined is a plain RET. */
const RESTARTS = [undefined, "PARSE", "compare", undefined, "overlay", "DEBUG", "tick"];
/** A ROM's restarts go through jumps here. */
const RESTART_VECTORS = 0x4000;
const JUMP_SIZE = 3;
/** The last three bytes of the page that has DOS's entry point are free. */
const EXIT_IN_PAGE = 0xfd;

const DCB_TYPES: Record<DeviceName, number> = { KI: 1, DO: 7, PR: 6, SI: 1, SO: 2 };
const ESOTERIC_OUTPUT_TYPE = 2;
const DEVICE_ENTRIES = {
  KI: ["GETKI", "GETBT"],
  SI: ["GETSI", "GETBT"],
  DO: ["PUTVO", "PUTBT"],
  PR: ["PUTPR", "PUTBT"],
  SO: ["PUTSO", "PUTBT"],
} as const;
/** LD DE,dcb and a JR. */
const DEVICE_ENTRY_SIZE = 5;

const ALL_RAM_MARK = 0x17;
const CURSOR = 0xb0;
const UNLIMITED_WIDTH = 0xff;
const LINES_PER_PAGE = 60;

/** Each key's code, and then its code with SHIFT. */
const CONTROL_KEYS = [
  ...[Key.enter, Key.enter, Key.clear, Key.clear, Key.break, Key.break, Key.up, Key.shiftUp],
  ...[Key.down, Key.shiftDown, Key.left, Key.shiftLeft, Key.right, Key.shiftRight, 0x20, 0x20],
];
const MODEL_I_KEY_TABLE = 0x50;
const KEY_TABLE = 0x5f0;

/** What the Model III keeps of its write-only ports. */
const PORT_IMAGES = [
  { address: 0x4210, value: 0x28 },
  { address: 0x4213, value: 0x04 },
];

function plantRestarts({ memory, model, resident }: Session): void {
  resident.plantJump(0, "restart");
  RESTARTS.forEach((name, index) => {
    const restart = (index + 1) * RESTART_SPACING;
    const vector = model.hasRom ? RESTART_VECTORS + index * JUMP_SIZE : restart;
    resident.plantJump(restart, vector);
    if (name && resident.has(name)) {
      resident.plantJump(vector, name);
    } else {
      memory.writeByte(vector, Opcode.return);
    }
  });
}

function plantEntryPoints({ memory, model, resident, at }: Session): void {
  for (const [label, address] of Object.entries(at)) {
    const second = model.system === "MULTIDOS" ? SECOND_ENTRIES[label as Label] : undefined;
    for (const entry of [address, second]) {
      if (entry !== undefined && resident.has(label)) {
        resident.plantJump(entry, label);
      }
    }
  }
  // These have no room for a jump, or are there to be patched.
  memory.writeByte(at.GTDCC, Opcode.loadAFromC);
  memory.writeByte(at.DOTIT, Opcode.return);
  if (at.WHERE !== undefined) {
    memory.write(at.WHERE, [Opcode.popHl, Opcode.jumpToHl]);
  }
  if (at.STKEY !== undefined) {
    resident.plantJump(at.STKEY, "nothing");
  }
  if (!model.hasRom) {
    // Programs take a TODOS that leads out of DOS's page to mean that they must abort BASIC.
    const exit = (at.DOS & 0xff00) + EXIT_IN_PAGE;
    resident.plantJump(at.TODOS, exit);
    resident.plantJump(exit, "TODOS");
  }
}

function plantDevice({ memory, model, resident, devices, at }: Session, name: DeviceName): void {
  const [entryLabel, byteLabel] = DEVICE_ENTRIES[name];
  const dcb = devices.dcbOf(name);
  const entry = at[entryLabel];
  if (dcb === undefined || entry === undefined) {
    return;
  }
  const isPlainOutput = model.system === "ESOTERIC" && byteLabel === "PUTBT";
  memory.writeByte(dcb + Dcb.type, isPlainOutput ? ESOTERIC_OUTPUT_TYPE : DCB_TYPES[name]);
  memory.writeWord(dcb + Dcb.driver, resident.addressOf(name));
  const distance = at[byteLabel] - (entry + DEVICE_ENTRY_SIZE);
  memory.write(entry, [Opcode.loadDe, dcb, dcb >> 8, Opcode.jumpRelative, distance]);
}

function plantData({ memory, model, resident, at, display }: Session): void {
  const bytes = [
    [at.IRAM, ALL_RAM_MARK],
    [at.MACH, 1],
    [at.TIC, 1],
    [at.PRDCB + PrinterDcb.textLines, LINES_PER_PAGE],
    [at.PRDCB + PrinterDcb.width, UNLIMITED_WIDTH],
    [display.switches.cursorCharacterAddress, CURSOR],
  ] as const;
  bytes.forEach(([address, value]) => address !== undefined && memory.writeByte(address, value));
  const words = [
    [at.TOPMM, model.topOfMemory],
    [at.MEMTP, model.topOfMemory],
    [at.DBUF, at.COMBF],
    [at.KIM, at.COMBF],
    [at.PUNCH, KEY_TABLE],
    [at.BEE0, resident.addressOf("beep")],
    [model.hasRom ? undefined : at.STKLD, at.ABORT],
  ] as const;
  words.forEach(([address, value]) => address !== undefined && memory.writeWord(address, value));
  if (model.name !== "3") {
    memory.write(model.hasRom ? MODEL_I_KEY_TABLE : KEY_TABLE, CONTROL_KEYS);
  }
  if (model.name === "3" || model.name === "4") {
    PORT_IMAGES.forEach(({ address, value }) => memory.writeByte(address, value));
  }
}

/** What programs have left above the system stays, as it does at a real reset. */
export function plantSystem(session: Session): void {
  session.memory.fill(0, session.model.programStart, 0);
  session.resident.plantTraps();
  plantRestarts(session);
  plantEntryPoints(session);
  DEVICE_NAMES.forEach((name) => plantDevice(session, name));
  if (session.model.hasRom) {
    plantRom(session);
  }
  plantData(session);
}
