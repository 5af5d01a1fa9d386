import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { openCpm } from "./support/browser-terminal.ts";
import { eventually, PHONE } from "./support/chromium.ts";
import { countingKeys, ENDLESS_LOOP, printing } from "./support/programs.ts";

const WITH_CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };

const clipboardOf = (page: Page) => page.evaluate(() => navigator.clipboard.readText());

function putOnClipboard(page: Page, text: string) {
  return page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
}

test("every control key can be typed, those that the browser keeps included", async () => {
  const { terminal, page } = await openCpm();
  await terminal.showKeys();
  await terminal.press("Alt+w", "Alt+n", "Alt+t", "Control+c", "Control+v", "Control+Shift+^");
  await terminal.press("Escape", "Tab", "Backspace", "Delete", "ArrowUp", "Enter");
  await terminal.untilShown("Keys: 17 0E 14 03 16 1E 1B 09 08 7F 0B 0D");

  const onIpad = { key: "c", code: "KeyC", keyCode: 13, ctrlKey: true };
  const onRussianKeyboard = { key: "ц", code: "KeyW", altKey: true };
  const onFrenchKeyboard = { key: "a", code: "KeyQ", ctrlKey: true };
  for (const event of [onIpad, onRussianKeyboard, onFrenchKeyboard]) {
    await page.dispatchEvent(".xterm textarea", "keydown", event);
  }
  await terminal.untilShown("0D 03 17 01");
});

test("Backspace, the arrows and the CRT change while a program runs", async () => {
  const { terminal } = await openCpm();
  await terminal.showKeys();
  await terminal.choose("Backspace", "DEL");
  await terminal.press("Backspace");
  await terminal.choose("CRT", "Zenith Z19");
  await terminal.press("ArrowUp");
  await terminal.choose("Arrow keys", "WordStar's ^E ^X ^S ^D");
  await terminal.press("ArrowUp");
  await terminal.untilShown("Keys: 7F 1B 41 05");
});

test("a touch screen has a row of control keys", async () => {
  const { terminal, page } = await openCpm(PHONE);
  await terminal.showKeys();
  for (const name of ["Esc", "Tab", "Del", "^C", "^S", "^Z", "Arrow left", "Return", "Ctrl"]) {
    await terminal.button(name).tap();
  }
  await page.keyboard.insertText("w");
  await page.keyboard.insertText("w");
  await terminal.untilShown("Keys: 1B 09 7F 03 13 1A 08 0D 17 77");
  await terminal.choose("Key row", "Never");
  expect(await terminal.button("Esc").isVisible()).toBe(false);
});

test("the page can be worked by keyboard alone", async () => {
  const { terminal, page } = await openCpm();
  await terminal.press("Shift+Tab", "Enter");
  await page.getByRole("complementary", { name: "Settings" }).waitFor();
  await terminal.press("Tab", "Tab", "ArrowDown", "Escape");
  expect(await page.locator(".glass").getAttribute("data-phosphor")).toBe("amber");
  await terminal.selectDrive("B");

  await terminal.press("Shift+Tab", "Shift+Tab", "Enter");
  expect(await page.getByRole("complementary", { name: "Keys" }).innerText()).toContain("Alt+W");
  await terminal.press("Escape");

  const reached: string[] = [];
  await terminal.press("Shift+Tab");
  for (let count = 0; count < 3; count++) {
    await terminal.press("Shift+Tab");
    reached.push(await page.locator(":focus").innerText());
  }
  expect(reached).toEqual(["Keys", "Debugger", "Full screen"]);
});

test("a long paste arrives whole, and what has no ASCII is named", async () => {
  const { terminal, page } = await openCpm(WITH_CLIPBOARD);
  const listing = "10 PRINT 'far more than can be typed ahead'\n".repeat(500);
  await terminal.run("COUNT", countingKeys(listing.length));
  await terminal.untilShown("Counting");
  await putOnClipboard(page, `☃${listing}!`);
  await terminal.press("Control+Shift+V");
  await terminal.untilShown("All there");
  await terminal.untilNotice("no period equivalent: ☃");

  await putOnClipboard(page, "“quoted”");
  await terminal.button("Paste").click();
  await terminal.untilPrompt('A>"quoted"');
});

test("a paste can be cancelled", async () => {
  const { terminal, page } = await openCpm(WITH_CLIPBOARD);
  await terminal.run("STUCK", ENDLESS_LOOP);
  await terminal.untilShown("Stuck");
  await putOnClipboard(page, "never read\n");
  await terminal.press("Shift+Insert");
  await terminal.button("Cancel paste").click();
  await eventually(() => terminal.banner()).toBe("");
});

test("Copy takes the selection, or else the screen", async () => {
  const { terminal, page } = await openCpm(WITH_CLIPBOARD);
  await terminal.run("WORDS", printing("\x1aalpha beta"));
  await terminal.untilShown("alpha beta\nA>");
  await terminal.button("Copy").click();
  await eventually(() => clipboardOf(page)).toBe("alpha beta\nA>");

  await page.locator(".xterm-screen").dblclick({ position: { x: 8, y: 8 } });
  await terminal.press("Control+c");
  await eventually(() => clipboardOf(page)).toBe("alpha");
  await terminal.press("Control+c");
  await terminal.untilShown("A>^C");
});

test("copy and paste work where the browser withholds the clipboard", async () => {
  const { terminal, page } = await openCpm(WITH_CLIPBOARD);
  const clipboard = await page.evaluateHandle(() => {
    const withheld = navigator.clipboard;
    Object.defineProperty(navigator, "clipboard", { value: undefined });
    return withheld;
  });
  await terminal.button("Paste").click();
  await page.getByRole("dialog").getByRole("textbox").fill("B:\n");
  await terminal.button("Type it").click();
  await terminal.untilPrompt("B>");
  await terminal.press("Control+Shift+C");
  await eventually(() => clipboard.evaluate((real) => real.readText())).toContain("A>B:");
  await terminal.selectDrive("A");
});
