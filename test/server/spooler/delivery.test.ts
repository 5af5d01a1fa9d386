import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { jobsOf, printJob, untilStates } from "../../support/printing.ts";
import { attachRaw } from "../../support/raw-slave.ts";
import { temporaryFolder } from "../../support/running-master.ts";
import { startSystem } from "../../support/test-system.ts";

/** Stands in for lp. It fails, or hangs, while a file of that name is there. */
const PRINT_SCRIPT = `
echo try >> tries
if [ -e jammed ]; then echo "paper jam" >&2; exit 3; fi
if [ -e asleep ]; then exec sleep 60; fi
printf '[%s %s %s]' "$1" "$MDZOS_JOB_ID" "$MDZOS_JOB_OWNER" >> paper
cat >> paper`;
const SCRIPTED = { command: ["sh", "print.sh", "$HOME; x"], format: "raw" };

async function withPrinter(printer, limits = {}, folder = temporaryFolder()) {
  writeFileSync(join(folder, "print.sh"), PRINT_SCRIPT);
  const system = startSystem({
    path: join(folder, "main.sqlite"),
    homeSectors: { cpm: 0, microdoz: 0 },
    spool: { printers: { 129: printer }, limits, baseFolder: folder },
  });
  const read = (name: string) => readFileSync(join(folder, name), "latin1");
  const touch = (name: string) => writeFileSync(join(folder, name), "");
  return { system, folder, read, touch, alice: await attachRaw(system, "alice") };
}

test("a folder gets a file for each job", async () => {
  const { system, folder, read, alice } = await withPrinter({ folder: "out/129", format: "text" });
  await printJob(alice, "a\tb\r\n");
  await printJob(alice, "only in the tray", 131);
  await untilStates(system, "done", "done");
  expect(readdirSync(join(folder, "out/129"))).toEqual(["job-00001-alice.txt"]);
  expect(read("out/129/job-00001-alice.txt")).toBe("a       b\n");
});

test("a command gets each job in the queue's order, and no shell sees its arguments", async () => {
  const { system, read, alice } = await withPrinter(SCRIPTED);
  system.spooler.setPaused(system.operator, 129, true);
  await printJob(alice, "one\xff");
  await printJob(alice, "two");
  system.spooler.move(system.operator, 2, 1);
  system.spooler.setOptions(system.operator, 2, { copies: 2 });
  system.spooler.setPaused(system.operator, 129, false);
  await untilStates(system, "done", "done");
  expect(read("paper")).toBe("[$HOME; x 2 alice]two\ftwo[$HOME; x 1 alice]one\xff");
});

test("a failure is tried again, then shown, and the job can be released", async () => {
  const { system, folder, read, touch, alice } = await withPrinter(SCRIPTED, {
    retrySeconds: [0.01, 0.01],
  });
  touch("jammed");
  await printJob(alice, "one");
  await untilStates(system, "failed");
  const note = "sh ended with status 3: paper jam";
  expect(read("tries")).toBe("try\n".repeat(3));
  expect(jobsOf(system)).toMatchObject([{ attempts: 3, note }]);
  expect(system.consoleLog.history().at(-1)!.text).toContain(note);
  expect(await alice.next()).toBe('{"type":"messages"}');

  writeFileSync(join(folder, "print.sh"), "cat > paper");
  system.spooler.release(system.operator, 1);
  await untilStates(system, "done");
  expect([read("paper"), jobsOf(system)[0].note]).toEqual(["one", ""]);
});

test.each([
  [{ command: ["./absent"], format: "raw" }, /^\.\/absent could not be run \(ENOENT\)/],
  [SCRIPTED, /^sh took more than 0.2 s/],
  [{ folder: "print.sh/out", format: "raw" }, /ENOTDIR/],
])("%j fails with its cause", async (printer, note) => {
  const limits = { retrySeconds: [], commandSeconds: 0.2 };
  const { system, touch, alice } = await withPrinter(printer, limits);
  touch("asleep");
  await printJob(alice, "one");
  await untilStates(system, "failed");
  expect(jobsOf(system)[0].note).toMatch(note);
});

test("cancelling stops a delivery, and one that a stop cuts short starts again", async () => {
  const { system, folder, touch, alice } = await withPrinter(SCRIPTED);
  touch("asleep");
  await printJob(alice, "one");
  await printJob(alice, "two");
  await untilStates(system, "delivering", "queued");
  system.spooler.cancel(system.operator, 1);
  await untilStates(system, "cancelled", "delivering");
  system.close();
  expect(existsSync(join(folder, "paper"))).toBe(false);

  const later = await withPrinter({ folder: ".", format: "raw" }, {}, folder);
  await untilStates(later.system, "cancelled", "done");
  expect(later.read("job-00002-alice.prn")).toBe("two");
});
