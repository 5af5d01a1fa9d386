// The language in which instructions are described. Its functions compute nothing: they build
// trees of 32-bit integer expressions and statements, for an engine to turn into code.

export const BYTE = 0xff;
export const WORD = 0xffff;
export const ALL_BITS = -1;

/** Comparisons are unsigned and give 0 or 1. */
export type Operator =
  | "plus"
  | "minus"
  | "and"
  | "or"
  | "xor"
  | "shiftLeft"
  | "shiftRight"
  | "equals"
  | "differsFrom"
  | "exceeds";

export interface Variable {
  readonly kind: "variable";
  readonly name: string;
  /** `state` outlives an instruction; `temporary` does not. */
  readonly lifetime: "state" | "temporary";
}

export type Tree =
  | Variable
  | { kind: "constant"; value: number }
  | { kind: "operation"; operator: Operator; left: Tree; right: Tree }
  | { kind: "choice"; condition: Tree; ifTrue: Tree; ifFalse: Tree }
  | { kind: "load"; address: Tree }
  /** The S, Z, Y, X and parity flags of a byte. */
  | { kind: "flagsOf"; byte: Tree };

export type Statement =
  | { kind: "assign"; target: Variable; value: Tree }
  | { kind: "store"; address: Tree; value: Tree }
  | { kind: "input"; target: Variable; port: Tree }
  | { kind: "output"; port: Tree; value: Tree }
  | { kind: "when"; condition: Tree; body: Statement[] }
  | { kind: "spend"; tStates: number }
  /** The engine must return to its caller when this instruction ends. */
  | { kind: "pause" };

/** Statements in order, nested in any way that reads well. */
export type Effect = Statement | readonly Effect[];

export type Value = Expression | number;

export class Expression {
  readonly tree: Tree;
  /** The bits that can ever be set, which spares most masking. */
  readonly possibleBits: number;

  constructor(tree: Tree, possibleBits: number) {
    this.tree = tree;
    this.possibleBits = possibleBits;
  }

  plus(other: Value): Expression {
    return this.combine("plus", other, ALL_BITS);
  }

  minus(other: Value): Expression {
    return this.combine("minus", other, ALL_BITS);
  }

  and(other: Value): Expression {
    const possibleBits = this.possibleBits & possibleBitsOf(other);
    const changesNothing = typeof other === "number" && possibleBits === this.possibleBits;
    return changesNothing ? this : this.combine("and", other, possibleBits);
  }

  or(other: Value): Expression {
    return this.combine("or", other, this.possibleBits | possibleBitsOf(other));
  }

  xor(other: Value): Expression {
    return this.combine("xor", other, this.possibleBits | possibleBitsOf(other));
  }

  shiftLeft(count: number): Expression {
    return this.combine("shiftLeft", count, this.possibleBits << count);
  }

  shiftRight(count: number): Expression {
    return this.combine("shiftRight", count, this.possibleBits >>> count);
  }

  equals(other: Value): Expression {
    return this.combine("equals", other, 1);
  }

  differsFrom(other: Value): Expression {
    return this.combine("differsFrom", other, 1);
  }

  exceeds(other: Value): Expression {
    return this.combine("exceeds", other, 1);
  }

  /** Bit `position` of this value, moved to where the one-bit `mask` has its bit. */
  bitAs(position: number, mask: number): Expression {
    const distance = Math.log2(mask) - position;
    return (distance > 0 ? this.shiftLeft(distance) : this.shiftRight(-distance)).and(mask);
  }

  private combine(operator: Operator, other: Value, possibleBits: number): Expression {
    const right = treeOf(other);
    return new Expression({ kind: "operation", operator, left: this.tree, right }, possibleBits);
  }
}

/** An expression that can also be assigned. A value that is too wide for it is cut. */
export class Place extends Expression {
  /** As it appears in a mnemonic. */
  readonly name: string;
  private readonly write: (value: Expression) => Effect;

  constructor(name: string, read: Expression, write: (value: Expression) => Effect) {
    super(read.tree, read.possibleBits);
    this.name = name;
    this.write = write;
  }

  set(value: Value): Effect {
    return this.write(expressionOf(value).and(this.possibleBits));
  }
}

/** A place that is a whole variable. */
export class Cell extends Place {
  readonly variable: Variable;

  constructor(name: string, lifetime: Variable["lifetime"], possibleBits: number) {
    const target: Variable = { kind: "variable", name, lifetime };
    super(name, new Expression(target, possibleBits), (value) => ({
      kind: "assign",
      target,
      value: value.tree,
    }));
    this.variable = target;
  }
}

function treeOf(value: Value): Tree {
  return typeof value === "number" ? { kind: "constant", value } : value.tree;
}

function possibleBitsOf(value: Value): number {
  return typeof value === "number" ? value : value.possibleBits;
}

export function expressionOf(value: Value): Expression {
  return typeof value === "number" ? new Expression(treeOf(value), value) : value;
}

export function temporary(name: string, possibleBits = ALL_BITS): Cell {
  return new Cell(name, "temporary", possibleBits);
}

export function choose(condition: Expression, ifTrue: Value, ifFalse: Value): Expression {
  return new Expression(
    { kind: "choice", condition: condition.tree, ifTrue: treeOf(ifTrue), ifFalse: treeOf(ifFalse) },
    possibleBitsOf(ifTrue) | possibleBitsOf(ifFalse),
  );
}

/** The bitwise OR of all its arguments. */
export function union(first: Expression, ...others: Value[]): Expression {
  return others.reduce<Expression>((all, other) => all.or(other), first);
}

export function flagsOf(byte: Expression): Expression {
  return new Expression({ kind: "flagsOf", byte: byte.and(BYTE).tree }, BYTE);
}

export function byteAt(location: Expression, name = `(${nameOf(location)})`): Place {
  const address = location.and(WORD).tree;
  const load = new Expression({ kind: "load", address }, BYTE);
  return new Place(name, load, (value) => ({ kind: "store", address, value: value.tree }));
}

export function wordAt(location: Expression): Place {
  return joined(`(${nameOf(location)})`, byteAt(location.plus(1)), byteAt(location));
}

function nameOf(expression: Expression): string {
  return expression instanceof Place ? expression.name : "address";
}

export function highHalf(name: string, pair: Place): Place {
  return new Place(name, pair.shiftRight(8), (value) =>
    pair.set(value.shiftLeft(8).or(pair.and(BYTE))),
  );
}

export function lowHalf(name: string, pair: Place): Place {
  return new Place(name, pair.and(BYTE), (value) => pair.set(pair.and(BYTE << 8).or(value)));
}

const wordToSplit = temporary("wordToSplit", WORD);

/** Two bytes seen as a word. */
export function joined(name: string, high: Place, low: Place): Place {
  return new Place(name, high.shiftLeft(8).or(low), (value) => [
    wordToSplit.set(value),
    low.set(wordToSplit),
    high.set(wordToSplit.shiftRight(8)),
  ]);
}

export function input(target: Cell, port: Expression): Statement {
  return { kind: "input", target: target.variable, port: port.tree };
}

export function output(port: Expression, value: Value): Statement {
  return { kind: "output", port: port.tree, value: treeOf(value) };
}

/** Runs `body` when `condition` is not zero. */
export function when(condition: Expression, ...body: Effect[]): Statement {
  return { kind: "when", condition: condition.tree, body: flatten(body) };
}

export function spend(tStates: number): Statement {
  return { kind: "spend", tStates };
}

export const pause: Statement = { kind: "pause" };

export function flatten(effect: Effect, statements: Statement[] = []): Statement[] {
  if ("kind" in effect) {
    statements.push(effect);
  } else {
    effect.forEach((part) => flatten(part, statements));
  }
  return statements;
}

/** Whether any of the statements passes `test`, the bodies of conditions included. */
export function contains(
  statements: readonly Statement[],
  test: (statement: Statement) => boolean,
): boolean {
  return statements.some(
    (statement) => test(statement) || (statement.kind === "when" && contains(statement.body, test)),
  );
}

export function assigns(statements: readonly Statement[], { variable }: Cell): boolean {
  return contains(statements, (each) => each.kind === "assign" && each.target === variable);
}
