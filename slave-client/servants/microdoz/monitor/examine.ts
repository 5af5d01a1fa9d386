// The commands that only look: CM, SM, DH and DA (MicroDoZ manual §7.1.1, §7.1.4, §7.1.6, §7.1.7).
import type { Task } from "#task";
import { hex } from "../../../hex.ts";
import { hexByte, isPrintable } from "../text.ts";
import { printLines, type MonitorCommand, type MonitorHost } from "./host.ts";
import { checkBlock, type Block, type Operands } from "./operands.ts";

const BYTES_PER_LINE = 16;
const TOP_BIT = 0x80;

function addressesOf({ start, length }: Block, step = 1): number[] {
  return Array.from({ length: Math.ceil(length / step) }, (_, index) => start + index * step);
}

export function* compareMemory(host: MonitorHost, operands: Operands): Task<void> {
  const { memory } = host.machine;
  const block = operands.block();
  const distance = checkBlock({ ...block, start: operands.address() }).start - block.start;
  operands.end();
  const lines = addressesOf(block).flatMap((address) => {
    const own = memory.readByte(address);
    const other = memory.readByte(address + distance);
    return own === other
      ? []
      : [`${hex(address, 4)} ${hexByte(own)} ${hexByte(other)} ${hex(address + distance, 4)}`];
  });
  yield* printLines(host, lines);
}

export function* searchMemory(host: MonitorHost, operands: Operands): Task<void> {
  const { memory } = host.machine;
  const block = operands.block();
  const pattern: { byte: number; isNegated: boolean }[] = [];
  do {
    const isNegated = operands.skip("N");
    pattern.push(...operands.bytes().map((byte) => ({ byte, isNegated })));
  } while (operands.skip(","));
  operands.end();
  const found = addressesOf(block).filter((address) =>
    pattern.every(
      ({ byte, isNegated }, index) => (memory.readByte(address + index) === byte) !== isNegated,
    ),
  );
  yield* printLines(
    host,
    found.map((address) => hex(address, 4)),
  );
}

/** A minus sign stands for the top bit. */
function asCharacter(byte: number): string {
  const code = byte & ~TOP_BIT;
  return (byte & TOP_BIT ? "-" : " ") + (isPrintable(code) ? String.fromCharCode(code) : " ");
}

export function displayMemory(showsCharacters: boolean): MonitorCommand {
  return function* (host, operands) {
    const block = operands.block();
    operands.end();
    const lines = addressesOf(block, BYTES_PER_LINE).flatMap((address) => {
      const length = Math.min(BYTES_PER_LINE, block.start + block.length - address);
      const bytes = [...host.machine.memory.read(address, length)];
      const values = `${hex(address, 4)}  ${bytes.map(hexByte).join(" ")}`;
      const characters = `      ${bytes.map(asCharacter).join(" ")}`.trimEnd();
      return showsCharacters ? [values, characters] : [values];
    });
    yield* printLines(host, lines);
  };
}
