// A, C, L and Q: the commands about hardware.
import type { Task } from "#task";
import { readCmos, writeCmos } from "./cmos.ts";
import { byteOf, type Command, type Context } from "./command.ts";
import { Key, Mistake } from "./console.ts";
import { readParameters, readSoleParameter, required } from "./parameters.ts";

const IO_BYTE = 0x0003;
const FIELD_BITS = 2;
const FIELD_MASK = 0b11;
const BYTE_BITS = 8;
const MAX_ASSIGNMENT_LENGTH = 40;

const USER_1 = /^(U[^2]*|1)$/;
const USER_2 = /^(U.*)?2$/;

/** The IOBYTE's fields from the lowest up, each with its four units. */
const DEVICES = [
  { letter: "C", units: [/^T/, /^C/, /^B(?!I)/, /^(BI|V|U)/] },
  { letter: "R", units: [/^T/, /^K/, USER_1, USER_2] },
  { letter: "P", units: [/^T/, /^C/, USER_1, USER_2] },
  { letter: "L", units: [/^T/, /^C/, /^L/, USER_1] },
];

export const assign: Command = function* ({ machine: { memory }, console }) {
  let line = "";
  for (let key = yield* console.readKey(); key !== Key.return; key = yield* console.readKey()) {
    line += key;
    if (line.length > MAX_ASSIGNMENT_LENGTH || /[^ -~]/.test(key)) {
      throw new Mistake();
    }
  }
  const [deviceName = "", unitName = ""] = line.split("=").map((name) => name.trim());
  const field = DEVICES.findIndex(({ letter }) => deviceName.startsWith(letter));
  const unit = DEVICES[field]?.units.findIndex((pattern) => pattern.test(unitName)) ?? -1;
  if (unit < 0) {
    throw new Mistake();
  }
  const shift = field * FIELD_BITS;
  memory.writeByte(IO_BYTE, (memory.readByte(IO_BYTE) & ~(FIELD_MASK << shift)) | (unit << shift));
};

export const linePrinter: Command = function* ({ console }) {
  const key = yield* console.readKey();
  if (key !== "E" && key !== "D") {
    throw new Mistake();
  }
  yield* console.setPrinterEcho(key === "E");
};

interface Chip {
  read(context: Context, address: number): Task<number>;
  write(context: Context, address: number, value: number): Task<void>;
}

/** I shows a byte in binary, and O sends one. */
function inputOrOutput(chip: Chip): Command {
  return function* (context) {
    const { console } = context;
    const direction = yield* console.readKey();
    if (direction === "I") {
      const value = yield* chip.read(context, byteOf(yield* readSoleParameter(console)));
      yield* console.print(value.toString(2).padStart(BYTE_BITS, "0"));
    } else if (direction === "O") {
      const [address, value] = yield* readParameters(console, 2);
      yield* chip.write(context, byteOf(required(address)), byteOf(required(value)));
    } else {
      throw new Mistake();
    }
  };
}

export const cmos = inputOrOutput({
  read: ({ executive }, address) => readCmos(executive, address),
  write: ({ executive }, address, value) => writeCmos(executive, address, value),
});

export const queryPort = inputOrOutput({
  *read({ machine }, port) {
    return machine.ports.readPort(port);
  },
  *write({ machine }, port, value) {
    machine.ports.writePort(port, value);
  },
});
