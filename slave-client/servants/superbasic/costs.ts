// What each piece of work takes in Level II on a Model I, in T-states, fitted to the times of whole
// statements. Games time themselves by these.
import { Type } from "./values.ts";

export const Cost = {
  statement: 1150,
  /** For each operand that follows an operator, a parenthesis or a keyword. */
  expression: 1000,
  constant: 1000,
  variable: 900,
  /** For each variable or array that a search passes. */
  variablePassed: 120,
  subscript: 1400,
  assignment: 1200,
  lineNumber: 1400,
  jump: 400,
  linePassed: 190,
  /** For each character of a remark, of a branch that is not taken, or on the way to DATA. */
  characterPassed: 65,
  dataItem: 3000,
  loopStart: 1000,
  integerLoop: 1150,
  singleLoop: 2700,
  integerOperator: 1300,
  addition: 2000,
  multiplication: 4500,
  division: 9000,
  doubleAddition: 5000,
  doubleMultiplication: 42000,
  doubleDivision: 81000,
  power: 90000,
  simpleFunction: 1900,
  random: 7100,
  logarithm: 37000,
  exponential: 50000,
  sine: 43000,
  tangent: 95000,
  arctangent: 61000,
  stringCharacter: 40,
  /** The driver takes its own time besides. */
  characterPrinted: 430,
  usingField: 16000,
  newLine: 2500,
  scroll: 20000,
  graphicsPoint: 2000,
} as const;

/** For each digit of a number, which is converted every time that it is met. */
export const DIGIT_COST = { [Type.integer]: 400, [Type.single]: 2400, [Type.double]: 5000 };

/** For turning a number into digits. */
export const FORMAT_COST = { [Type.integer]: 6000, [Type.single]: 16000, [Type.double]: 97000 };

/** Adds up the time that the program owes. */
export class Meter {
  owed = 0;

  charge(tStates: number): void {
    this.owed += tStates;
  }

  take(): number {
    const { owed } = this;
    this.owed = 0;
    return owed;
  }
}
