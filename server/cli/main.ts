import { reportError } from "./output.ts";
import { createProgram } from "./program.ts";

// A reader such as `head` may leave early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") {
    reportError(error);
  }
});

// There is nowhere left to say that the log's disk is full, or that its reader has gone.
process.stderr.on("error", () => undefined);

createProgram().parseAsync().catch(reportError);
