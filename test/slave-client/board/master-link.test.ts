import { expect, test } from "vitest";
import { connectInProcess } from "#server/system/in-process-channel";
import { attachRaw } from "../../support/raw-slave.ts";
import { openTerminal, startSystem, TestTerminal } from "../../support/test-system.ts";

/** A connection that a test can cut, or point at another master. */
function cuttableLine(system) {
  const line = { system, channel: undefined, cutAfterFrames: Infinity };
  const connect = (listener, resumeKey) => {
    const channel = connectInProcess(line.system, line.system.operator)(listener, resumeKey);
    line.channel = channel;
    const send = (message) => {
      channel.send(message);
      if (--line.cutAfterFrames === 0) {
        channel.close(1006, "");
      }
    };
    return { ...channel, send };
  };
  return { line, terminal: new TestTerminal(connect) };
}

test.each([1, 2, 3])("a drop after frame %i of a command goes unnoticed", async (frames) => {
  const system = startSystem();
  const { line, terminal } = cuttableLine(system);
  await terminal.untilWaiting();
  line.cutAfterFrames = frames;
  const shown = await terminal.type("CR ONE 2\\CR TWO 2");
  expect(line.cutAfterFrames).toBeLessThan(0);
  expect(shown).toMatch(/TWO 2\s+1>$/);
  expect(
    system
      .files(system.operator, "OPERAT-M")
      .list()
      .map((file) => file.name),
  ).toEqual(["ONE", "TWO"]);
});

test("a board that the master does not know says so, and boots again", async () => {
  const { line, terminal } = cuttableLine(startSystem());
  await terminal.untilWaiting();
  line.system = startSystem();
  line.channel.close(1006, "");
  await terminal.untilShown("REBOOTING");
  await terminal.untilWaiting();
  expect(await terminal.type("LI 5,SLV")).toContain("SLVEXEC");
});

test("a 17th board is told that the system is full, and Reset tries again", async () => {
  const system = startSystem();
  const others = await Promise.all(Array.from({ length: 16 }, () => attachRaw(system)));
  const { terminal } = cuttableLine(system);
  await terminal.until(() => terminal.slave.status.link === "refused");
  expect(terminal.slave.status.reason).toContain("full");
  await others[4].leave();
  await terminal.reset();
  expect(terminal.slave.status).toMatchObject({ link: "attached", slave: 5 });
});

test("each slave runs its own turnkey command, after an operator's reboot too", async () => {
  const system = startSystem();
  const turnkeys = Buffer.from("DD 2\r".padEnd(128) + "DD 5\r");
  system.files(system.operator, "SYSTEM").put("SLVTKEY", turnkeys, { replace: true, binary: true });
  const [first, second] = [await openTerminal(system, "alice"), await openTerminal(system, "bob")];
  expect([first.slave.status.drive.segment, second.slave.status.drive.segment]).toEqual([
    "SHARED",
    "SYSTEM",
  ]);
  await first.type("DD 1");
  first.output = "";
  system.master.reboot(1);
  await first.untilShown("2>");
  expect(first.output).toContain("*");
});
