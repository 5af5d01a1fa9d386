import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { crunched, lbr } from "../disk-store/formats/archives/archives.ts";
import { temporaryFolder } from "../support/running-master.ts";
import { BrowserTerminal, openCpm, startMaster } from "./support/browser-terminal.ts";
import { eventually, openProfile } from "./support/chromium.ts";
import { downloadFrom, photograph } from "./support/console-page.ts";

function download(terminal: BrowserTerminal, buttonName: string) {
  return downloadFrom(terminal.page, () => terminal.button(buttonName).click());
}

test("a dropped file goes to the current drive and user area, and comes back", async () => {
  const { terminal, page } = await openCpm();
  const binary = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  await terminal.drop({ "other.txt": "In user 0" });
  await terminal.untilNotice("Put OTHER.TXT");
  await terminal.type("USER 3");
  await eventually(() => terminal.readout("drive")).toContain("user 3");

  await terminal.drop({ "note.txt": "" }, "dragover");
  expect(await page.locator(".drop-hint").innerText()).toMatch(/^Drop to put on A: .*user 3$/);
  await terminal.drop({ "note.txt": "one\ntwo\n", "a#1&.bin": binary });
  await terminal.untilNotice("Put 2 files");
  await terminal.type("TYPE NOTE.TXT");
  await terminal.untilShown("one\ntwo");

  await terminal.button("Files").click();
  const listed = () => page.locator(".files .name").allInnerTexts();
  await eventually(listed).toEqual(["A#1&.BIN", "NOTE.TXT"]);
  expect(await download(terminal, "A#1&.BIN")).toEqual({ name: "A#1&.BIN", data: binary });
  const text = await download(terminal, "NOTE.TXT as text");
  expect(text.data.toString()).toMatch(/^one\r?\ntwo\r?\n$/);

  await page.locator(".glass").click();
  await terminal.type("ERA NOTE.TXT");
  await eventually(listed).toEqual(["A#1&.BIN"]);
});

test("nothing is replaced without asking", async () => {
  const { terminal } = await openCpm({ expectedErrors: /status of 409/ });
  const all = (text: string) => ({
    "a.txt": `a ${text}`,
    "b.txt": `b ${text}`,
    "c.txt": `c ${text}`,
  });
  await terminal.drop(all("old"));
  await terminal.untilNotice("Put 3 files");

  await terminal.drop(all("unwanted"));
  await terminal.button("Skip").waitFor();
  await terminal.press("Escape");
  await terminal.untilNotice("Skipped 3 files");

  await terminal.drop(all("new"));
  await terminal.button("Skip").click();
  await terminal.button("Replace all").click();
  await terminal.untilNotice("Put 2 files");
  for (const [name, content] of Object.entries({ A: "a old", B: "b new", C: "c new" })) {
    await terminal.type(`TYPE ${name}.TXT`);
    await terminal.untilShown(content);
  }
});

test("Upload names each warning and failure, as text, and stores the rest", async () => {
  const { terminal, page } = await openCpm({ expectedErrors: /status of 507/ });
  const folder = temporaryFolder();
  const paths = Object.entries({
    "<i>huge.bin": Buffer.alloc(16 * 1024 * 1024 + 1),
    "big.bin": Buffer.alloc(3 * 1024 * 1024, 0x80),
    "a rather long name.txt": "It costs 5 €\n",
  }).map(([name, data]) => {
    writeFileSync(join(folder, name), data);
    return join(folder, name);
  });
  const opened = page.waitForEvent("filechooser");
  await terminal.button("Upload").click();
  const chooser = await opened;
  await chooser.setFiles(paths);
  await terminal.untilNotice("<i>huge.bin: It is larger than 16 MB.");
  await terminal.untilNotice("BIG.BIN needs 3072K");
  await terminal.untilNotice("a rather long name.txt is named ARATHERL.TXT");
  await terminal.untilNotice("€");

  await terminal.button("Dismiss").first().click();
  expect(await page.getByRole("log").innerText()).not.toContain("€");
});

test("under MicroDoZ, too, files go to the current drive", async () => {
  const master = await startMaster();
  const terminal = await BrowserTerminal.open(
    await openProfile(master.url),
    master.invite("ada").url,
  );
  await terminal.drop({ letter: "Dear Bob" });
  await terminal.untilNotice("Put LETTER on 1");
  await terminal.type("LI");
  await terminal.untilShown("LETTER");
});

test("a dropped library is unpacked, and its program runs", async () => {
  const { terminal } = await openCpm();
  // LD C,9; LD DE,0108H; JP 5
  const program = Buffer.from("\x0e\x09\x11\x08\x01\xc3\x05\0OUT OF THE LIBRARY$", "latin1");
  const damaged = crunched("NOTES.DOC", program).fill(0xff, 20);
  const library = lbr({ "GREET.CZM": crunched("GREET.COM", program), "NOTES.DZC": damaged });
  await terminal.drop({ "greet.lbr": library });
  await terminal.untilNotice("NOTES.DZC was left packed");
  await terminal.type("GREET");
  await terminal.untilShown("OUT OF THE LIBRARY");
});

test("the panel takes a folder and a ZIP to another segment, gives a ZIP, and undoes a deletion", async () => {
  const { terminal, page, profile } = await openCpm({ expectedErrors: /ERR_/ });
  const listed = () => page.locator(".files .name").allInnerTexts();
  expect(await terminal.button("Console").isVisible()).toBe(false);
  await terminal.button("Files").click();
  await page.getByLabel("Segment").selectOption("CPM");

  const folder = temporaryFolder();
  for (const path of ["one.txt", "deep/er/two.txt", "USER3/three.txt", ".DS_Store"]) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), "old");
  }
  // Only the browser itself can make a drop that holds a folder.
  const devTools = await profile.newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"] as const) {
    const data = { items: [], files: [folder], dragOperationsMask: 1 };
    await devTools.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
  }
  await terminal.untilNotice("THREE.TXT is in user area 3.");
  await eventually(listed).toEqual(["ONE.TXT", "TWO.TXT"]);

  const text = Buffer.from("new");
  await terminal.drop({ "more.zip": zipSync({ "one.txt": text, "four.txt": text }) });
  await terminal.button("Replace").click();
  await eventually(listed).toEqual(["FOUR.TXT", "ONE.TXT", "TWO.TXT"]);
  const archive = unzipSync((await download(terminal, "Get all as ZIP")).data);
  expect(Object.keys(archive).sort()).toEqual([
    "FOUR.TXT",
    "ONE.TXT",
    "TWO.TXT",
    "USER3/THREE.TXT",
  ]);
  expect(Buffer.from(archive["ONE.TXT"]).toString()).toMatch(/^new/);

  await terminal.button("Delete FOUR.TXT").click();
  await terminal.button("Delete").click();
  await eventually(listed).toEqual(["ONE.TXT", "TWO.TXT"]);
  await page.getByLabel("Version").selectOption({ index: 1 });
  await terminal.button("Restore FOUR.TXT").click();
  await terminal.button("Restore").click();
  await terminal.untilNotice("Restored FOUR.TXT");
  await page.getByLabel("Version").selectOption({ label: "Now" });

  await devTools.send("Network.emulateNetworkConditions", {
    offline: false,
    latency: 0,
    downloadThroughput: -1,
    uploadThroughput: 4000,
  });
  await terminal.drop({ "slow.bin": Buffer.alloc(400_000, 0x80) });
  await eventually(() =>
    page.getByRole("progressbar").evaluate((bar) => bar.value),
  ).toBeGreaterThan(0);
  await photograph(page, "files");
  await terminal.button("Cancel").click();
  await terminal.untilNotice("Cancelled at slow.bin");
  await page.locator(".glass").click();
  await terminal.type("DIR B:");
  await terminal.untilShown("FOUR");
  expect(await terminal.text()).not.toContain("SLOW");
});

test("erased files come back from the panel, one or all", async () => {
  const { terminal, page } = await openCpm();
  await terminal.drop({ "a.txt": "Letter A", "b.txt": "Letter B", "c.txt": "Letter C" });
  await terminal.untilNotice("Put 3 files");
  await terminal.type("ERA *.TXT");
  await terminal.button("Files").click();
  await page.getByText("Recently erased or overwritten (3)").click();
  const listed = () => page.locator(".files .name").allInnerTexts();
  await terminal.button("Bring back B.TXT").dblclick();
  await eventually(listed).toEqual(["B.TXT"]);
  await photograph(page, "erased-files");
  await terminal.button("Bring back 2 erased files").click();
  await eventually(listed).toEqual(["A.TXT", "B.TXT", "C.TXT"]);
  await page.locator(".glass").click();
  await terminal.type("TYPE C.TXT");
  await terminal.untilShown("Letter C");
});
