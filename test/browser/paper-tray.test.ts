import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { printJob } from "../support/printing.ts";
import { attachRaw } from "../support/raw-slave.ts";
import { BrowserTerminal, openCpm, startMaster } from "./support/browser-terminal.ts";
import { eventually, openProfile } from "./support/chromium.ts";

test("one's own jobs arrive in the paper tray, to view, download and change", async () => {
  const { master, terminal, page } = await openCpm();
  const { system } = master;
  await printJob(await attachRaw(system, "bob"), "Not for ada");
  await terminal.drop({ "note.txt": "<b>Minutes</b>\n\tof the club\n" });
  await terminal.untilNotice("Put NOTE.TXT");
  await terminal.type("PIP LST:=NOTE.TXT");
  await terminal.untilNotice("“<b>Minutes</b>” is in the paper tray.");

  await terminal.button("Paper tray").click();
  const states = () => page.locator(".paper-tray .state").allInnerTexts();
  await eventually(states).toEqual(["done"]);
  await terminal.button("<b>Minutes</b>").click();
  expect(await page.locator(".sheets pre").innerText()).toBe("<b>Minutes</b>\n        of the club");
  await page.keyboard.press("Escape");

  const started = page.waitForEvent("download");
  await page.getByRole("link", { name: "Raw" }).click();
  expect(readFileSync(await (await started).path(), "latin1")).toContain("\tof the club\r\n");
  await page.getByLabel("Page size").selectOption("a4");
  const address = await page.getByRole("link", { name: "PDF" }).getAttribute("href");
  expect(await (await page.request.get(address!)).text()).toMatch(/^%PDF[^]*595.28 841.89/);

  system.spooler.setPaused(system.operator, 129, true);
  await terminal.button("Reprint").click();
  await terminal.button("Hold").click();
  await eventually(states).toEqual(["held", "done"]);
  await terminal.button("Remove").click();
  await terminal.button("Keep it").click();
  await terminal.button("Remove").click();
  await page.getByRole("dialog").getByRole("button", { name: "Remove" }).click();
  await eventually(states).toEqual(["held"]);
  system.spooler.hold(system.operator, 3);
  await eventually(states).toEqual(["held by an operator"]);
  expect(await terminal.button("Release").count()).toBe(0);

  system.messages.broadcast(system.operator, "Closing in five minutes");
  await terminal.untilShown("[BROADCAST from operator] Closing in five minutes");
});

test("the tray says when a job was cut short", async () => {
  const spool = { limits: { jobSize: 1024 } };
  const master = await startMaster({ systemOptions: { turnkey: "", spool } });
  const profile = await openProfile(master.url);
  const terminal = await BrowserTerminal.open(profile, master.invite("ada").url);
  const { page } = terminal;
  await terminal.bootCpm();
  await terminal.drop({ "long.txt": "A long report\n".repeat(200) });
  await terminal.untilNotice("Put LONG.TXT");
  await terminal.type("PIP LST:=LONG.TXT");
  await terminal.untilNotice("“A long report” was cut short.");
  await terminal.button("Paper tray").click();
  await eventually(() => page.locator(".paper-tray li").innerText()).toMatch(
    /Job 1[^]*cut short. Stopped at/,
  );
});
