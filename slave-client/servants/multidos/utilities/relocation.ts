// LO's arithmetic: a program that loads somewhere else, and the code that moves it back.
import type { LoadBlock, Program } from "#disk-store/formats/multidos/index";
import { CommandError } from "../dos/errors.ts";

const MEMORY_SIZE = 0x10000;
const Code = { di: 0xf3, ei: 0xfb, loadHl: 0x21, loadDe: 0x11, loadBc: 0x01, jump: 0xc3 } as const;
const EXX = 0xd9;
const LDIR = [0xed, 0xb0];
const LDDR = [0xed, 0xb8];

export function endOf({ address, data }: LoadBlock): number {
  return address + data.length;
}

function wordBytes(word: number): number[] {
  return [word & 0xff, word >> 8];
}

/** From the lowest address to the highest, with zeros where nothing loads. */
export function imageOf(blocks: readonly LoadBlock[]): LoadBlock {
  const address = Math.min(...blocks.map((block) => block.address));
  const data = new Uint8Array(Math.max(...blocks.map(endOf)) - address);
  blocks.forEach((block) => data.set(block.data, block.address - address));
  return { address, data };
}

/** The stretches of memory that it loads, lowest first. */
export function areasOf(blocks: readonly LoadBlock[]): LoadBlock[] {
  const image = imageOf(blocks);
  const spans: { start: number; end: number }[] = [];
  for (const block of [...blocks].sort((one, other) => one.address - other.address)) {
    const last = spans.at(-1);
    if (last && block.address <= last.end) {
      last.end = Math.max(last.end, endOf(block));
    } else {
      spans.push({ start: block.address, end: endOf(block) });
    }
  }
  return spans.map(({ start, end }) => ({
    address: start,
    data: image.data.subarray(start - image.address, end - image.address),
  }));
}

function requireInMemory(program: Program): Program {
  if (program.blocks.some((block) => block.address < 0 || endOf(block) > MEMORY_SIZE)) {
    throw new CommandError("It does not fit in memory at that address.");
  }
  return program;
}

export function shifted({ blocks, entry }: Program, distance: number): Program {
  const moved = blocks.map(({ address, data }) => ({ address: address + distance, data }));
  return requireInMemory({ blocks: moved, entry });
}

/** In the direction that never writes over bytes that have yet to move. */
function movesBack(areas: readonly LoadBlock[], distance: number): number[] {
  const isUpward = distance < 0;
  return (isUpward ? [...areas].reverse() : areas).flatMap((area) => {
    const home = isUpward ? endOf(area) - 1 : area.address;
    return [
      ...[Code.loadHl, ...wordBytes(home + distance)],
      ...[Code.loadDe, ...wordBytes(home)],
      ...[Code.loadBc, ...wordBytes(area.data.length)],
      ...(isUpward ? LDDR : LDIR),
    ];
  });
}

/** Shifted, and entered at an appendage that lies on the side away from the program's home. */
export function withAppendage(
  { blocks, entry }: Program,
  distance: number,
  enablesInterrupts: boolean,
): Program {
  const areas = areasOf(blocks);
  const image = imageOf(areas);
  const data = Uint8Array.of(
    enablesInterrupts ? Code.ei : Code.di,
    // HL points to the program's arguments, and the stack may be moved over.
    EXX,
    ...movesBack(areas, distance),
    EXX,
    ...[Code.jump, ...wordBytes(entry)],
  );
  const address = distance + (distance < 0 ? image.address - data.length : endOf(image));
  const moved = shifted({ blocks: areas, entry }, distance).blocks;
  return requireInMemory({ blocks: [...moved, { address, data }], entry: address });
}
