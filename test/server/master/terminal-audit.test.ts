import { expect, test } from "vitest";
import { openMenu, startMenuSystem } from "../../support/menu-terminal.ts";
import { printJob } from "../../support/printing.ts";
import { attachRaw, sectorOf, segmentNamed } from "../../support/raw-slave.ts";
import { startSystem } from "../../support/test-system.ts";

const trailOf = (system) =>
  system.audit
    .list({ limit: 99 })
    .reverse()
    .map(({ action, detail }) => `${action} (${detail})`);

test("what an operator does in the editors is entered, with the slave", async () => {
  const system = startMenuSystem();
  const operator = await openMenu(system);
  await operator.choose("81");
  await operator.answer(
    2,
    "CLUB",
    2,
    256,
    2,
    "",
    4,
    "CLUB",
    "ROOM",
    3,
    "CPM",
    "n",
    2,
    "ROOM",
    2,
    256,
    2,
    "",
    "",
  );
  await operator.choose("90");
  await operator.answer(5, 1, "MINE", "");
  expect(trailOf(system)).toEqual([
    "Create a segment (segment: CLUB, kind: C, access: M, sectors: 512)",
    "Rename a segment (segment: CLUB, name: ROOM)",
    "Write to a segment (segment: SYSTEM1, file: MENU1&)",
  ]);
  expect(system.audit.list({ limit: 1 })).toMatchObject([
    { kind: "operator", account: "operator", address: "slave 1" },
  ]);
});

test("so is each other command of theirs that changes what is shared, and none of a member's", async () => {
  const system = startSystem({ hardDrives: [26, 10] });
  system.spooler.setPaused(system.operator, 129, true);
  for (const name of ["alice", "operator"]) {
    const slave = await attachRaw(system, name);
    const [own, others] = [name === "alice" ? "ALICE-M" : "OPERAT-M", "ALICE-M"];
    await slave.assign(...[own, others, "SHARED"].map((each) => segmentNamed(system, each)));
    for (const drive of [1, 2, 3, 3]) {
      await slave.write(drive, 60, sectorOf(1));
    }
    await slave.read(3, 60);
    await slave.send([12, 1, 0, 5, 9, 31, 4, 82]);
    await slave.send([12, 1, 0, 5, 9, 30, 4, 82]);
    await slave.send([27, 0], Buffer.from("Closing"));
    await printJob(slave, "text");
    await slave.send([29, 1, 0, 1]);
    await slave.send([35, 0, 6, 14]);
    await slave.send([19, 2, 6]);
    await slave.format(0);
    await slave.leave();
  }
  expect(trailOf(system)).toEqual([
    "Write to a segment (segment: ALICE-M)",
    "Write to a segment (segment: SHARED)",
    "Set the clock (time: 1982-04-30 09:05)",
    "Broadcast a message (text: Closing)",
    "Change a print job (hold 1)",
    "Add or resize a hard drive (drive: 6, megabytes: 14)",
    "Format a hard drive (drive: 6)",
    "Format a floppy (drive: 1)",
  ]);
});

test("erasing on the shared disk under CP/M is entered, and reading it is not", async () => {
  const system = startMenuSystem();
  system.files(system.operator, "CPM").put("OLD.TXT", Buffer.from("text"), {});
  const operator = await openMenu(system);
  await operator.choose("1");
  await operator.answer("TYPE B:OLD.TXT", "SAVE 1 MINE.COM");
  expect(trailOf(system)).toEqual([]);
  await operator.answer("ERA B:OLD.TXT");
  expect(trailOf(system)).toEqual(["Write to a segment (segment: CPM)"]);
  await operator.answer("UNERASE B:OLD.*");
  expect(trailOf(system).at(-1)).toBe("Bring back erased files (pattern: OLD.*)");
});
