import { expect, test } from "vitest";
import { z80 } from "../support/test-system.ts";
import { openCpm } from "./support/browser-terminal.ts";
import { eventually } from "./support/chromium.ts";

/** Spins until E is an exclamation mark, and then prints it. */
const SPINNER = z80(`
        ld de, greeting
        ld c, 9
        call 5
        ld e, 0
again:  ld a, e
        cp 21h
        jr nz, again
        ld c, 2
        jp 5
greeting: db "Spinning$"`);

test("a breakpoint stops a running program, a register is changed, and it goes on", async () => {
  const { terminal, page } = await openCpm();
  const panel = page.getByRole("complementary", { name: "Debugger" });
  const field = (label: string) => panel.getByLabel(label, { exact: true });
  const state = () => eventually(() => panel.getByRole("status").innerText());
  await terminal.button("Debugger").click();
  await state().toBe("Running");
  await page.locator(".xterm").click();
  await terminal.run("SPIN", SPINNER);
  await terminal.untilShown("Spinning");

  await field("Break at").fill("10a");
  await page.keyboard.press("Enter");
  await state().toBe("Stopped at 010A");
  expect(await panel.locator("[aria-current=true]").innerText()).toMatch(/010A +7B +LD A,E/);
  expect(await field("Trace").innerText()).toMatch(/Command 1, disk access: read drive 1, sector/);

  await field("DE").fill("21");
  await page.keyboard.press("Enter");
  await terminal.button("Step").click();
  await state().toBe("Stopped at 010B");
  expect(await field("AF").inputValue()).toMatch(/^21/);
  await terminal.button("Run").click();
  await terminal.untilShown("Spinning!");
  await terminal.untilPrompt("A>");
});
