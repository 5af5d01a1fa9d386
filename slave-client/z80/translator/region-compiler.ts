// Turns a region into one WebAssembly function, with the registers in locals:
//
//   loop dispatch:  leave unless the budget has headroom, then go to PC's section or else leave
//     section 0:  steps
//     section 1:  steps ...
//
// A jump forwards is a branch, and a jump to the start of its own section a loop. Any other goes
// through the dispatch. The function never spends a budget before its last instruction: it leaves
// early, and the interpreter finds the exact end.
import { assigns, temporary } from "../description/language.ts";
import type { Statement, Tree, Variable } from "../description/language.ts";
import { A, aftermath, BC, DE, F, fetchCount, HL, PC, SP, WZ } from "../description/state.ts";
import { Op } from "../wasm/binary-format.ts";
import { arrivalOffset, FunctionCompiler, indexAddress } from "../wasm/function-compiler.ts";
import { addressOf, ARRIVALS_START, Mark, remaining } from "../wasm/layout.ts";
import { entriesOf } from "./region.ts";
import type { Plan, Section } from "./region.ts";
import { constantValue, knownValues } from "./step.ts";
import type { Step } from "./step.ts";

const CACHED = [PC, remaining, fetchCount, A, F, BC, DE, HL, SP, WZ, aftermath];
/** No instruction stores more than a word. */
const STORE_ADDRESSES = [temporary("firstStore"), temporary("secondStore")];

/** What a branch can name. A number is the address of a step further on. */
type Scope = number | "exit" | "dispatch" | "section" | "condition";

/** `marks` must already show the region's bytes. */
export function compileRegion(plan: Plan, marks: Uint8Array): Uint8Array {
  return new RegionCompiler(plan, marks).compile();
}

class RegionCompiler extends FunctionCompiler {
  readonly #plan: Plan;
  readonly #marks: Uint8Array;
  readonly #scopes: Scope[] = [];
  readonly #entries: readonly number[];
  #sectionStart = 0;
  /** Counted here, and settled only where control leaves a straight line. */
  #owed = { tStates: 0, fetches: 0 };
  #known = new Map<Variable, number>();
  /** The addresses of the present instruction's stores that could hit translated code. */
  #stores: Tree[] = [];

  constructor(plan: Plan, marks: Uint8Array) {
    super([], CACHED);
    this.#plan = plan;
    this.#marks = marks;
    this.#entries = entriesOf(plan);
  }

  compile(): Uint8Array {
    this.loadCache();
    this.#open(Op.block, "exit");
    this.#open(Op.loop, "dispatch");
    this.#dispatch();
    for (const section of this.#plan.sections) {
      this.#close();
      this.#section(section);
    }
    this.#close();
    this.#close();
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
    const addresses = this.#entries;
    this.#exitWithoutHeadroom();
    addresses.toReversed().forEach((address) => this.#open(Op.block, address));
    this.expression(arrivalOffset);
    code.access(Op.load32, ARRIVALS_START);
    // The complement of a count is beyond every section.
    code.constant(~0);
    code.byte(Op.xor);
    code.indexed(Op.branchTable, addresses.length);
    addresses.forEach((_, label) => code.unsigned(label));
    code.unsigned(this.#depthOf("exit"));
  }

  #section(steps: Section): void {
    const [first, ...others] = steps;
    const targets = new Set(steps.map(({ target }) => target));
    const joins = others.filter(({ address }) => targets.has(address));
    this.#sectionStart = first.address;
    this.#open(targets.has(first.address) ? Op.loop : Op.block, "section");
    joins.toReversed().forEach(({ address }) => this.#open(Op.block, address));
    for (const step of steps) {
      if (joins.includes(step)) {
        this.#settle();
        this.#close();
      }
      this.#step(step);
    }
    const last = steps.at(-1)!;
    if (last.jumps !== "always") {
      this.#goTo(last.next);
    }
    this.#close();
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
    if (target === this.#sectionStart) {
      this.#exitWithoutHeadroom();
      scope = "section";
    } else if (target !== undefined && this.#scopes.includes(target)) {
      scope = target;
    } else if (target !== undefined && !this.#entries.includes(target)) {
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
