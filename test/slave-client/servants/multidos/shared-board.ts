// A board in the midst of a program that does whatever a test hands it, over a line that can be cut.
import { onTestFinished } from "vitest";
import { DosError } from "#disk-store/formats/multidos/index";
import { LIBRARY } from "#slave-client/servants/multidos/commands/index";
import { Lid } from "#test/support/sleep";
import { TestTerminal } from "#test/support/test-system";

const jobs = new WeakMap();

function* runJobs(session) {
  for (;;) {
    yield* session.console.readLine({ maxLength: 1 });
    const job = jobs.get(session.machine);
    try {
      job.outcome = { result: yield* job.work(session) };
    } catch (error) {
      if (!(error instanceof DosError)) {
        throw error;
      }
      job.outcome = { error: error.code };
    }
  }
}

/** `through` may put something between the board and its line. */
export async function openSharedBoard(system, account, through = (connect) => connect) {
  LIBRARY.set("JOBS", runJobs);
  onTestFinished(() => void LIBRARY.delete("JOBS"));
  const lid = new Lid(system, account);
  const terminal = new TestTerminal(through(lid.connect));
  const { machine } = terminal.slave;
  const start = () => terminal.type("MULTIDOS,5 3 JOBS");
  await terminal.untilWaiting();
  await start();
  return {
    account,
    lid,
    terminal,
    /** Gives `{ result }`, or `{ error }` with the DOS's code. */
    async run(work) {
      const job = { work, outcome: undefined };
      jobs.set(machine, job);
      await terminal.type("");
      return job.outcome;
    },
    async reboot() {
      await terminal.reset();
      await start();
    },
    async reconnect() {
      lid.open(machine.link);
      terminal.slave.type(new Uint8Array());
      await terminal.until(() => machine.link.state === "attached" && !machine.link.newSeat);
      await terminal.press("");
    },
  };
}
