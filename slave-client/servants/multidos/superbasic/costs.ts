// About what each piece of work took on a Model I, in T-states. Games time themselves by these.
export const Cost = {
  statement: 900,
  variable: 1100,
  /** For each variable or array that a search passes. */
  variablePassed: 90,
  subscript: 3300,
  /** For each character of a number, which is converted every time that it is met. */
  digit: 1400,
  assignment: 900,
  jump: 2000,
  linePassed: 110,
  /** For each character of a remark, or of a branch that is not taken. */
  characterPassed: 50,
  loopStart: 4000,
  integerLoop: 1500,
  singleLoop: 2800,
  integerOperator: 1500,
  addition: 2500,
  multiplication: 5500,
  division: 8000,
  /** Double precision takes so many times as long. */
  doubleFactor: 5,
  power: 85000,
  simpleFunction: 1800,
  random: 9000,
  series: 40000,
  stringCharacter: 40,
  numberPrinted: 9000,
  /** The driver takes its own time besides. */
  characterPrinted: 150,
  graphicsPoint: 2500,
} as const;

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
