// What the console does for double clicks, Back, slow answers and bad input, and its editors' share.
import { expect, test } from "vitest";
import { bytesOf } from "#protocol";
import { addMenuSegment, driveOf, setOption } from "../support/menus.ts";
import { jobsOf, printJob } from "../support/printing.ts";
import { attachRaw, segmentNamed } from "../support/raw-slave.ts";
import { accountOf } from "../support/test-system.ts";
import { eventually } from "./support/chromium.ts";
import { openConsole } from "./support/console-page.ts";

test("a double click acts once, Back closes a dialog, and what is sent cannot be cancelled", async () => {
  const { system, page, desk } = await openConsole("printing");
  const dialogs = () => page.locator("dialog").count();
  const button = (name) => page.getByRole("button", { name, exact: true }).first();
  const actions = () => system.audit.list({ limit: 9 }).map(({ action }) => action);
  await printJob(await attachRaw(system, "ada"), "Minutes");
  await desk.untilShown(desk.row("Minutes"), "Job 1");
  await button("Reprint").dblclick({ delay: 60 });
  await button("Pause").dblclick({ delay: 60 });
  await button("Resume").waitFor();
  expect(jobsOf(system)).toHaveLength(2);

  await desk.follow("Accounts");
  await desk.press("Password", desk.row("ada"));
  await desk.fill({ "New password": "analytical engine" });
  await desk.confirm("Save");
  await desk.untilShown(desk.row("ada"), "has a password");
  await desk.press("Password", desk.row("ada"));
  await page.goBack();
  await eventually(dialogs).toBe(0);
  expect(page.url()).toContain("#accounts");

  let answer;
  const held = new Promise((resolve) => (answer = resolve));
  await page.route(/invitations|users\/ada\?/, (route) => held.then(() => route.continue()));
  await desk.press("New link", desk.row("ada"));
  await desk.press("New link", desk.row("ada"));
  await desk.press("Edit", desk.row("ada"));
  await desk.press("Save");
  await desk.untilShown(desk.dialog, "does not stop it");
  expect(await button("Cancel").count()).toBe(0);
  await desk.photograph("sent");
  await desk.confirm("Close");
  answer();
  await desk.untilNotice("Done: Role and slave of ada.");
  await desk.confirm("Done");
  expect(actions().filter((action) => /printer|invitation/.test(action))).toHaveLength(2);
  await page.goBack();
  await eventually(() => page.url()).toContain("#printing");
});

test("a menu is made, and an option gets devices, warnings and a segment's new name", async () => {
  const { system, page, desk } = await openConsole("menus");
  await desk.press("Change");
  await desk.press("None");
  await desk.press("Save");
  await desk.untilShown(desk.dialog, "at least one slave");
  await desk.confirm("Cancel");

  await desk.press("New menu");
  await desk.fill({ Name: "games", Title: "Games night" });
  await desk.confirm("Create");
  await desk.untilShown(desk.row("Option 0"), "GAMESED");
  await desk.press("Add", desk.row("Option 1"));
  await desk.fill({ Name: "   " });
  await desk.press("Save");
  await desk.untilShown(desk.dialog, "Name cannot be only spaces");
  await desk.dialog.getByText("Drives", { exact: true }).click();
  await desk.dialog.getByText("Devices", { exact: true }).click();
  await desk.fill({
    Name: "CHESS",
    "Drive 1": { label: "CPM" },
    "This option has its own devices": true,
    "Device 1 also writes": { label: "master's serial printer (129)" },
  });
  await desk.photograph("devices");
  await desk.confirm("Save");
  await desk.untilShown(desk.row("Option 1"), "CPM is a CP/M segment");
  await desk.photograph("warnings");
  expect(system.menus.read("GAMES").options[1].devices).toEqual({
    inputs: [2, 2, 2, 2, 2, 126, 128, 2],
    outputs: [3, 255, 1, 129, 3, 1, 5, 255, 3, 5, 127, 255, 129, 255, 131, 255],
  });

  addMenuSegment(system);
  setOption(system, { name: "CLUB NIGHT", drives: [driveOf("CLUB")] }, 5);
  await page.evaluate(() => (location.hash = "#disks?of=CLUB"));
  await desk.press("Rename");
  await desk.fill({ Name: "ROOM" });
  await desk.confirm("Rename");
  await page.getByRole("heading", { name: "ROOM" }).waitFor();
  await desk.press("Delete");
  await desk.untilShown(desk.dialog, "Option 5 of MENU1, CLUB NIGHT, uses it");
  await desk.photograph("delete");
});

test("a segment grows as far as fits, is emptied and made a home; versions and removed systems are named", async () => {
  const { master, system, page, desk } = await openConsole("disks");
  const owner = accountOf(system, "ada");
  system.createSegment({
    name: "BIG",
    kind: "microdoz",
    sectors: 30_000,
    access: "private",
    owner,
  });
  system.files(owner, "BIG").put("NOTES", bytesOf("text"), {});
  const first = system.master.state.snapshots.take(segmentNamed(system, "BIG"), "manual", "first");
  await desk.press("Drive sizes");
  await desk.fill({ Drive: { label: "Drive 8, now 26 MB" }, Size: { label: "10 MB" } });
  await desk.confirm("Save");
  await desk.untilShown(desk.card("Drive 8"), "of 10 MB");
  await desk.photograph("disks");

  await desk.follow(/^BIG/);
  await desk.press("Grow");
  await desk.confirm("Grow");
  expect(segmentNamed(system, "BIG").sectors).toBeGreaterThan(30_000);
  await desk.press("Access");
  await desk.fill({ "Its owner's MicroDoZ home": true });
  await desk.confirm("Save");
  await desk.press("Erase all");
  await desk.confirm("Erase");
  await desk.untilShown(page.getByRole("main"), "the home of ada");
  await desk.photograph("segment");
  expect(system.files(owner, "BIG").list()).toEqual([]);

  await desk.follow("Files", desk.card("Snapshots"));
  await desk.untilShown(page.locator("main > .heading"), "before it was initialised");
  await page.getByLabel("Version").selectOption(String(first.id));
  await desk.untilShown(page.locator("main > .heading"), `Snapshot ${first.id} · first`);

  master.systems.create("club");
  await master.systems.remove("club");
  await desk.follow("Systems");
  await desk.press("Restore", desk.row("club (removed)"));
  await desk.photograph("systems");
  await desk.confirm("Bring back");
  await desk.untilShown(desk.card("Removed"), "None has been removed");
  expect(master.systems.running.has("club")).toBe(true);
});
