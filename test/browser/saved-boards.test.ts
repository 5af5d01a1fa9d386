import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { softwarePath } from "../support/outside-material.ts";
import { accountOf } from "../support/test-system.ts";
import { BrowserTerminal, openCpm } from "./support/browser-terminal.ts";
import { eventually, openProfile } from "./support/chromium.ts";

const GO_ON = "Go on where you left off";
const WORDSTAR = ["WS.COM", "WSMSGS.OVR", "WSOVLY1.OVR"].map(
  (name) => [name, softwarePath("skx/cpm-dist", `E/${name}`)] as const,
);

function reload({ page }: BrowserTerminal) {
  page.once("dialog", (dialog) => void dialog.accept());
  return page.reload();
}

test.skipIf(WORDSTAR.some(([, path]) => !path))(
  "an unsaved WordStar letter survives a reload, and a move to a second browser",
  async () => {
    const { master, terminal, page } = await openCpm();
    const files = master.system.files(accountOf(master.system, "ada"), "ADA-C");
    WORDSTAR.forEach(([name, path]) => files.put(name, readFileSync(path!), {}));
    await terminal.type("WS LETTER.TXT");
    await terminal.untilShown("PAGE 1");
    await page.keyboard.type("Dear club, ");
    await terminal.untilShown("Dear club,");

    await reload(terminal);
    await terminal.untilShown("Dear club,");
    await page.keyboard.type("nothing ");
    await terminal.untilShown("Dear club, nothing");

    const second = new BrowserTerminal(await (await openProfile(master.url)).newPage());
    await second.page.goto(master.invite("ada").url);
    await second.button(GO_ON).waitFor();
    await second.button(GO_ON).click();
    await second.untilShown("Dear club, nothing");
    await eventually(() => terminal.banner()).toContain("This board has moved");
    expect(await terminal.page.locator(".lamp.link").innerText()).toMatch(/off line/i);
    await second.page.keyboard.type("was lost.");
    await second.press("Control+k", "x");
    await second.untilPrompt("A>");
    const letter = Buffer.from(files.get("LETTER.TXT").map((byte) => byte & 0x7f));
    expect(letter.toString()).toContain("Dear club, nothing was lost.");
    expect(master.system.master.slots).toHaveLength(1);
  },
);

test("a second tab starts afresh, and a board that has moved can be brought back", async () => {
  const { master, profile, terminal, page } = await openCpm();
  await page.keyboard.type("SAVE 1 HALF");
  await terminal.untilPrompt("A>SAVE 1 HALF");
  await reload(terminal);
  await terminal.untilPrompt("A>SAVE 1 HALF");
  expect(await terminal.text()).toContain("1>BOOTCPM");

  const second = await BrowserTerminal.open(profile, master.invite("ada").url);
  await second.button("Start afresh").click();
  expect([await second.readout("slave"), await terminal.banner()]).toEqual(["2", ""]);
  await second.button("Boards").click();
  await second.button(GO_ON).click();
  await second.untilPrompt("A>SAVE 1 HALF");
  await second.type("WAY");
  await second.untilPrompt("A>");

  page.on("dialog", (dialog) => void dialog.accept());
  await terminal.button("Bring it back").click();
  await terminal.untilShown("SAVE 1 HALFWAY");
  await eventually(() => second.banner()).toContain("This board has moved");
});
