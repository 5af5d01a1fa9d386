// The work may be long, so it goes on beside the queue, and the slave asks until there is a report.
import { setImmediate as nextTurn } from "node:timers/promises";
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { bytesOf, DiskCode, SECTOR_SIZE, undeleteFiles } from "#protocol";
import type { Undeleted } from "../lost-files/undeleting.ts";
import type { Slave } from "../slave.ts";
import type { CommandHandler, Request } from "./handler.ts";
import { explainingErrors, reachSegment } from "./shared-drive.ts";

const LONGEST_REPORT = 0xffff;

interface Errand {
  readonly command: string;
  report?: Uint8Array;
}

/** Each slave's latest. */
const errands = new WeakMap<Slave, Errand>();

function reportOn(results: readonly Undeleted[]): string {
  const namesOf = (...outcomes: Undeleted["outcome"][]): string[] =>
    results.filter(({ outcome }) => outcomes.includes(outcome)).map(({ name }) => name);
  const back = namesOf("restored", "replaced");
  const left = namesOf("exists");
  const lines = [
    back.length > 0 && `Brought back: ${back.join(" ")}`,
    left.length > 0 && `Left, since they are on the disk: ${left.join(" ")}`,
    left.length > 0 && "Add LIST to see their versions, or REPLACE for the newest.",
    ...results.map(({ name, message }) => message && `${name}: ${message}`),
  ];
  return lines.filter(Boolean).join("\n");
}

function start(request: Request): void {
  const { master, slave, command } = request;
  const { logicalDrive, user, pattern, version, replace } = undeleteFiles.read(command);
  const errand: Errand = { command: command.join() };
  const earlier = errands.get(slave);
  if (earlier && !earlier.report) {
    // A batch that has failed is run again.
    if (earlier.command === errand.command) {
      return;
    }
    throw new DiskError(DiskCode.held, "Other files are still being brought back.");
  }
  const { name } = reachSegment(request, logicalDrive, true);
  const wanted = { pattern, user, replace, version: version || undefined };
  function explain(error: unknown): string {
    if (error instanceof RefusedError || error instanceof DiskError) {
      return error.message;
    }
    master.log.error({ err: error, segment: name }, "files could not be brought back");
    return "The master failed, and may not have brought everything back.";
  }
  errands.set(slave, errand);
  void nextTurn()
    .then(() => master.undelete(slave.account, name, wanted))
    .then(reportOn, explain)
    .then((report) => (errand.report = bytesOf(report.slice(0, LONGEST_REPORT))));
}

function answer(request: Request): Uint8Array | undefined {
  const { slave, command } = request;
  const { starts, skip } = undeleteFiles.read(command);
  if (starts) {
    start(request);
  }
  const errand = errands.get(slave);
  if (!errand) {
    throw new DiskError(DiskCode.notReady, "The master was restarted. Give the command again.");
  }
  undeleteFiles.write(command, { underWay: !errand.report, total: errand.report?.length ?? 0 });
  return errand.report?.subarray(skip, skip + SECTOR_SIZE);
}

export const undeleteFilesHandler: CommandHandler = {
  number: undeleteFiles.number,
  onlyReads: (command) => !undeleteFiles.read(command).starts,
  handle: (request) =>
    explainingErrors(
      request,
      () => answer(request),
      (code) => undeleteFiles.write(request.command, { refused: code !== 0 }),
    ),
};
