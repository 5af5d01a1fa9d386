// How a command fails: with a `DosError`, which has a code, or with a `CommandError`, which has none.
import { DosError } from "#disk-store/formats/multidos/index";

/** Its message is shown as it stands. */
export class CommandError extends Error {}

/** The lines to show for a failure. Anything else, a jump included, is thrown again. */
export function linesOfFailure(error: unknown): string[] {
  if (error instanceof DosError || error instanceof CommandError) {
    return error.message.split("\n");
  }
  throw error;
}
