import { expect, test } from "vitest";
import { bytesOf } from "#protocol";
import { printJob } from "../support/printing.ts";
import { attachRaw } from "../support/raw-slave.ts";
import { openTerminal, z80 } from "../support/test-system.ts";
import { BrowserTerminal, startMaster } from "./support/browser-terminal.ts";
import { eventually, openProfile, PHONE } from "./support/chromium.ts";
import { ConsolePage, openConsole } from "./support/console-page.ts";
import { startProxy } from "./support/proxy.ts";

test("under a sub-path, an operator goes from the terminal to the console and runs the slaves", async () => {
  const master = await startMaster();
  const proxy = await startProxy(master.port);
  const profile = await openProfile(proxy.url, { expectedErrors: /502|ERR_/ });
  const own = await BrowserTerminal.open(profile, master.signInUrl.replace(master.url, proxy.url));
  const [page] = await Promise.all([profile.waitForEvent("page"), own.button("Console").click()]);
  const desk = new ConsolePage(page);
  await desk.untilShown(desk.row("Slave 1"), "MicroDoZ");

  const [ada, bob] = [
    await openTerminal(master.system, "ada"),
    await openTerminal(master.system, "bob"),
  ];
  await ada.type("BOOTCPM");
  await bob.type("BOOTCPM");
  const odd = await attachRaw(master.system, "a-very-long-account-name");
  await odd.send([40, ...bytesOf("<img src=x>")]);
  master.system.accounts.add("grace", "user", 16);
  await desk.untilShown(desk.row("Slave 3"), "B: CPM");
  await desk.untilShown(desk.row("Slave 4"), "<img src=x>");
  await desk.untilShown(desk.row("Slave 16"), "kept for grace");
  await eventually(() => page.locator(".chart .reads:not([height='0'])").count()).not.toBe(0);

  await page.getByLabel("A message for every terminal").fill("Tea is <b>ready</b>");
  await page.keyboard.press("Enter");
  await ada.untilShown("Tea is <b>ready</b>");
  await desk.untilShown(desk.card("Console log"), "operator to all: Tea is <b>ready</b>");
  await desk.photograph("overview");

  const makeAndWait = z80(" ld de,5Ch\n ld c,22\n call 5\n ld c,1\n jp 5");
  master.system.files(master.system.operator, "CPM").put("MAKE.COM", makeAndWait, {});
  await ada.type("MAKE B:DRAFT.TXT");
  await desk.untilShown(desk.card("Locks"), "DRAFT.TXT on CPM");
  await desk.untilShown(desk.card("Locks"), "ada at slave 2");
  await desk.press("Break");
  await desk.photograph("break-lock");
  await desk.confirm("Break lock");
  await bob.type("MAKE B:DRAFT.TXT");
  await desk.untilShown(desk.card("Locks"), "bob at slave 3");

  await desk.press("Reboot", desk.row("Slave 2"));
  await desk.confirm("Cancel");
  expect(ada.slave.status.servant).toBe("CP/M");
  await desk.press("Reboot", desk.row("Slave 2"));
  await desk.confirm("Reboot");
  await desk.untilShown(desk.row("Slave 2"), "MicroDoZ");
  await desk.press("Disconnect", desk.row("Slave 1"));
  await desk.confirm("Disconnect");
  await desk.untilShown(desk.row("Slave 1"), "free");
  await eventually(() => own.banner()).toContain("The operator has disconnected this terminal.");

  await master.close();
  await desk.untilShown(page.getByRole("alert"), "The master cannot be reached");
  await startMaster({ dataFolder: master.dataFolder, port: master.port });
  await desk.untilShown(page.getByRole("status"), "LIVE");
  await desk.untilShown(desk.row("Slave 2"), "AWAY");
});

test("menus and turnkeys are edited, and nobody's change is lost unseen", async () => {
  const { system, page, desk } = await openConsole("menus", { expectedErrors: /status of 409/ });
  const optionOf = (number: number) => system.menus.read("MENU1").options[number];
  function changeElsewhere(number: number, change: object) {
    const menu = system.menus.read("MENU1");
    const options = menu.options.with(number, { ...optionOf(number), ...change });
    system.menus.write({ ...menu, options });
  }

  await desk.press("Remove", desk.row("Option 9"));
  await desk.confirm("Remove");
  await desk.press("Add", desk.row("Option 9"));
  await desk.fill({ Name: "WORDSTAR", "It starts": { label: "CP/M" }, "First command": "WS" });
  await desk.dialog.getByText("Drives", { exact: true }).click();
  await desk.dialog.getByText("Who may choose it").click();
  await desk.fill({
    "Drive 1": { label: "CPM" },
    "lock drive 1": true,
    Password: "quill",
    16: false,
  });
  await desk.photograph("option");
  changeElsewhere(1, { note: "Changed meanwhile" });
  await desk.confirm("Save");
  await desk.untilShown(
    desk.row("Option 9"),
    "CP/M WS · with CPM (locked) · password · for slaves 1–15",
  );
  expect(optionOf(1).note).toBe("Changed meanwhile");
  const { passwordMark } = optionOf(9);

  await desk.press("Edit", desk.row("Option 9"));
  await desk.fill({ Note: "Mine" });
  changeElsewhere(9, { note: "Theirs" });
  await desk.press("Save");
  await desk.untilShown(desk.dialog, "WORDSTAR · Theirs");
  await desk.press("Keep theirs");
  await desk.untilShown(desk.dialog, "Their change stands");
  expect(optionOf(9).note).toBe("Theirs");
  await desk.press("Save");
  await page.getByRole("button", { name: "Replace it with mine" }).waitFor();
  await desk.confirm("Replace it with mine");
  expect(optionOf(9)).toMatchObject({ note: "Mine", passwordMark });

  await desk.press("Change");
  await desk.fill({ "Start with": { label: "CP/M" } });
  await desk.press("None");
  await desk.fill({ 1: true, 2: true });
  await desk.photograph("turnkey");
  await desk.confirm("Save");
  await desk.untilShown(desk.row("Slaves 1–2"), "CP/M");
  expect((await openTerminal(system, "ada")).slave.status.servant).toBe("CP/M");
  await desk.photograph("menus");

  await desk.press("Remove", desk.row("Option 9"));
  await desk.confirm("Remove");
  expect(optionOf(9)).toMatchObject({ name: "", passwordMark: "" });
});

test("accounts, guests and print queues are managed, and the audit trail has it all", async () => {
  const { system, page, desk } = await openConsole("accounts", { expectedErrors: /status of 400/ });
  await desk.press("New account");
  await desk.fill({ Name: "ada lovelace", "Pinned slave": { label: "Slave 7" } });
  await desk.press("Add");
  await desk.untilShown(desk.dialog, "An account's name is");
  await desk.photograph("new-account");
  await desk.fill({ Name: "ada" });
  await desk.press("Add");
  const link = new URL(await page.getByLabel("Invitation link").inputValue());
  const invited = () => system.accounts.findByToken(link.searchParams.get("token")!);
  expect(invited()).toMatchObject({ name: "ada", role: "user", pinnedSlave: 7 });
  await desk.photograph("invitation");
  await desk.confirm("Done");

  await desk.press("Password", desk.row("ada"));
  await desk.fill({ "New password": "analytical engine" });
  await desk.confirm("Save");
  await desk.press("Edit", desk.row("ada"));
  await desk.fill({ Role: { label: "Operator: may do everything, here too" } });
  await desk.confirm("Save");
  expect(await system.signIn.byPassword("ada", "analytical engine", "test")).toMatchObject({
    role: "operator",
    pinnedSlave: 7,
  });
  await desk.press("Let guests in");
  await desk.confirm("Let them in");
  expect(system.accounts.allowsGuests).toBe(true);
  const bob = await attachRaw(system, "bob");
  await desk.untilShown(desk.row("bob"), "at slave 1");
  await desk.photograph("accounts");
  await desk.press("Revoke", desk.row("ada"));
  await desk.confirm("Revoke");
  await desk.untilShown(desk.row("ada"), "revoked");
  expect(invited()).toBeUndefined();

  await desk.follow("Printing");
  const printer = desk.card("Serial printer");
  await desk.press("Pause", printer);
  await desk.untilShown(printer, "paused");
  for (const title of ["Minutes", "Poster", "Mistake"]) {
    await printJob(bob, `${title}\r\n`);
  }
  await desk.press("To front", desk.row("Poster"));
  await desk.press("Hold", desk.row("Minutes"));
  await desk.press("Cancel", desk.row("Mistake"));
  await desk.confirm("Cancel the job");
  await eventually(() => printer.locator("strong").allInnerTexts()).toEqual(["Poster", "Minutes"]);
  await desk.photograph("printing");
  await desk.press("Resume");
  await desk.untilShown(desk.card("Finished"), "Poster");
  await desk.untilShown(printer, "held");

  await desk.follow("Audit");
  await desk.untilShown(desk.card("Entries"), "Pause or resume a printer");
  await desk.photograph("audit");
  await page.getByLabel("Search").fill("revoked");
  await eventually(() => page.locator("tbody td:nth-child(3)").allInnerTexts()).toEqual([
    "Change an account name: ada, revoked: true",
  ]);
});

test("a system is made, entered by its link, removed while in use, and brought back", async () => {
  const { master, page, desk } = await openConsole("systems", { expectedErrors: /status of 423/ });
  await desk.press("New system");
  await desk.fill({ Name: "class-7b" });
  await desk.press("Create");
  const link = await page.getByLabel("Invitation link").inputValue();
  await desk.confirm("Done");
  await desk.untilShown(desk.row("class-7b"), "1 account");
  await desk.photograph("systems");

  await page.request.get(link);
  await page.goto(`${master.url}console/?system=class-7b`);
  await desk.untilShown(page.getByRole("banner"), "class-7b");
  await desk.untilShown(desk.row("Slave 1"), "free");
  expect(await page.getByRole("navigation").innerText()).not.toContain("Systems");

  await attachRaw(master.systems.named("class-7b"), "ada");
  await page.goto(`${master.url}console/#systems`);
  await desk.press("Remove", desk.row("class-7b"));
  await desk.press("Remove", desk.dialog);
  await desk.untilShown(desk.dialog, "class-7b is in use by ada at slave 1.");
  await desk.confirm("Disconnect them");
  expect([...master.systems.running.keys()]).toEqual(["main"]);
  await desk.press("Bring one back");
  await desk.fill({ Name: "class-7b" });
  await desk.confirm("Bring back");
  await desk.untilShown(desk.row("class-7b"), "2 accounts");
});

test("on a phone and by keyboard: only an operator gets in, and no screen is too wide", async () => {
  const master = await startMaster();
  const profile = await openProfile(master.url, {
    ...PHONE,
    deviceScaleFactor: 1,
    expectedErrors: /status of 401/,
  });
  await profile.request.get(master.invite("ada").url);
  const page = await profile.newPage();
  const desk = new ConsolePage(page);
  await page.goto(`${master.url}console`);
  await desk.untilShown(page.locator("main"), "for operators, and you are signed in as ada");

  await page.goto(`${master.url}console/?as=operator`);
  await page.getByLabel("Sign-in link or token").fill(master.signInUrl);
  await page.keyboard.press("Enter");
  await openTerminal(master.system, "ada");
  await desk.untilShown(desk.row("Slave 1"), "ada");

  const screens = [
    "Disks",
    "Backups",
    "Menus",
    "Accounts",
    "Printing",
    "Audit",
    "Systems",
    "Overview",
  ];
  for (const name of screens) {
    await page.getByRole("link", { name, exact: true }).press("Enter");
    await desk.untilShown(page.locator("main:focus:not(:has(.loading)) h1"), name);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBe(390);
  }

  const focused = () => page.locator(":focus").innerText();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await desk.untilShown(desk.dialog, "Reboot ada at slave 1?");
  expect(await focused()).toBe("Cancel");
  await page.keyboard.press("Escape");
  await eventually(focused).toBe("Reboot");
});
