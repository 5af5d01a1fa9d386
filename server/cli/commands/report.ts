import type { Report } from "../../system/check.ts";
import { counted, printJson, printLine, reportError } from "../output.ts";

/** The exit code is 0 only if the check found no problem. */
export function printReport(report: Report, { json }: { json?: boolean }): void {
  if (json) {
    printJson(report);
  } else {
    report.notes.forEach((note) => printLine(`Note: ${note}`));
    report.problems.forEach(printLine);
  }
  if (!report.isClean) {
    reportError(`The check found ${counted(report.problems.length, "problem")}.`);
  } else if (!json) {
    printLine(`Clean: ${counted(report.segments, "segment")} checked.`);
  }
}
