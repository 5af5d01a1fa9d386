// Turns statements of the description language into the code of one WebAssembly function.
import { flatten, temporary } from "../description/language.ts";
import type { Cell, Effect, Statement, Tree, Variable } from "../description/language.ts";
import { PC, XY } from "../description/state.ts";
import { ByteWriter, encodeModule, Op } from "./binary-format.ts";
import type { ImportedFunction } from "./binary-format.ts";
import {
  addressOf,
  ARRIVAL_SHIFT,
  codeChanged,
  FLAG_TABLE_START,
  Mark,
  MARKS_START,
  MEMORY_PAGES,
  remaining,
  unspent,
} from "./layout.ts";

const READ_PORT = { name: "readPort", parameters: 1, results: 1 };
const WRITE_PORT = { name: "writePort", parameters: 2, results: 0 };
/** Holds the place in the table of a page that is not compiled yet, and so has a page's type. */
const LOAD_PAGE = { name: "loadPage", parameters: 2, results: 0 };
const IMPORTS: readonly ImportedFunction[] = [READ_PORT, WRITE_PORT, LOAD_PAGE];
const ONLY_TABLE = 0;

/** Where IX or IY is kept, whichever XY stands for. */
export const indexAddress = temporary("indexAddress");
export const arrivalOffset = PC.shiftLeft(ARRIVAL_SHIFT).tree;

const storeAddress = temporary("storeAddress");
const pauseEffect = flatten([unspent.set(remaining), remaining.set(0)]);
const noteCodeChanged = flatten(codeChanged.set(1));

export class FunctionCompiler {
  readonly code = new ByteWriter();
  private readonly locals = new Map<Variable, number>();
  private readonly parameterCount: number;
  private readonly cached: readonly Variable[];

  /** The `cached` state is kept in locals, and the rest in memory. */
  constructor(parameters: readonly Variable[], cached: readonly Cell[]) {
    this.parameterCount = parameters.length;
    this.cached = cached.map((cell) => cell.variable);
    for (const variable of [...parameters, ...this.cached]) {
      this.locals.set(variable, this.locals.size);
    }
  }

  /** A module that exports this function as `run`. */
  finish(): Uint8Array {
    const parameters = this.parameterCount;
    const locals = this.locals.size - parameters;
    const definition = { parameters, results: 0, locals, code: this.code.bytes };
    return encodeModule(IMPORTS, definition, MEMORY_PAGES);
  }

  effect(effect: Effect): void {
    this.statements(flatten(effect));
  }

  statements(statements: readonly Statement[]): void {
    for (const statement of statements) {
      this.statement(statement);
    }
  }

  /** Leaves the value on the stack. */
  expression(tree: Tree): void {
    switch (tree.kind) {
      case "constant":
        return this.code.constant(tree.value);
      case "variable":
        return this.read(tree);
      case "operation":
        this.expression(tree.left);
        this.expression(tree.right);
        return this.code.byte(Op[tree.operator]);
      case "choice":
        this.expression(tree.ifTrue);
        this.expression(tree.ifFalse);
        this.expression(tree.condition);
        return this.code.byte(Op.select);
      case "load":
        this.expression(tree.address);
        return this.code.access(Op.load8, 0);
      case "flagsOf":
        this.expression(tree.byte);
        return this.code.access(Op.load8, FLAG_TABLE_START);
    }
  }

  /** The index address is on the stack. The page sees all state in memory, and may change it. */
  callPage(slot: number): void {
    this.saveCache();
    // The slot is both the last argument and the place in the table.
    this.code.constant(slot);
    this.code.constant(slot);
    this.code.indexed(Op.callIndirect, IMPORTS.indexOf(LOAD_PAGE));
    this.code.byte(ONLY_TABLE);
    this.loadCache();
  }

  /** Sets `target` to what `pushValue` leaves on the stack. */
  assign(target: Cell, pushValue: () => void): void {
    this.beginAssignment(target.variable);
    pushValue();
    this.endAssignment(target.variable);
  }

  loadCache(): void {
    for (const variable of this.cached) {
      this.pushAddress(variable);
      this.code.access(Op.load32, addressOf(variable));
      this.endAssignment(variable);
    }
  }

  saveCache(): void {
    for (const variable of this.cached) {
      this.pushAddress(variable);
      this.read(variable);
      this.code.access(Op.store32, addressOf(variable));
    }
  }

  spend(tStates: number): void {
    this.beginAssignment(remaining.variable);
    this.read(remaining.variable);
    this.code.constant(tStates);
    this.code.byte(Op.minus);
    this.endAssignment(remaining.variable);
  }

  protected store(address: Tree, value: Tree): void {
    this.assign(storeAddress, () => this.expression(address));
    this.expression(storeAddress.tree);
    this.expression(value);
    this.code.access(Op.store8, 0);
    this.noteStore(storeAddress.tree);
  }

  /** Leaves 1 on the stack if the byte at `address` is translated, or else 0. */
  protected isTranslated(address: Tree): void {
    this.expression(address);
    this.code.access(Op.load8, MARKS_START);
    this.code.constant(Mark.translated);
    this.code.byte(Op.and);
  }

  protected noteStore(address: Tree): void {
    this.isTranslated(address);
    this.code.open(Op.if);
    this.expression(address);
    this.code.constant(Mark.rewritten);
    this.code.access(Op.store8, MARKS_START);
    this.statements(noteCodeChanged);
    this.code.byte(Op.end);
  }

  private call(imported: ImportedFunction): void {
    this.saveCache();
    this.code.indexed(Op.call, IMPORTS.indexOf(imported));
    this.loadCache();
  }

  protected statement(statement: Statement): void {
    switch (statement.kind) {
      case "assign":
        this.beginAssignment(statement.target);
        this.expression(statement.value);
        return this.endAssignment(statement.target);
      case "store":
        return this.store(statement.address, statement.value);
      case "input":
        this.beginAssignment(statement.target);
        this.expression(statement.port);
        this.call(READ_PORT);
        return this.endAssignment(statement.target);
      case "output":
        this.expression(statement.port);
        this.expression(statement.value);
        return this.call(WRITE_PORT);
      case "when":
        this.expression(statement.condition);
        this.code.open(Op.if);
        this.statements(statement.body);
        return this.code.byte(Op.end);
      case "spend":
        return this.spend(statement.tStates);
      case "pause":
        return this.statements(pauseEffect);
    }
  }

  private read(variable: Variable): void {
    const local = this.localOf(variable);
    if (local === undefined) {
      this.pushAddress(variable);
      this.code.access(Op.load32, offsetOf(variable));
    } else {
      this.code.indexed(Op.getLocal, local);
    }
  }

  private beginAssignment(variable: Variable): void {
    if (this.localOf(variable) === undefined) {
      this.pushAddress(variable);
    }
  }

  private endAssignment(variable: Variable): void {
    const local = this.localOf(variable);
    if (local === undefined) {
      this.code.access(Op.store32, offsetOf(variable));
    } else {
      this.code.indexed(Op.setLocal, local);
    }
  }

  /** The part of a state variable's address that is not in `offsetOf`. */
  private pushAddress(variable: Variable): void {
    if (variable === XY.variable) {
      this.read(indexAddress.variable);
    } else {
      this.code.constant(0);
    }
  }

  private localOf(variable: Variable): number | undefined {
    if (variable.lifetime === "temporary" && !this.locals.has(variable)) {
      this.locals.set(variable, this.locals.size);
    }
    return this.locals.get(variable);
  }
}

function offsetOf(variable: Variable): number {
  return variable === XY.variable ? 0 : addressOf(variable);
}
