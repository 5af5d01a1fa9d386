// Turns statements of the description language into the code of one WebAssembly function.
import { flatten } from "../description/language.ts";
import type { Cell, Effect, Statement, Tree, Variable } from "../description/language.ts";
import { XY } from "../description/state.ts";
import { ByteWriter, Op } from "./binary-format.ts";
import type { DefinedFunction, ImportedFunction } from "./binary-format.ts";
import { addressOf, FLAG_TABLE_START, remaining, unspent } from "./layout.ts";

const READ_PORT = { module: "ports", name: "read", parameters: 1, results: 1 };
const WRITE_PORT = { module: "ports", name: "write", parameters: 2, results: 0 };
export const IMPORTS: readonly ImportedFunction[] = [READ_PORT, WRITE_PORT];

export const indexAddress: Variable = {
  kind: "variable",
  name: "indexAddress",
  lifetime: "temporary",
};

const pauseEffect = flatten([unspent.set(remaining), remaining.set(0)]);

export class FunctionCompiler {
  readonly code = new ByteWriter();
  private readonly locals = new Map<Variable, number>();
  private readonly parameterCount: number;
  private readonly cached: readonly Variable[];

  /**
   * The `cached` state is kept in locals, and the rest in memory. XY is the word that the
   * temporary `indexAddress` points to.
   */
  constructor(parameters: readonly Variable[], cached: readonly Cell[]) {
    this.parameterCount = parameters.length;
    this.cached = cached.map((cell) => cell.variable);
    for (const variable of [...parameters, ...this.cached]) {
      this.locals.set(variable, this.locals.size);
    }
  }

  finish(): DefinedFunction {
    const parameters = this.parameterCount;
    return { parameters, results: 0, locals: this.locals.size - parameters, code: this.code.bytes };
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

  /** Its arguments are on the stack. The callee sees all state in memory, and may change it. */
  call(functionIndex: number): void {
    this.saveCache();
    this.code.indexed(Op.call, functionIndex);
    this.loadCache();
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

  private statement(statement: Statement): void {
    switch (statement.kind) {
      case "assign":
        this.beginAssignment(statement.target);
        this.expression(statement.value);
        return this.endAssignment(statement.target);
      case "store":
        this.expression(statement.address);
        this.expression(statement.value);
        return this.code.access(Op.store8, 0);
      case "input":
        this.beginAssignment(statement.target);
        this.expression(statement.port);
        this.call(IMPORTS.indexOf(READ_PORT));
        return this.endAssignment(statement.target);
      case "output":
        this.expression(statement.port);
        this.expression(statement.value);
        return this.call(IMPORTS.indexOf(WRITE_PORT));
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
      this.read(indexAddress);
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
