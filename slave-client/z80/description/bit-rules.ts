// Shifts and single bits: the page after CB, and the one after DD CB or FD CB.
import { Flag } from "../cpu.ts";
import { carry, setFlags, SHIFTS, unshifted, YX, SIGN_ZERO_PARITY } from "./arithmetic.ts";
import { BYTE, flagsOf, temporary } from "./language.ts";
import type { Effect, Expression, Place } from "./language.ts";
import { plainOperands } from "./operands.ts";
import type { Operands } from "./operands.ts";
import { pick, rule } from "./page.ts";
import type { Description, Rule } from "./page.ts";
import { WZ } from "./state.ts";

const result = temporary("result", BYTE);

export function bitRules({ memory }: Operands): Rule[] {
  const isIndexed = memory !== plainOperands.memory;

  /** After an index prefix the operand is in memory, whatever the field says. */
  function operandOf(field: number): Place {
    return isIndexed ? memory : pick(plainOperands.bytes, field);
  }

  function modify(opening: string, field: number, compute: (old: Place) => Effect): Description {
    const operand = operandOf(field);
    const named = pick(plainOperands.bytes, field);
    // A register that the field names all the same gets a copy of the result.
    const targets = isIndexed && named !== plainOperands.memory ? [operand, named] : [operand];
    return {
      mnemonic: opening + targets.map((target) => target.name).join(","),
      tStates: operand === memory ? 15 : 8,
      effect: [compute(operand), targets.map((target) => target.set(result))],
    };
  }

  return [
    rule("00 sss rrr", ({ s, r }) => {
      const shift = pick(SHIFTS, s);
      return modify(`${shift.name} `, r, (old) => [
        unshifted.set(old),
        result.set(shift.result),
        setFlags(flagsOf(result), shift.carryOut),
      ]);
    }),
    rule("01 bbb rrr", ({ b, r }) => {
      const operand = operandOf(r);
      const inMemory = operand === memory;
      return {
        mnemonic: `BIT ${b},${operand.name}`,
        tStates: inMemory ? 12 : 8,
        effect: testBit(operand.and(1 << b), inMemory ? WZ.shiftRight(8) : operand),
      };
    }),
    rule("10 bbb rrr", ({ b, r }) =>
      modify(`RES ${b},`, r, (old) => result.set(old.and(~(1 << b)))),
    ),
    rule("11 bbb rrr", ({ b, r }) => modify(`SET ${b},`, r, (old) => result.set(old.or(1 << b)))),
  ];
}

function testBit(isolated: Expression, sourceOfYX: Expression): Effect {
  return setFlags(
    flagsOf(isolated).and(SIGN_ZERO_PARITY),
    sourceOfYX.and(YX),
    carry,
    Flag.halfCarry,
  );
}
