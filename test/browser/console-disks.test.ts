import { expect, test } from "vitest";
import { segmentNamed } from "../support/raw-slave.ts";
import { openTerminal } from "../support/test-system.ts";
import { eventually } from "./support/chromium.ts";
import { downloadFrom, openConsole } from "./support/console-page.ts";

const asFile = (name: string, buffer: Buffer) => ({ name, mimeType: "", buffer });

test("a segment is made, filled, changed, exported, deleted and brought back", async () => {
  const { system, page, desk } = await openConsole("disks", {
    expectedErrors: /status of 4(00|23)/,
  });
  const namesOn = (segment: string) =>
    system
      .files(system.operator, segment)
      .list()
      .map(({ name }) => name);
  const ada = await openTerminal(system, "ada");

  await desk.press("New segment");
  await desk.fill({ Name: "games", For: { label: "CP/M" }, Size: "512K" });
  await desk.photograph("new-segment");
  await desk.confirm("Create");
  await desk.follow(/^GAMES 512 KB/);
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), desk.press("Add files")]);
  await chooser.setFiles(asFile("zork.txt", Buffer.from("West of House\n")));
  await desk.untilShown(desk.card("Files"), "ZORK.TXT");
  await desk.press("Take one now");
  await desk.fill({ Note: "with <Zork>" });
  await desk.confirm("Take");

  await desk.press("Rename");
  await desk.fill({ Name: "FUN" });
  await desk.confirm("Rename");
  await desk.untilShown(page.locator("h1"), "FUN");
  await ada.type("BOOTCPM");
  await ada.type("ASSIGN C=FUN");
  await desk.untilShown(page.locator("main > .heading"), "in use at slave 1");
  await desk.photograph("segment");
  await desk.press("Grow");
  await desk.confirm("Grow");
  await ada.reset();
  await desk.press("Access");
  await desk.fill({ "Who may use it": { label: "Its owner only" }, Owner: { label: "ada" } });
  await desk.confirm("Save");
  expect(segmentNamed(system, "FUN")).toMatchObject({ sectors: 2048, access: "private" });
  await desk.press("Check");
  await desk.untilShown(desk.dialog, "No damage in FUN");
  await desk.confirm("Done");

  await desk.press("Export image");
  await desk.dialog.waitFor();
  await desk.photograph("export");
  const image = await downloadFrom(page, () => desk.confirm("Export"));
  await desk.press("Delete ZORK.TXT");
  await desk.confirm("Delete");
  await desk.untilShown(desk.card("Files"), "There are no files here.");
  await desk.press("Restore", desk.row("FUN with <Zork>"));
  await desk.confirm("Restore");
  expect(namesOn("FUN")).toEqual(["ZORK.TXT"]);
  await desk.press("Delete", page.locator("main > .heading"));
  await desk.confirm("Delete");
  expect(segmentNamed(system, "FUN")).toBeUndefined();

  await desk.press("Import image");
  await desk.fill({ Name: "COPY" });
  await page.getByLabel("Image file").setInputFiles(asFile("cut.img", image.data.subarray(0, 999)));
  await desk.press("Import");
  await desk.untilShown(desk.dialog, "truncated");
  await desk.photograph("import");
  await page.getByLabel("Image file").setInputFiles(asFile(image.name, image.data));
  await desk.confirm("Import");
  expect(namesOn("COPY")).toEqual(["ZORK.TXT"]);

  await desk.press("Mount image", desk.row("Floppy drive 1"));
  await page.getByLabel("Image file").setInputFiles(asFile(image.name, image.data));
  await desk.confirm("Mount");
  expect(namesOn("FLOPPY1")).toEqual(["ZORK.TXT"]);
  await desk.press("Protect");
  await eventually(() => system.store.drives.isWriteProtected(1)).toBe(true);
  await desk.press("Blank", desk.row("Floppy drive 3"));
  await desk.fill({ "Format it for": { label: "MicroDoZ" } });
  await desk.confirm("Mount");
  await desk.untilShown(desk.row("Floppy drive 3"), "MicroDoZ");
  await desk.photograph("disks");
  await desk.press("Eject", desk.row("Floppy drive 1"));
  await desk.confirm("Eject");
  await desk.untilShown(desk.row("Floppy drive 1"), "empty");

  await desk.follow("Backups");
  await page.getByLabel("Show").selectOption({ label: "Deleted or ejected" });
  await desk.photograph("backups");
  const backup = await downloadFrom(page, () => desk.follow("Download a backup"));
  expect(backup.data.toString("latin1", 0, 15)).toBe("SQLite format 3");
  await desk.press("Check everything");
  await desk.untilShown(desk.dialog, "No damage in the system");
  await desk.confirm("Done");
  await desk.press("Delete", desk.row("FUN with <Zork>"));
  await desk.confirm("Delete");
  await eventually(() => desk.row("FUN with <Zork>").count()).toBe(0);
  await desk.follow("Files", desk.row("FUN before it was deleted"));
  await desk.untilShown(desk.card("Files"), "ZORK.TXT");
  await desk.photograph("snapshot");
  await page.goBack();
  await desk.press("As new segment", desk.row("FUN before it was deleted"));
  await desk.confirm("Create");
  expect(namesOn("FUN")).toEqual(["ZORK.TXT"]);
});
