// PARAM: HL is at a command's parameters, and DE at the program's table of those that it takes.
// Each entry is a padded name and the address of a word; a zero ends the table.
import { textOf } from "#protocol";
import { CommandError } from "../dos/errors.ts";
import {
  MAX_WORD,
  numberBetween,
  parameterError,
  scanParameters,
  switchOf,
  type Parameter,
} from "../dos/parameters.ts";
import { returnInA } from "../dos/registers.ts";
import { readText } from "../dos/text.ts";
import type { Session } from "../session.ts";

/** TRSDOS's and LDOS's code. MULTIDOS has none of its own. */
export const PARAMETER_ERROR = 44;

const NAME_LENGTH = 6;
const ENTRY_SIZE = NAME_LENGTH + 2;
/** So that a table with no end cannot make the search endless. */
const MAX_ENTRIES = 256;

function wordAddressOf({ memory }: Session, table: number, name: string): number {
  for (let index = 0; index < MAX_ENTRIES; index++) {
    const entry = table + index * ENTRY_SIZE;
    if (memory.readByte(entry) === 0) {
      break;
    }
    if (textOf(memory.read(entry, NAME_LENGTH)).trimEnd() === name) {
      return memory.readWord(entry + NAME_LENGTH);
    }
  }
  throw parameterError(`${name} is not wanted here`);
}

/** FFFFH for on, 0 for off, a number, or the address of quoted text. */
function valueOf({ name, value = "ON", quotedAt }: Parameter, textAddress: number): number {
  if (quotedAt !== undefined) {
    return textAddress + quotedAt;
  }
  const isOn = switchOf(value || "OFF");
  if (isOn === undefined) {
    return numberBetween(value, 0, MAX_WORD, name);
  }
  return isOn ? MAX_WORD : 0;
}

export function readParameters(session: Session): void {
  const { machine, memory, at } = session;
  const { hl: address, de: table } = machine.registers;
  const text = readText(memory, address);
  const start = text.length - text.trimStart().length;
  try {
    const { list, end } =
      text[start] === "(" ? scanParameters(text, start) : { list: [], end: start };
    for (const parameter of list) {
      memory.writeWord(wordAddressOf(session, table, parameter.name), valueOf(parameter, address));
    }
    machine.registers.hl = address + end;
    memory.writeWord(at.KIM, address + end);
    returnInA(machine, 0);
  } catch (error) {
    if (!(error instanceof CommandError)) {
      throw error;
    }
    returnInA(machine, PARAMETER_ERROR);
  }
}
