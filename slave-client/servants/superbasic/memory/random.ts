// RND(0) is a fraction. RND(n) is a whole number from 1 to n, so RND(1) is always 1.
//
// In other Microsoft BASICs RND(1) is the fraction, and most published listings are in those. A
// program that multiplies the constant RND(1), stores it, or compares it with a fraction can only
// be one of them, and gets their RND(1) and their negative seeds.
import type { ProgramLine } from "#disk-store/formats/superbasic/line-text";
import { Token } from "#disk-store/formats/superbasic/tokens";
import { textOf } from "#protocol";
import { encodeSingle } from "../floats/single.ts";
import type { HostMemory } from "../host.ts";
import { asIntegerIn, asSingle, MAX_INTEGER, single, type Value } from "../values.ts";
import { Address } from "./pointers.ts";

/** A linear congruential generator on three bytes. */
const MULTIPLIER = 4253261;
const INCREMENT = 372837;
const MODULUS = 2 ** 24;

const RND_OF_ONE = `${String.fromCharCode(Token.RND)} *\\( *1 *\\)`;
const TIMES = String.fromCharCode(Token["*"]);
const RELATION = `[ ${String.fromCharCode(Token["<"], Token["="], Token[">"])}]+`;
const USE_AS_FRACTION = new RegExp(
  [
    `${TIMES} *${RND_OF_ONE}`,
    `${RND_OF_ONE} *${TIMES}`,
    `${RND_OF_ONE}${RELATION}0?\\.`,
    `${String.fromCharCode(Token["="])} *${RND_OF_ONE} *(:|$)`,
  ].join("|"),
);

export function expectsForeignRandom(lines: readonly ProgramLine[]): boolean {
  return lines.some(({ body }) => body.includes(Token.RND) && USE_AS_FRACTION.test(textOf(body)));
}

function nextFraction(memory: HostMemory): number {
  const last = memory.readByte(Address.randomSeed) | (memory.readWord(Address.randomSeed + 1) << 8);
  const seed = (last * MULTIPLIER + INCREMENT) % MODULUS;
  memory.writeByte(Address.randomSeed, seed & 0xff);
  memory.writeWord(Address.randomSeed + 1, seed >> 8);
  return seed / MODULUS;
}

export function random(memory: HostMemory, argument: Value): Value {
  const given = asSingle(argument);
  const isForeign = memory.readByte(Address.hasForeignRandom) !== 0;
  if (isForeign && given < 0) {
    memory.write(Address.randomSeed, encodeSingle(given).slice(1));
  }
  const highest = isForeign && given <= 1 ? 0 : asIntegerIn(argument, 0, MAX_INTEGER);
  const fraction = nextFraction(memory);
  return single(highest === 0 ? fraction : Math.floor(fraction * highest) + 1);
}
