// What IOEDIT has saved in TKEY (MDZ/OS manual §2.1), as far as it means anything without wires.
// The file is laid out as a slave's I/O overlay.
import { recogniseCrt, type CrtName } from "#slave-client/crt/index";
import { readSettingsFile, type Storage } from "./system-files.ts";

const FILE_NAME = "TKEY";
const CLEAR_SCREEN = 0x04;
const CURSOR_PREFIX = 0x14;
const MAX_SEQUENCE = 15;
/** A count, a port and that many bytes for it, over and over. */
const PORT_TABLE = 0x194;
const END_OF_TABLE = 0xff;

const PRINTER_CHANNEL = { timerPort: 8, controlPort: 1 };
const CRT_CHANNEL = { timerPort: 9, controlPort: 3 };
const TIMER_HZ = 1_228_800;
/** By the SIO's own codes. */
const CLOCK_FACTORS = [1, 16, 32, 64];
const DATA_BITS = [5, 7, 6, 8];

export interface SerialLine {
  readonly baud: number;
  readonly dataBits: number;
}

export interface PortSettings {
  readonly model: CrtName;
  readonly crt: SerialLine;
  readonly printer: SerialLine;
}

function bytesForPort(file: Uint8Array, port: number): Uint8Array {
  let start = PORT_TABLE;
  while (start < file.length && file[start] !== END_OF_TABLE) {
    const end = start + 2 + (file[start] ?? 0);
    if (file[start + 1] === port) {
      return file.subarray(start + 2, end);
    }
    start = end;
  }
  return new Uint8Array(0);
}

/** The low three bits of a byte name the register that the next byte is for. */
function sioRegisters(bytes: Uint8Array): (number | undefined)[] {
  const registers = [];
  for (let index = 0; index < bytes.length; index++) {
    const register = (bytes[index] ?? 0) & 7;
    if (register !== 0) {
      registers[register] = bytes[++index];
    }
  }
  return registers;
}

/** Whatever the file does not set is as for 9600 baud and 8 bits. */
function lineOf(file: Uint8Array, { timerPort, controlPort }: typeof CRT_CHANNEL): SerialLine {
  const divisor = (bytesForPort(file, timerPort).at(-1) ?? 8) || 256;
  const { 4: mode = 0x40, 5: transmitter = 0x60 } = sioRegisters(bytesForPort(file, controlPort));
  return {
    baud: Math.round(TIMER_HZ / divisor / (CLOCK_FACTORS[mode >> 6] ?? 1)),
    dataBits: DATA_BITS[(transmitter >> 5) & 3] ?? 8,
  };
}

/** A length and the codes; or a 0, and codes up to another (§2.8). */
function sequenceAt(file: Uint8Array, start: number): Uint8Array {
  const length = Math.min(file[start] || MAX_SEQUENCE, MAX_SEQUENCE);
  const codes = file.subarray(start + 1, start + 1 + length);
  return codes.includes(0) ? codes.subarray(0, codes.indexOf(0)) : codes;
}

export function readPortSettings(master: Storage): PortSettings {
  const file = readSettingsFile(master, FILE_NAME) ?? new Uint8Array(0);
  return {
    model: recogniseCrt(sequenceAt(file, CLEAR_SCREEN), sequenceAt(file, CURSOR_PREFIX)) ?? "auto",
    crt: lineOf(file, CRT_CHANNEL),
    printer: lineOf(file, PRINTER_CHANNEL),
  };
}
