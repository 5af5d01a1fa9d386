// A terminal at MicroDoZ's prompt, and ways to see what Z80 code and commands have done there.
import { listEntries } from "#disk-store/formats/microdoz/directory";
import { writeWholeFile } from "#disk-store/formats/microdoz/files";
import type { System, SystemOptions } from "#server/system/system";
import { runNow } from "#task";
import { openTerminal, startSystem, z80, type TestTerminal } from "./test-system.ts";

const SAVED_REGISTERS = 0x7f00;

export async function atPrompt(account = "alice", options: Partial<SystemOptions> = {}) {
  const system = startSystem(options);
  return { system, terminal: await openTerminal(system, account) };
}

/** The lines between the echo of what was typed and the next prompt. */
export async function reply(terminal: TestTerminal, line: string) {
  return (await terminal.type(line)).split("\r\n").slice(1, -1);
}

export function volumeOf(system: System, segmentName: string) {
  const { disks, catalogue } = system.master.state;
  return disks.volume(catalogue.findByName(segmentName)!);
}

export function entriesOf(system: System, segmentName: string) {
  return listEntries(runNow(volumeOf(system, segmentName).readDirectory()).bytes);
}

export function namesOn(system: System, segmentName: string) {
  return entriesOf(system, segmentName).map((entry) => entry.name);
}

export function contentsOf(system: System, segmentName: string, name: string) {
  const entry = entriesOf(system, segmentName).find((candidate) => candidate.name === name)!;
  return runNow(volumeOf(system, segmentName).read(entry.address, entry.sectors));
}

export function putFile(
  system: System,
  segmentName: string,
  name: string,
  data: Uint8Array,
  goAddress?: number,
) {
  const file = { name, data, type: goAddress === undefined ? 0 : 1, detail: goAddress ?? 0 };
  runNow(writeWholeFile(volumeOf(system, segmentName), file));
}

/** Runs the code at 0100H, with `data` after it, and gives the registers at its end and its output. */
export async function runZ80(terminal: TestTerminal, code: string, data = "") {
  const source = `${code}\n ld sp,${SAVED_REGISTERS + 8}\n push hl\n push de\n push bc\n push af\n jp 0\n${data}`;
  terminal.memory.fill(SAVED_REGISTERS, 8, 0xee);
  terminal.memory.write(0x100, z80(source));
  const shown = await terminal.type("JP 100");
  const [af, bc, de, hl] = [0, 2, 4, 6].map((offset) =>
    terminal.memory.readWord(SAVED_REGISTERS + offset),
  );
  const output = shown.replace(/^JP 100\r\n/, "").replace(/(\r\n)?MICRODOZ FOR MDZOS\r\n\d>$/, "");
  return {
    a: af >> 8,
    carry: (af & 0x01) !== 0,
    zero: (af & 0x40) !== 0,
    b: bc >> 8,
    bc,
    de,
    hl,
    output,
  };
}
