// The page after ED.
import { Flag } from "../cpu.ts";
import { carry, flagIf, negate, setFlags, signZeroYX, sumWordWithCarry } from "./arithmetic.ts";
import { BLOCK_RULE } from "./block-rules.ts";
import { returnToCaller } from "./control-flow.ts";
import { BYTE, flagsOf, input, output, pause, temporary, when, wordAt } from "./language.ts";
import type { Effect, Expression, Place, Value } from "./language.ts";
import { load } from "./main-rules.ts";
import { plainOperands } from "./operands.ts";
import { nn, pick, rule } from "./page.ts";
import type { Description, Rule } from "./page.ts";
import {
  A,
  aftermath,
  Aftermath,
  BC,
  F,
  HL,
  I,
  IFF1,
  IFF2,
  interruptLine,
  interruptMode,
  R,
  trapped,
  WZ,
} from "./state.ts";

const { bytes, pairs, memory } = plainOperands;

const INTERRUPT_MODES = [0, 0, 1, 2];
const LOW_DIGIT = 0x0f;
const HIGH_DIGIT = 0xf0;

const data = temporary("data", BYTE);

function receive(mnemonic: string, keep: Effect): Description {
  const effect = [WZ.set(BC.plus(1)), input(data, BC), keep, setFlags(flagsOf(data), carry)];
  return { mnemonic, tStates: 12, effect };
}

function send(mnemonic: string, value: Value): Description {
  return { mnemonic, tStates: 12, effect: [WZ.set(BC.plus(1)), output(BC, value)] };
}

function loadAFromSpecial(source: Place): Description {
  return load(A, source, 9, [
    setFlags(signZeroYX(A), flagIf(IFF2, Flag.parity), carry),
    aftermath.set(F.or(Aftermath.copiedIff2)),
  ]);
}

function returnFromInterrupt(mnemonic: string): Description {
  const effect = [
    aftermath.set(flagIf(IFF1.xor(IFF2), Aftermath.restoredInterrupts)),
    IFF1.set(IFF2),
    returnToCaller,
    when(interruptLine, pause),
  ];
  return { mnemonic, tStates: 14, effect };
}

/** Both results are in terms of `data`, the byte that was at (HL). */
function rotateDigits(mnemonic: string, toMemory: Expression, toA: Expression): Description {
  const effect = [
    data.set(memory),
    memory.set(toMemory),
    A.set(A.and(HIGH_DIGIT).or(toA)),
    WZ.set(HL.plus(1)),
    setFlags(flagsOf(A), carry),
  ];
  return { mnemonic, tStates: 18, effect };
}

export const EXTENDED_RULES: readonly Rule[] = [
  rule("01 110 000", () => receive("IN F,(C)", [])),
  rule("01 ttt 000", ({ t }) => {
    const target = pick(bytes, t);
    return receive(`IN ${target.name},(C)`, target.set(data));
  }),
  rule("01 110 001", () => send("OUT (C),0", 0)),
  rule("01 sss 001", ({ s }) => {
    const source = pick(bytes, s);
    return send(`OUT (C),${source.name}`, source);
  }),

  rule("01 pp0 010", ({ p }) => {
    const pair = pick(pairs, p);
    return {
      mnemonic: `SBC HL,${pair.name}`,
      tStates: 15,
      effect: sumWordWithCarry("minus", pair),
    };
  }),
  rule("01 pp1 010", ({ p }) => {
    const pair = pick(pairs, p);
    return { mnemonic: `ADC HL,${pair.name}`, tStates: 15, effect: sumWordWithCarry("plus", pair) };
  }),
  rule("01 ... 100", () => ({ mnemonic: "NEG", tStates: 8, effect: negate })),
  rule("01 100 111", () =>
    rotateDigits("RRD", A.shiftLeft(4).or(data.shiftRight(4)), data.and(LOW_DIGIT)),
  ),
  rule("01 101 111", () =>
    rotateDigits("RLD", data.shiftLeft(4).or(A.and(LOW_DIGIT)), data.shiftRight(4)),
  ),

  rule("01 pp0 011", ({ p }) => load(wordAt(nn), pick(pairs, p), 20, WZ.set(nn.plus(1)))),
  rule("01 pp1 011", ({ p }) => load(pick(pairs, p), wordAt(nn), 20, WZ.set(nn.plus(1)))),
  rule("01 00r 111", ({ r }) => load(pick([I, R], r), A, 9)),
  rule("01 01r 111", ({ r }) => loadAFromSpecial(pick([I, R], r))),

  rule("01 001 101", () => returnFromInterrupt("RETI")),
  rule("01 ... 101", () => returnFromInterrupt("RETN")),
  rule("01 .mm 110", ({ m }) => {
    const mode = pick(INTERRUPT_MODES, m);
    return { mnemonic: `IM ${mode}`, tStates: 8, effect: interruptMode.set(mode) };
  }),

  BLOCK_RULE,

  // Ours: the way from Z80 code into firmware. To the chip it is one of the no-ops below.
  rule("11 111 110", () => ({ mnemonic: "TRAP", tStates: 8, effect: [trapped.set(1), pause] })),
  rule(".. ... ...", () => ({ mnemonic: "NOP", tStates: 8, effect: [] })),
];
