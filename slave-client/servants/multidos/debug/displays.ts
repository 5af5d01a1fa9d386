// DEBUG's three displays.
import type { Machine } from "../../../board/machine.ts";
import { instructionAt } from "../../../debugger/listing.ts";
import { hexWord } from "../../../hex.ts";
import { BYTES_PER_ROW, drawPage, drawText, dumpRow, PAGE_ROWS } from "../hex-page.ts";
import type { Session } from "../session.ts";

export type Format = "registers" | "indirect" | "memory";

export const REGISTERS = {
  AF: "af",
  BC: "bc",
  DE: "de",
  HL: "hl",
  "AF'": "alternateAf",
  "BC'": "alternateBc",
  "DE'": "alternateDe",
  "HL'": "alternateHl",
  IX: "ix",
  IY: "iy",
  SP: "sp",
  PC: "pc",
} as const;
export type RegisterName = keyof typeof REGISTERS;
const NAMES = Object.keys(REGISTERS) as RegisterName[];

/** From bit 7 down. */
const FLAG_LETTERS = "SZ H PNC";
const NAME_WIDTH = 3;

/** The row at which each display's page of memory starts. */
export const FIRST_MEMORY_ROW = { registers: PAGE_ROWS, indirect: NAMES.length, memory: 0 };

function valueOf({ scheduler, registers }: Machine, name: RegisterName): number {
  return name === "PC" ? scheduler.address : registers[REGISTERS[name]];
}

function labelOf(machine: Machine, name: RegisterName): string {
  return name.padEnd(NAME_WIDTH) + hexWord(valueOf(machine, name));
}

function flagsOf(af: number): string {
  return [...FLAG_LETTERS].map((letter, index) => (af & (0x80 >> index) ? letter : " ")).join("");
}

function indirectRow(machine: Machine, name: RegisterName): string {
  const { memory, scheduler } = machine;
  const value = valueOf(machine, name);
  if (!name.startsWith("AF")) {
    return dumpRow(labelOf(machine, name), memory.read(value, BYTES_PER_ROW));
  }
  const next = name === "AF" ? `   next: ${instructionAt(memory, scheduler.address).text}` : "";
  return `${labelOf(machine, name)} ${flagsOf(value)}${next}`;
}

function drawRegistersAside(session: Session): void {
  const { machine, display } = session;
  const lines = NAMES.flatMap((name) => [
    labelOf(machine, name),
    ...(name.startsWith("AF") ? [flagsOf(valueOf(machine, name))] : []),
  ]);
  const width = FLAG_LETTERS.length + 1;
  display.ram.isWide = false;
  lines.forEach((line, row) =>
    drawText(session, { row, column: display.ram.columns - width }, ` ${line}`.padEnd(width)),
  );
}

export function drawDisplay(session: Session, format: Format, pageStart: number): void {
  const { machine, memory } = session;
  if (format === "registers") {
    return drawRegistersAside(session);
  }
  const registerRows = format === "indirect" ? NAMES.map((name) => indirectRow(machine, name)) : [];
  const memoryRows = Array.from({ length: PAGE_ROWS - registerRows.length }, (_, row) => {
    const address = pageStart + row * BYTES_PER_ROW;
    return dumpRow(hexWord(address), memory.read(address & 0xffff, BYTES_PER_ROW));
  });
  drawPage(session, [...registerRows, ...memoryRows]);
}
