// JOEMAST against the master of release 807a5f7, whose commands were carried out in TypeScript.
// With MDZOS_BASELINE naming a folder in which that release is built, more seeds are tried against
// it directly; with MDZOS_RECORD too, its answers are recorded afresh.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import pino from "pino";
import { expect, onTestFinished, test } from "vitest";
import { CONVERSATION_OPTIONS, converse } from "#test/support/conversation";
import { startSystem } from "#test/support/test-system";

const RECORDING = join(import.meta.dirname, "recorded-answers.txt");
const RECORDED = { seed: 1982, steps: 2500 };
const { MDZOS_BASELINE: baseline, MDZOS_RECORD: isRecording } = process.env;

const ours = (now) => startSystem({ ...CONVERSATION_OPTIONS, now });

async function theirs() {
  const { System } = await import(join(baseline, "dist/server/system/system.js"));
  return (now) => {
    const log = pino({ level: "silent" });
    const sharedSectors = { cpm: 8192, microdoz: 4096 };
    const system = new System({
      ...CONVERSATION_OPTIONS,
      path: ":memory:",
      log,
      sharedSectors,
      now,
    });
    onTestFinished(() => system.close());
    return system;
  };
}

/** Shows the first difference, since all that follows one is noise. */
function expectSame(actual, expected) {
  const first = expected.findIndex((line, index) => line !== actual[index]);
  const around = (lines) => lines.slice(Math.max(first - 8, 0), first + 1);
  expect(around(actual), `line ${first + 1}`).toEqual(around(expected));
  expect(actual.length).toBe(expected.length);
}

test("JOEMAST gives the answers that were recorded, by way of every routine", async () => {
  if (isRecording) {
    const lines = await converse(await theirs(), RECORDED.seed, RECORDED.steps);
    writeFileSync(RECORDING, `${lines.join("\n")}\n`);
  }
  let system;
  const lines = await converse((now) => (system = ours(now)), RECORDED.seed, RECORDED.steps);

  expectSame(lines, readFileSync(RECORDING, "utf8").trimEnd().split("\n"));
  expect(system.master.state.frontPanel.counts().map(({ routine }) => routine)).toEqual(
    expect.arrayContaining(
      `boot_me read_sector write_sector initialise_drive disk_size open_lock lock_file unlock_file
       close_file return_user fetch_disk_table store_disk_table search_disk_table fetch_io_table
       store_io_table fetch_user_buffer store_user_buffer fetch_drive_locks store_drive_locks
       force_boot lock_disk_table time_of_day format_floppy do_output do_input input_status
       output_status printer_release block_output host_service illegal_command`.split(/\s+/),
    ),
  );
  expect(system.consoleLog.history().filter(({ text }) => text.startsWith("JOEMAST"))).toEqual([]);
}, 60_000);

test.runIf(baseline).each(Array.from({ length: 20 }, (_, seed) => seed))(
  "JOEMAST and the release answer alike, with seed %i",
  async (seed) => {
    expectSame(await converse(ours, seed, 4000), await converse(await theirs(), seed, 4000));
  },
  120_000,
);
