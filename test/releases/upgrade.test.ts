// Each folder here holds a data folder's file as that release left it, after its own commands had
// made accounts, homes, snapshots, a print job, an edited menu and an edited program. A slave of
// alice's was still on CPM when the master stopped. These files never change.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { padToSectors } from "#disk-store/formats/volume";
import { checkSystem } from "#server/system/check";
import { systemFiles } from "#server/system/system-sources";
import { filesOfSnapshot } from "#server/system/transfers";
import { openMenu } from "../support/menu-terminal.ts";
import { printedTexts } from "../support/printing.ts";
import { attachRaw } from "../support/raw-slave.ts";
import { startTestMaster, temporaryFolder } from "../support/running-master.ts";

const textOf = (files, name) => Buffer.from(files.download(name, { text: true }).data).toString();

async function upgradeFrom(release: string) {
  const stored = (name) => readFileSync(join(import.meta.dirname, release, name));
  const dataFolder = temporaryFolder();
  writeFileSync(join(dataFolder, "main.sqlite"), gunzipSync(stored("main.sqlite.gz")));
  const { system } = await startTestMaster({ dataFolder });
  const read = (segment, name) => textOf(system.files(system.operator, segment), name);
  return { system, read, ...JSON.parse(stored("keys.json").toString()) };
}

describe.each(["781c9eb", "807a5f7"])("a data folder of release %s", (release) => {
  test("keeps its accounts, files, snapshots and jobs", async () => {
    const { system, read, aliceToken } = await upgradeFrom(release);
    expect(system.accounts.findByToken(aliceToken).name).toBe("alice");
    expect((await system.signIn.byPassword("alice", "a pass of hers", "")).name).toBe("alice");
    expect(system.accounts.named("pupil03").pinnedSlave).toBe(4);

    expect(read("ALICE-C", "DIARY.TXT")).toContain("DEAR DIARY");
    expect(read("PUPIL0-M", "SUMS")).toContain('PRINT "SUM",2+3');
    expect(read("GUEST-C", "VISIT.TXT")).toContain("I WAS HERE");
    expect(read("CPM", "NOTICE.TXT")).toBe("SECOND DRAFT\n");
    const { state } = system.master;
    const snapshot = state.snapshots.list().find(({ label }) => label === "before the term");
    expect(textOf(filesOfSnapshot(state, snapshot), "NOTICE.TXT")).toBe("FIRST DRAFT\n");
    expect(await printedTexts(system)).toEqual([expect.stringContaining("DEAR DIARY")]);
    expect((await checkSystem(system.store)).problems).toEqual([]);
  });

  test("keeps what its guests stored for operators alone", async () => {
    const { system } = await upgradeFrom(release);
    system.accounts.allowGuests(true);
    const stranger = system.guest();
    await attachRaw(system, "guest");
    for (const guest of [stranger, system.guests.list()[0]]) {
      expect(() => system.files(guest, "GUEST-C")).toThrow("GUEST-C");
    }
  });

  test("gets today's programs, and keeps those that its operator changed", async () => {
    const { system, read } = await upgradeFrom(release);
    const differing = systemFiles().filter(({ segment, name, data }) => {
      const present = system.files(system.operator, segment).get(name);
      return Buffer.compare(padToSectors(data, 0), present) !== 0;
    });
    expect(differing.map(({ name }) => name).sort()).toEqual(["GOLD", "MENU1&"]);
    expect(read("SYSTEM1", "GOLD")).toContain("OUR OWN GAME");
  });

  test("lets a board use its edited menu and its homes", async () => {
    const { system } = await upgradeFrom(release);
    const member = await openMenu(system, "alice");
    await member.pressUntil("1", "A>");
    expect(await member.type("TYPE DIARY.TXT")).toContain("DEAR DIARY");

    const pupil = await openMenu(system, "pupil03");
    expect(pupil.output).toMatch(/CLUB NIGHT.*MULTIDOS.*pupil03 at slave 4/s);
    expect(pupil.output).toContain("BULLETIN BOARD");
    expect(await pupil.choose("6")).toContain("Password");
    await pupil.pressUntil("quill\r", "A>");
    expect(await pupil.type("TYPE RULES.TXT")).toContain("NO RUNNING");
  });

  test("gives a slave that was there its slot and drives back", async () => {
    const { system, aliceResumeKey } = await upgradeFrom(release);
    const slave = await attachRaw(system, "alice", aliceResumeKey);
    slave.serial = 2;
    const directory = await slave.read(1, 0);
    expect(Buffer.from(directory.data).toString("latin1")).toContain("NOTICE  TXT");
    expect(await slave.write(1, 0, directory.data)).toBe(0);
  });
});
