// Turns a region into one WebAssembly function, with the registers in locals:
//
//   loop dispatch:  leave unless the budget has headroom, then go to PC's label or else leave
//     label 0:  steps
//     label 1:  steps ...
//
// A jump forwards is a branch, and a jump to its own label a loop. Any other goes through the
// dispatch. The function never spends a budget before its last instruction: it leaves early, and the
// interpreter finds the exact end.
import { assigns, temporary } from "../description/language.ts";
import type { Statement, Tree, Variable } from "../description/language.ts";
import { A, aftermath, BC, DE, F, fetchCount, HL, PC, SP, WZ } from "../description/state.ts";
import { Op } from "../wasm/binary-format.ts";
import { arrivalOffset, FunctionCompiler, indexAddress } from "../wasm/function-compiler.ts";
import { addressOf, ARRIVALS_START, Mark, remaining } from "../wasm/layout.ts";
import { runsInto } from "./region.ts";
import type { Plan } from "./region.ts";
import { constantValue, knownValues } from "./step.ts";
import type { Step } from "./step.ts";

const CACHED = [PC, remaining, fetchCount, A, F, BC, DE, HL, SP, WZ, aftermath];
/** No instruction stores more than a word. */
const STORE_ADDRESSES = [temporary("firstStore"), temporary("secondStore")];

/** What a branch can name. A number is the address of a label further on. */
type Scope = number | "exit" | "dispatch" | "own label" | "condition";

/** `marks` must already show the region's bytes. */
export function compileRegion(plan: Plan, marks: Uint8Array): Uint8Array {
  return new RegionCompiler(plan, marks).compile();
}

class RegionCompiler extends FunctionCompiler {
  readonly #plan: Plan;
  readonly #marks: Uint8Array;
  readonly #scopes: Scope[] = [];
  #ownLabel: number | undefined;
  /** Counted here, and settled only where control leaves a straight line. */
  #owed = { tStates: 0, fetches: 0 };
  #known = new Map<Variable, number>();
  /** The addresses of the present instruction's stores that could hit translated code. */
  #stores: Tree[] = [];

  constructor(plan: Plan, marks: Uint8Array) {
    super([], CACHED);
    this.#plan = plan;
    this.#marks = marks;
  }

  compile(): Uint8Array {
    const { steps, labels } = this.#plan;
    this.loadCache();
    this.#open(Op.block, "exit");
    this.#open(Op.loop, "dispatch");
    this.#dispatch();
    steps.forEach((step, index) => {
      if (labels.has(step.address)) {
        this.#startLabel(step.address);
      }
      this.#step(step);
      if (step.jumps !== "always" && !runsInto(step, steps[index + 1])) {
        this.#goTo(step.next);
      }
    });
    while (this.#scopes.length > 0) {
      this.#close();
    }
    this.saveCache();
    return this.finish();
  }

  override spend(tStates: number): void {
    this.#owed.tStates += tStates;
  }

  protected override store(address: Tree, value: Tree): void {
    const holder = STORE_ADDRESSES[this.#stores.length]!;
    this.assign(holder, () => this.expression(address));
    this.expression(holder.tree);
    this.expression(value);
    this.code.access(Op.store8, 0);
    const fixedAddress = constantValue(address, this.#known);
    if (fixedAddress === undefined || this.#marks[fixedAddress] === Mark.translated) {
      this.#stores.push(holder.tree);
    }
  }

  #dispatch(): void {
    const { code } = this;
    const addresses = [...this.#plan.labels.keys()];
    this.#exitWithoutHeadroom();
    addresses.toReversed().forEach((address) => this.#open(Op.block, address));
    this.expression(arrivalOffset);
    code.access(Op.load32, ARRIVALS_START);
    // The complement of a count is beyond every label.
    code.constant(~0);
    code.byte(Op.xor);
    code.indexed(Op.branchTable, addresses.length);
    addresses.forEach((_, label) => code.unsigned(label));
    code.unsigned(this.#depthOf("exit"));
  }

  #startLabel(address: number): void {
    this.#settle();
    if (this.#ownLabel !== undefined) {
      this.#close();
    }
    this.#close();
    const loops = this.#plan.steps.some(
      (step) => step.target === address && step.address >= address,
    );
    this.#open(loops ? Op.loop : Op.block, "own label");
    this.#ownLabel = address;
  }

  #step(step: Step): void {
    const { instruction, immediates, index } = step;
    const { effect } = instruction;
    this.#known = knownValues(step);
    this.#owed.tStates += instruction.tStates;
    this.#owed.fetches += step.fetches;
    this.effect([
      PC.set(step.next),
      [...immediates].map(([cell, value]) => cell.set(value)),
      index ? indexAddress.set(addressOf(index.variable)) : [],
    ]);
    effect.forEach((statement, position) => {
      if (statement.kind === "when" && assigns(statement.body, PC)) {
        this.expression(statement.condition);
        this.#branchOff(() => this.#jump([...statement.body, ...effect.slice(position + 1)], step));
      } else {
        this.statements([statement]);
      }
    });
    if (step.jumps === "always") {
      this.#jump([], step);
    } else {
      this.#exitIfCodeChanged();
    }
  }

  #jump(restOfInstruction: readonly Statement[], { target }: Step): void {
    this.statements(restOfInstruction);
    this.#exitIfCodeChanged();
    this.#goTo(target);
  }

  /** PC is already set. */
  #goTo(target: number | undefined): void {
    this.#settle();
    let scope: Scope = "dispatch";
    if (target !== undefined && target === this.#ownLabel) {
      this.#exitWithoutHeadroom();
      scope = "own label";
    } else if (target !== undefined && this.#scopes.includes(target)) {
      scope = target;
    } else if (target !== undefined && !this.#plan.labels.has(target)) {
      scope = "exit";
    }
    this.code.indexed(Op.branch, this.#depthOf(scope));
  }

  #exitWithoutHeadroom(): void {
    this.code.constant(this.#plan.headroom + 1);
    this.expression(remaining.tree);
    this.code.byte(Op.signedExceeds);
    this.code.indexed(Op.branchIf, this.#depthOf("exit"));
  }

  #exitIfCodeChanged(): void {
    const stores = this.#stores.splice(0);
    if (stores.length === 0) {
      return;
    }
    stores.forEach((address) => this.isTranslated(address));
    stores.slice(1).forEach(() => this.code.byte(Op.or));
    this.#branchOff(() => {
      stores.forEach((address) => this.noteStore(address));
      this.#settle();
      this.code.indexed(Op.branch, this.#depthOf("exit"));
    });
  }

  /** If the value on the stack is not zero, takes a path that does not come back. */
  #branchOff(writePath: () => void): void {
    const owed = { ...this.#owed };
    const stores = [...this.#stores];
    this.#open(Op.if, "condition");
    writePath();
    this.#close();
    this.#owed = owed;
    this.#stores = stores;
  }

  #settle(): void {
    const { tStates, fetches } = this.#owed;
    if (tStates > 0) {
      super.spend(tStates);
      this.effect(fetchCount.set(fetchCount.plus(fetches)));
    }
    this.#owed = { tStates: 0, fetches: 0 };
  }

  #open(op: number, scope: Scope): void {
    this.code.open(op);
    this.#scopes.push(scope);
  }

  #close(): void {
    this.code.byte(Op.end);
    this.#scopes.pop();
  }

  #depthOf(scope: Scope): number {
    return this.#scopes.length - 1 - this.#scopes.lastIndexOf(scope);
  }
}
