import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { openCpm } from "./support/browser-terminal.ts";
import { eventually } from "./support/chromium.ts";
import { ENDLESS_LOOP, FLOOD, LONG_COUNT, LONG_LISTING, printing } from "./support/programs.ts";

function styleOfText(page: Page, property: string) {
  const rows = page.locator(".xterm-rows");
  return rows.evaluate((text, name) => getComputedStyle(text).getPropertyValue(name), property);
}

/** Whether all of the monitor is in the window, and it fills one direction nearly to the edges. */
async function fillsWindow(page: Page) {
  const { width, height } = page.viewportSize()!;
  const box = (await page.locator(".monitor").boundingBox())!;
  const isInside =
    box.x >= 0 && box.y >= 0 && box.x + box.width <= width && box.y + box.height <= height;
  return isInside && Math.max(box.width / width, box.height / height) > 0.8;
}

test("24 rows fit any window, at 80 columns or 132", async () => {
  const { terminal, page } = await openCpm();
  const sizes = [
    [1920, 1080],
    [360, 640],
    [844, 340],
    [800, 1100],
    [1280, 800],
  ] as const;
  for (const [width, height] of sizes) {
    await page.setViewportSize({ width, height });
    await eventually(() => fillsWindow(page)).toBe(true);
    expect(await terminal.rows()).toHaveLength(24);
  }

  const wideLine = "0123456789".repeat(13);
  await terminal.run("WIDE", printing(`\x1b[?3h${wideLine}`));
  await terminal.untilShown(wideLine);
  await eventually(() => fillsWindow(page)).toBe(true);
  await terminal.button("Reset").click();
  await terminal.untilPrompt("1>");
  await eventually(async () => (await terminal.rows())[0]!.length).toBeLessThanOrEqual(80);
  await eventually(() => fillsWindow(page)).toBe(true);
});

test("period codes and bit 7 are translated, and dim reversed text stays legible", async () => {
  const { terminal } = await openCpm();
  await terminal.run("CODES", printing("\x1a\x1b=\x22\x25WordSta\xf2\x1b]0;title\x07"));
  await eventually(async () => (await terminal.rows())[2]).toMatch(/^ {5}WordStar/);
  expect(await terminal.page.title()).toContain("mdzos");

  await terminal.run("MENU", printing("\x1b[2;7mdim bar\x1b[0m"));
  const bar = terminal.page.getByText("dim bar");
  expect(await bar.evaluate((text) => getComputedStyle(text).color)).toBe("rgb(8, 19, 12)");
});

test("choices show at once and are remembered; nonsense in storage is ignored", async () => {
  const { terminal, page } = await openCpm();
  page.on("dialog", (dialog) => void dialog.accept());
  async function reload() {
    await page.reload();
    await terminal.untilPrompt("A>");
  }
  const look = async () => ({
    colour: await styleOfText(page, "color"),
    size: await styleOfText(page, "font-size"),
    isPeriodSpeed: await terminal.button("4 MHz").getAttribute("aria-pressed"),
    hasKeyRow: await terminal.button("Esc").isVisible(),
    spokenRows: await page.getByRole("listitem").count(),
  });
  const usual = await look();
  expect(usual).toMatchObject({ isPeriodSpeed: "false", hasKeyRow: false, spokenRows: 0 });

  await terminal.choose("Phosphor", "Amber");
  await terminal.choose("Font size", "14 px");
  await terminal.choose("Speed", "4 MHz");
  await terminal.choose("Key row", "Always");
  await terminal.choose("Screen reader", "On");
  const chosen = {
    colour: "rgb(255, 189, 84)",
    size: "14px",
    isPeriodSpeed: "true",
    hasKeyRow: true,
    spokenRows: 24,
  };
  expect(await look()).toEqual(chosen);
  await reload();
  expect(await look()).toEqual(chosen);
  await terminal.type("DIR");
  await eventually(() => page.locator(".live-region").textContent()).toContain("A>");

  await page.evaluate(() => localStorage.setItem("mdzos.terminal", '{"phosphor":7,"crt":"x"}'));
  await reload();
  // The speed switch is part of the saved board.
  await eventually(look).toEqual({ ...usual, isPeriodSpeed: "true" });
});

test("Full screen comes and goes, and the bell flashes", async () => {
  const { terminal, page } = await openCpm();
  for (const isFull of [true, false]) {
    await terminal.button("Full screen").click();
    await eventually(() => page.evaluate(() => document.fullscreenElement !== null)).toBe(isFull);
  }
  await page.locator(".glass").evaluate((glass) => {
    glass.animate = () => {
      glass.dataset.flashed = "yes";
      return new Animation();
    };
  });
  await terminal.run("BELL", printing("\x07"));
  await page.locator(".glass[data-flashed]").waitFor();
});

test("the speed changes while a program runs", async () => {
  const { terminal, page } = await openCpm();
  await terminal.button("4 MHz").click();
  await terminal.run("COUNT", LONG_COUNT);
  await terminal.untilShown("Counting");
  await page.waitForTimeout(2000);
  expect(await terminal.text()).not.toContain("Done");
  await terminal.button("4 MHz").click();
  await terminal.untilShown("Counting Done");
});

test("Reset asks first while a program runs, and not at a prompt", async () => {
  const { terminal } = await openCpm();
  await terminal.showKeys();
  await terminal.resetProgram("Cancel");
  await eventually(() => terminal.page.evaluate(() => document.activeElement?.tagName)).toBe(
    "TEXTAREA",
  );
  await terminal.press("A");
  await terminal.untilShown("41");
  await terminal.resetProgram();
  await terminal.untilPrompt("1>");
  await terminal.bootCpm();
  await terminal.button("Reset").click();
  await terminal.untilPrompt("1>");
});

test("Break interrupts, and Reset ends an endless loop or a flood of output", async () => {
  const { terminal } = await openCpm();
  await terminal.button("Break").click();
  await terminal.untilShown("A>^C");
  await terminal.untilPrompt("A>");
  for (const [name, program, sign] of [
    ["STUCK", ENDLESS_LOOP, "Stuck"],
    ["FLOOD", FLOOD, "On and on"],
  ] as const) {
    await terminal.run(name, program);
    await terminal.untilShown(sign);
    await terminal.resetProgram();
    await terminal.untilPrompt("1>");
    await terminal.bootCpm();
  }
});

test("the board waits for a screen that has fallen behind", async () => {
  const { terminal, page } = await openCpm();
  const [worker] = page.workers();
  const sent = await worker!.evaluateHandle(() => {
    const count = { characters: 0 };
    const post = self.postMessage.bind(self);
    self.postMessage = (message) => {
      count.characters += message.text?.length ?? 0;
      post(message);
    };
    return count;
  });
  // xterm.js parses on a timer.
  await page.evaluate(() => Object.assign(window, { setTimeout: () => 0 }));
  await terminal.run("FLOOD", FLOOD);
  const characters = () => sent.evaluate((count) => count.characters);
  await eventually(characters).toBeGreaterThan(32_000);
  await page.waitForTimeout(1000);
  expect(await characters()).toBeLessThan(64_000);
});

test("a hidden tab, whose timers stand still, keeps running", async () => {
  const { terminal, page } = await openCpm();
  await page.evaluate(() => {
    Object.defineProperty(document, "hidden", { value: true });
    Object.assign(window, { setTimeout: () => 0 });
  });
  await terminal.run("LIST", LONG_LISTING);
  await terminal.untilShown("Done");
});
