// An instruction at a known address: its immediates are constants, and so are most of its targets.
import { decode } from "../description/decoder.ts";
import type { ByteSource, Decoded } from "../description/decoder.ts";
import { assigns, contains, WORD } from "../description/language.ts";
import type { Statement, Tree, Variable } from "../description/language.ts";
import { PC } from "../description/state.ts";

export interface Step extends Decoded {
  /** The address that follows it. */
  readonly next: number;
  readonly jumps: "never" | "sometimes" | "always";
  /** Undefined if it does not jump, or if a register or the stack says where to. */
  readonly target: number | undefined;
  /** With its condition met. */
  readonly mostTStates: number;
}

export function readStep(memory: ByteSource, address: number): Step {
  const decoded = decode(memory, address);
  const { effect, tStates } = decoded.instruction;
  const next = (address + decoded.length) & WORD;
  const conditional = effect.flatMap((each) => (each.kind === "when" ? each.body : []));

  let jumps: Step["jumps"] = "never";
  if (assigns(effect, PC)) {
    jumps = assigns(conditional, PC) ? "sometimes" : "always";
  }
  let target: number | undefined;
  let mostTStates = tStates;
  for (const statement of [...effect, ...conditional]) {
    if (statement.kind === "assign" && statement.target === PC.variable) {
      target = constantValue(statement.value, knownValues(decoded).set(PC.variable, next));
    } else if (statement.kind === "spend") {
      mostTStates += statement.tStates;
    }
  }
  return { ...decoded, next, jumps, target, mostTStates };
}

export function knownValues({ immediates }: Decoded): Map<Variable, number> {
  return new Map([...immediates].map(([cell, value]) => [cell.variable, value]));
}

/** Works out the sums that make addresses. Anything else counts as unknown. */
export function constantValue(tree: Tree, known: Map<Variable, number>): number | undefined {
  if (tree.kind !== "operation") {
    return tree.kind === "constant" ? tree.value : known.get(tree as Variable);
  }
  const left = constantValue(tree.left, known);
  const right = constantValue(tree.right, known);
  if (left === undefined || right === undefined) {
    return undefined;
  }
  switch (tree.operator) {
    case "plus":
      return left + right;
    case "minus":
      return left - right;
    case "and":
      return left & right;
    default:
      return undefined;
  }
}

/** Whatever can end a run is left to the interpreter, and so are LD A,R and LD R,A. */
export function isTranslatable({ instruction }: Step): boolean {
  const leavesCpu = ({ kind }: Statement): boolean => ["input", "output", "pause"].includes(kind);
  const usesRefresh = /[ ,]R\b/.test(instruction.mnemonic);
  return !contains(instruction.effect, leavesCpu) && !usesRefresh && !instruction.givesOpcodeBack;
}

/** After a halt or a trap, the next byte need not be code. */
export function endsBlock({ jumps, instruction }: Step): boolean {
  return jumps !== "never" || instruction.effect.some(({ kind }) => kind === "pause");
}

export function addressesOf({ address, length }: Step): number[] {
  return Array.from({ length }, (_, offset) => (address + offset) & WORD);
}
