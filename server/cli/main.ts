import { reportError } from "./output.ts";
import { createProgram } from "./program.ts";

// A reader such as `head` may leave early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") {
    reportError(error);
  }
});

createProgram().parseAsync().catch(reportError);
