export type Fault = "Bad Sector" | "Select" | "R/O" | "File R/O";

/** One of the errors that CP/M reports itself and that the program never hears of. */
export class BdosError extends Error {
  readonly fault: Fault;

  constructor(fault: Fault) {
    super(fault);
    this.fault = fault;
  }
}
