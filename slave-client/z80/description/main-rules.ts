// The opcodes without a prefix. With other operands, the same rules describe the DD and FD pages.
import {
  ACCUMULATOR_OPERATIONS,
  addWord,
  complement,
  complementCarry,
  decimalAdjust,
  rotateAccumulator,
  setCarry,
  SHIFTS,
  stepByte,
} from "./arithmetic.ts";
import { call, jump, pop, push, returnToCaller, topOfStack } from "./control-flow.ts";
import {
  BYTE,
  byteAt,
  input,
  output,
  pause,
  spend,
  temporary,
  when,
  WORD,
  wordAt,
} from "./language.ts";
import type { Effect, Expression, Place } from "./language.ts";
import { CONDITIONS, plainOperands } from "./operands.ts";
import type { Operands } from "./operands.ts";
import { e, n, nn, pick, rule } from "./page.ts";
import type { Description, Rule } from "./page.ts";
import {
  A,
  AF,
  aftermath,
  Aftermath,
  alternateAF,
  alternateBC,
  alternateDE,
  alternateHL,
  B,
  BC,
  DE,
  halted,
  HL,
  IFF1,
  IFF2,
  interruptLine,
  PC,
  SP,
  WZ,
} from "./state.ts";

export function mainRules(operands: Operands): Rule[] {
  return [
    // HALT comes first: it has the place of LD (HL),(HL).
    ...CPU_CONTROL,
    ...byteLoads(operands),
    ...wordLoads(operands),
    ...exchanges(operands),
    ...arithmetic(operands),
    ...jumps(operands),
    ...CALLS_AND_RETURNS,
    ...INPUT_AND_OUTPUT,
  ];
}

export function load(
  target: Place,
  source: Place,
  tStates: number,
  also: Effect = [],
): Description {
  return {
    mnemonic: `LD ${target.name},${source.name}`,
    tStates,
    effect: [target.set(source), also],
  };
}

const CPU_CONTROL = [
  rule("00 000 000", () => ({ mnemonic: "NOP", tStates: 4, effect: [] })),
  rule("01 110 110", () => ({ mnemonic: "HALT", tStates: 4, effect: [halted.set(1), pause] })),
  rule("11 110 011", () => ({ mnemonic: "DI", tStates: 4, effect: [IFF1.set(0), IFF2.set(0)] })),
  rule("11 111 011", () => ({
    mnemonic: "EI",
    tStates: 4,
    effect: [
      IFF1.set(1),
      IFF2.set(1),
      aftermath.set(Aftermath.enabledInterrupts),
      when(interruptLine, pause),
    ],
  })),
];

function latchAfterSendingA(address: Expression): Effect {
  return WZ.set(A.shiftLeft(8).or(address.plus(1).and(BYTE)));
}

function loadA(address: Place, tStates: number): Description {
  return load(A, byteAt(address), tStates, WZ.set(address.plus(1)));
}

function storeA(address: Place, tStates: number): Description {
  return load(byteAt(address), A, tStates, latchAfterSendingA(address));
}

function byteLoads({ bytes, pairs, memory }: Operands): Rule[] {
  return [
    // Beside (IX+d), H and L are themselves and not the halves of IX.
    rule("01 110 sss", ({ s }) => load(memory, pick(plainOperands.bytes, s), 7)),
    rule("01 ttt 110", ({ t }) => load(pick(plainOperands.bytes, t), memory, 7)),
    rule("01 ttt sss", ({ t, s }) => load(pick(bytes, t), pick(bytes, s), 4)),
    rule("00 110 110", () => load(memory, n, 10)),
    rule("00 ttt 110", ({ t }) => load(pick(bytes, t), n, 7)),
    rule("00 0p0 010", ({ p }) => storeA(pick(pairs, p), 7)),
    rule("00 0p1 010", ({ p }) => loadA(pick(pairs, p), 7)),
    rule("00 110 010", () => storeA(nn, 13)),
    rule("00 111 010", () => loadA(nn, 13)),
  ];
}

function wordLoads({ hl, pairs, stackPairs }: Operands): Rule[] {
  return [
    rule("00 pp0 001", ({ p }) => load(pick(pairs, p), nn, 10)),
    rule("00 100 010", () => load(wordAt(nn), hl, 16, WZ.set(nn.plus(1)))),
    rule("00 101 010", () => load(hl, wordAt(nn), 16, WZ.set(nn.plus(1)))),
    rule("11 111 001", () => load(SP, hl, 6)),
    rule("11 pp0 101", ({ p }) => {
      const pair = pick(stackPairs, p);
      return { mnemonic: `PUSH ${pair.name}`, tStates: 11, effect: push(pair) };
    }),
    rule("11 pp0 001", ({ p }) => {
      const pair = pick(stackPairs, p);
      return { mnemonic: `POP ${pair.name}`, tStates: 10, effect: pop(pair) };
    }),
  ];
}

const held = temporary("held", WORD);

function swap(first: Place, second: Place): Effect {
  return [held.set(first), first.set(second), second.set(held)];
}

function exchanges({ hl }: Operands): Rule[] {
  return [
    rule("00 001 000", () => ({
      mnemonic: "EX AF,AF'",
      tStates: 4,
      effect: swap(AF, alternateAF),
    })),
    rule("11 101 011", () => ({ mnemonic: "EX DE,HL", tStates: 4, effect: swap(DE, HL) })),
    rule("11 011 001", () => ({
      mnemonic: "EXX",
      tStates: 4,
      effect: [swap(BC, alternateBC), swap(DE, alternateDE), swap(HL, alternateHL)],
    })),
    rule("11 100 011", () => ({
      mnemonic: `EX (SP),${hl.name}`,
      tStates: 19,
      effect: [swap(topOfStack, hl), WZ.set(hl)],
    })),
  ];
}

const STEPS = [
  { name: "INC", direction: "plus" },
  { name: "DEC", direction: "minus" },
] as const;

function accumulatorOperation(field: number, source: Place, tStates: number): Description {
  const operation = pick(ACCUMULATOR_OPERATIONS, field);
  return { mnemonic: operation.opening + source.name, tStates, effect: operation.apply(source) };
}

function arithmetic({ hl, memory, bytes, pairs }: Operands): Rule[] {
  return [
    rule("10 ooo 110", ({ o }) => accumulatorOperation(o, memory, 7)),
    rule("10 ooo sss", ({ o, s }) => accumulatorOperation(o, pick(bytes, s), 4)),
    rule("11 ooo 110", ({ o }) => accumulatorOperation(o, n, 7)),
    rule("00 ttt 10s", ({ t, s }) => {
      const { name, direction } = pick(STEPS, s);
      const target = pick(bytes, t);
      const tStates = target === memory ? 11 : 4;
      return { mnemonic: `${name} ${target.name}`, tStates, effect: stepByte(target, direction) };
    }),
    rule("00 pps 011", ({ p, s }) => {
      const { name, direction } = pick(STEPS, s);
      const pair = pick(pairs, p);
      return { mnemonic: `${name} ${pair.name}`, tStates: 6, effect: pair.set(pair[direction](1)) };
    }),
    rule("00 pp1 001", ({ p }) => {
      const pair = pick(pairs, p);
      return { mnemonic: `ADD ${hl.name},${pair.name}`, tStates: 11, effect: addWord(hl, pair) };
    }),
    rule("00 0ss 111", ({ s }) => {
      const shift = pick(SHIFTS, s);
      return { mnemonic: `${shift.name}A`, tStates: 4, effect: rotateAccumulator(shift) };
    }),
    rule("00 100 111", () => ({ mnemonic: "DAA", tStates: 4, effect: decimalAdjust })),
    rule("00 101 111", () => ({ mnemonic: "CPL", tStates: 4, effect: complement })),
    rule("00 110 111", () => ({ mnemonic: "SCF", tStates: 4, effect: setCarry })),
    rule("00 111 111", () => ({ mnemonic: "CCF", tStates: 4, effect: complementCarry })),
  ];
}

function jumps({ hl }: Operands): Rule[] {
  const jumpRelative = jump(PC.plus(e));
  return [
    rule("11 000 011", () => ({ mnemonic: "JP {nn}", tStates: 10, effect: jump(nn) })),
    rule("11 ccc 010", ({ c }) => {
      const { name, holds } = pick(CONDITIONS, c);
      return {
        mnemonic: `JP ${name},{nn}`,
        tStates: 10,
        effect: [WZ.set(nn), when(holds, PC.set(nn))],
      };
    }),
    rule("11 101 001", () => ({ mnemonic: `JP (${hl.name})`, tStates: 4, effect: PC.set(hl) })),
    rule("00 011 000", () => ({ mnemonic: "JR {e}", tStates: 12, effect: jumpRelative })),
    rule("00 1cc 000", ({ c }) => {
      const { name, holds } = pick(CONDITIONS, c);
      return {
        mnemonic: `JR ${name},{e}`,
        tStates: 7,
        effect: when(holds, spend(5), jumpRelative),
      };
    }),
    rule("00 010 000", () => ({
      mnemonic: "DJNZ {e}",
      tStates: 8,
      effect: [B.set(B.minus(1)), when(B, spend(5), jumpRelative)],
    })),
  ];
}

const RESTART_SPACING = 8;

const CALLS_AND_RETURNS = [
  rule("11 001 101", () => ({ mnemonic: "CALL {nn}", tStates: 17, effect: call(nn) })),
  rule("11 ccc 100", ({ c }) => {
    const { name, holds } = pick(CONDITIONS, c);
    return {
      mnemonic: `CALL ${name},{nn}`,
      tStates: 10,
      effect: [WZ.set(nn), when(holds, spend(7), call(nn))],
    };
  }),
  rule("11 001 001", () => ({ mnemonic: "RET", tStates: 10, effect: returnToCaller })),
  rule("11 ccc 000", ({ c }) => {
    const { name, holds } = pick(CONDITIONS, c);
    return { mnemonic: `RET ${name}`, tStates: 5, effect: when(holds, spend(6), returnToCaller) };
  }),
  rule("11 rrr 111", ({ r }) => {
    const address = r * RESTART_SPACING;
    const digits = address.toString(16).padStart(2, "0");
    return { mnemonic: `RST ${digits}H`, tStates: 11, effect: call(address) };
  }),
];

const immediatePort = A.shiftLeft(8).or(n);

const INPUT_AND_OUTPUT = [
  rule("11 011 011", () => ({
    mnemonic: "IN A,({n})",
    tStates: 11,
    effect: [WZ.set(immediatePort.plus(1)), input(A, immediatePort)],
  })),
  rule("11 010 011", () => ({
    mnemonic: "OUT ({n}),A",
    tStates: 11,
    effect: [latchAfterSendingA(n), output(immediatePort, A)],
  })),
];
