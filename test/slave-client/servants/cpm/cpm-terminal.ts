// A terminal at CP/M's prompt, and the files of its first drive.
import { readFileSync } from "node:fs";
import { toHostText } from "#disk-store/formats/text";
import type { System, SystemOptions } from "#server/system/system";
import { Fcb } from "#slave-client/servants/cpm/files/fcb";
import { softwarePath } from "../../../support/outside-material.ts";
import {
  accountOf,
  openTerminal,
  startSystem,
  z80,
  type TestTerminal,
} from "../../../support/test-system.ts";

export type Files = Record<string, string | Uint8Array>;

export const SHARED = "CPM";

/** With no home segments, every terminal has the shared one as A:. */
export function startSharedSystem(sectors = 8192, options: Partial<SystemOptions> = {}) {
  return startSystem({
    sharedSectors: { cpm: sectors, microdoz: 0 },
    homeSectors: { cpm: 0, microdoz: 0 },
    turnkey: "BOOTCPM,5",
    ...options,
  });
}

export function diskOf(system: System, segment = SHARED, account = "operator") {
  const files = system.files(accountOf(system, account), segment);
  return {
    /** Text for a .COM file is Z80 source. */
    put(contents: Files, user = 0) {
      for (const [name, content] of Object.entries(contents)) {
        const encode = name.endsWith(".COM") ? z80 : (text: string) => Buffer.from(text, "latin1");
        const data = typeof content === "string" ? encode(content) : content;
        files.put(name, data, { replace: true, user });
      }
    },
    bytes: (name: string, user = 0) => Buffer.from(files.get(name, user)),
    text: (name: string, user = 0) => toHostText(files.get(name, user)),
    names: () => files.list().map((file) => file.name),
    list: () => files.list(),
  };
}

export async function startCpm(
  files: Files = {},
  sectors?: number,
  options?: Partial<SystemOptions>,
) {
  const system = startSharedSystem(sectors, options);
  const disk = diskOf(system);
  disk.put(files);
  const terminal = await openTerminal(system, "alice");
  return { system, disk, terminal, type: (line: string) => terminal.type(line) };
}

/** Someone else's program; undefined if it is not to be had. */
export function software(repository: string, path: string) {
  const found = softwarePath(repository, path);
  return found === undefined ? undefined : readFileSync(found);
}

const MAILBOX = 0x200;
export const FCB = 0x300;
export const DMA = 0x80;

/** At each key it calls the address in its mailbox with BC and DE, and leaves A, B and HL there. */
export const CALLER = `
again:  ld sp, 1000h
        call key
        ld bc, (${MAILBOX + 2})
        ld de, (${MAILBOX + 4})
        ld hl, back
        push hl
        ld hl, (${MAILBOX})
        jp (hl)
back:   ld (${MAILBOX + 6}), a
        ld (${MAILBOX + 7}), bc
        ld (${MAILBOX + 9}), hl
        jp again
key:    ld hl, (1)
        ld l, 9
        jp (hl)`;

/** Starts a Z80 program that makes whatever calls the test asks for. */
export async function startCaller(files: Files = {}, sectors?: number) {
  const cpm = await startCpm({ ...files, "CALLER.COM": CALLER }, sectors);
  return { ...cpm, ...(await callerAt(cpm.terminal)) };
}

/** Likewise at a terminal whose drive has CALLER.COM. */
export async function callerAt(terminal: TestTerminal, command = "CALLER") {
  const { memory } = terminal;
  await terminal.type(command);

  async function callAt(address: number, bc: number, de: number, keys: string) {
    [address, bc, de].forEach((value, index) => memory.writeWord(MAILBOX + 2 * index, value));
    const shown = await terminal.press(` ${keys}`);
    const [a, , b] = memory.read(MAILBOX + 6, 3);
    return { a, b, hl: memory.readWord(MAILBOX + 9), shown };
  }

  return {
    terminal,
    memory,
    bdos: (call: number, de = 0, keys = "") => callAt(5, call, de, keys),
    bios: (vector: number, bc = 0, de = 0) => callAt(0xe200 + 3 * vector, bc, de, ""),
    /** Puts a fresh FCB in memory, and returns its address. */
    name(fileName: string, drive = 0, address = FCB) {
      memory.write(address, Fcb.named(drive, fileName).bytes);
      return address;
    },
    fcb: (address = FCB) => new Fcb(memory.read(address, 36)),
  };
}
