import { DosError } from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { returnInA } from "../dos/registers.ts";
import type { ResidentRoutine, Session } from "../session.ts";

/** An entry point that ends with Z, or with NZ and an error code in A. */
export function reporting(work: (session: Session) => Task<void> | void): ResidentRoutine {
  return function* (session) {
    const { machine, files } = session;
    try {
      yield* work(session) ?? [];
      machine.setFlag("zero", true);
    } catch (error) {
      if (!(error instanceof DosError)) {
        throw error;
      }
      files.lastError = error;
      returnInA(machine, error.code);
    }
  };
}

/** The same, with nothing else to give back: A is 0, and there is no carry. */
export function succeeding(work: (session: Session) => Task<void> | void): ResidentRoutine {
  return reporting(function* (session) {
    yield* work(session) ?? [];
    returnInA(session.machine, 0);
  });
}
