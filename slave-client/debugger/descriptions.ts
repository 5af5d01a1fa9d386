// System calls and FIFO commands in a line of words each.
import { At, Entry } from "#disk-store/formats/cpm/entry";
import * as protocol from "#protocol";
import type { Request } from "../board/master-link.ts";
import type { Executive } from "../executive/executive.ts";
import { hexByte, hexWord, printable } from "../hex.ts";

export interface CallDescription {
  readonly text: string;
  readonly isConsole: boolean;
}

/** By routine, for those that are not a numbered call. */
const CONSOLE_ROUTINE = /input|output|panic|key|print|settle|release/;
const LAST_CPM_CONSOLE_CALL = 11;
const FCB_CALL = /^(open|close|searchFirst|delete|make|rename|setAttributes|fileSize|chain)$/;
const RECORD_CALL = /^(read|write)(Sequential|Random|ZeroFilled)$/;

/** MicroDoZ manual §3. The calls before these are the console's. */
const FIRST_MICRODOZ_SYSTEM_CALL = 23;
const MICRODOZ_SYSTEM_CALLS = [
  "run commands",
  "select a drive",
  "DCOM",
  "DLOOK",
  "DWRITE",
  "save",
  "load",
  "next separator",
  "bounds",
  "release the printers",
  "create",
  "open a file lock",
  "close a file lock",
  "lock",
  "unlock",
];

/** "readSequential" becomes "read sequential". */
function inWords(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}

function describeCpmCall({ machine: { registers, memory }, servant }: Executive): CallDescription {
  const name = servant?.nameCall?.(registers.c) ?? "unknown";
  const argument =
    FCB_CALL.test(name) || RECORD_CALL.test(name)
      ? printable(protocol.bytesOf(new Entry(memory.read(registers.de, At.extent)).fileName))
      : `DE=${hexWord(registers.de)}`;
  return {
    text: `Call ${registers.c}, ${inWords(name)}: ${argument}`,
    isConsole: registers.c > 0 && registers.c <= LAST_CPM_CONSOLE_CALL,
  };
}

function describeMicrodozCall({ machine: { registers } }: Executive): CallDescription {
  const isConsole = registers.c < FIRST_MICRODOZ_SYSTEM_CALL;
  const name = MICRODOZ_SYSTEM_CALLS[registers.c - FIRST_MICRODOZ_SYSTEM_CALL];
  const words = name ?? (isConsole ? "console" : "unknown");
  return { text: `Call ${registers.c}, ${words}: HL=${hexWord(registers.hl)}`, isConsole };
}

const NUMBERED_CALLS = new Map([
  ["cpm.bdos", describeCpmCall],
  ["microdoz.call", describeMicrodozCall],
]);

export function describeCall(executive: Executive, routine: string): CallDescription {
  const text = printable(protocol.bytesOf(routine));
  return (
    NUMBERED_CALLS.get(routine)?.(executive) ?? { text, isConsole: CONSOLE_ROUTINE.test(text) }
  );
}

export function describeReturn({ machine: { registers } }: Executive): string {
  return `A=${hexByte(registers.a)} HL=${hexWord(registers.hl)}`;
}

function nameCommand(number: number | undefined): string {
  const [name = "unknown"] =
    Object.entries(protocol).find(
      ([, layout]) => typeof layout === "object" && "number" in layout && layout.number === number,
    ) ?? [];
  return `Command ${number}, ${inWords(name)}`;
}

function isDiskCommand([number]: Uint8Array): boolean {
  return number === protocol.diskAccess.number || number === protocol.guardedWrite.number;
}

export function describeCommand({ command }: Request): string {
  const name = nameCommand(command[0]);
  if (!isDiskCommand(command)) {
    return name;
  }
  const { operation, logicalDrive, diskAddress } = protocol.diskAccess.read(command);
  const { read, write } = protocol.DiskOperation;
  const verb = operation === read ? "read" : operation === write ? "write" : "initialise";
  return `${name}: ${verb} drive ${logicalDrive & ~protocol.DOUBLE_DENSITY}, sector ${diskAddress}`;
}

export function describeAnswer({ command, data }: protocol.Frame): string {
  const { flags, error } = protocol.diskAccess.read(command);
  if (isDiskCommand(command) && flags & protocol.CARRY) {
    return `Command ${command[0]}: error ${error}`;
  }
  return `Command ${command[0]}: ${data.length > 0 ? `${data.length} bytes` : "answered"}`;
}
