import { expect, test } from "vitest";
import { SLAVE_COUNT } from "#protocol";
import { signInUrl } from "#server/http/links";
import { openTerminal } from "../support/test-system.ts";
import { BrowserTerminal, openCpm, startMaster } from "./support/browser-terminal.ts";
import { eventually, openProfile } from "./support/chromium.ts";
import { printing } from "./support/programs.ts";
import { startProxy } from "./support/proxy.ts";

test("a visitor signs in with a pasted link or token, and signs out", async () => {
  const master = await startMaster();
  const profile = await openProfile(master.url, { expectedErrors: /status of 401/ });
  const terminal = new BrowserTerminal(await profile.newPage());
  const { page } = terminal;
  async function signIn(text: string) {
    await page.getByLabel("Sign-in link or token").fill(text);
    await terminal.press("Enter");
  }
  await page.goto(master.url);

  await signIn("nonsense");
  await eventually(() => page.getByRole("alert").innerText()).toContain("not valid");
  await signIn(master.url);
  await eventually(() => page.getByRole("alert").innerText()).toContain("no token");
  await signIn(`Your link: <${master.invite("ada").url}>. `);
  await terminal.untilPrompt("1>");
  expect(await page.title()).toBe("ada · slave 1 · mdzos");
  expect(new URL(page.url()).search).toBe("?as=ada");

  await terminal.button("Settings").click();
  await terminal.button("Sign out").click();
  await page.getByRole("dialog").getByRole("button", { name: "Sign out" }).click();
  await page.getByText("not signed in as ada").waitFor();
  await signIn(` ${master.invite("bob").token} `);
  await eventually(() => terminal.readout("account")).toBe("bob");
});

test("the 17th terminal is told that the system is full, and gets in later", async () => {
  const master = await startMaster();
  const others = [];
  for (let count = 0; count < SLAVE_COUNT; count++) {
    others.push(await openTerminal(master.system));
  }
  const terminal = new BrowserTerminal(await (await openProfile(master.url)).newPage());
  await terminal.page.goto(master.invite("ada").url);
  await eventually(() => terminal.banner()).toMatch(/System full\s+.*all 16 slaves/);

  others[4]!.slave.dispose();
  await terminal.button("Try again").click();
  await terminal.untilPrompt("1>");
  expect(await terminal.readout("slave")).toBe("5");
  await terminal.bootCpm();
});

test("leaving asks first once the user has typed, and only then keeps the slot", async () => {
  const master = await startMaster();
  const profile = await openProfile(master.url);
  const terminal = await BrowserTerminal.open(profile, master.invite("ada").url);
  const { page } = terminal;
  const questions: string[] = [];
  page.on("dialog", (dialog) => {
    questions.push(dialog.type());
    void dialog.accept();
  });
  await page.locator(".glass").click();
  await page.reload();
  await terminal.untilPrompt("1>");
  expect(questions).toEqual([]);
  expect(await terminal.readout("slave")).toBe("1");

  await terminal.bootCpm();
  const closed = page.waitForEvent("close");
  await page.close({ runBeforeUnload: true });
  await closed;
  expect(questions).toEqual(["beforeunload"]);
  const next = await BrowserTerminal.open(profile, master.invite("bob").url);
  expect(await next.readout("slave")).toBe("2");
});

test("under a proxy's sub-path everything works, and an outage loses nothing", async () => {
  const master = await startMaster();
  const proxy = await startProxy(master.port);
  const profile = await openProfile(proxy.url, { expectedErrors: /WebSocket|status of (502|401)/ });
  const link = signInUrl(proxy.url, "main", master.invite("ada").token);
  const terminal = await BrowserTerminal.open(profile, link);
  await terminal.bootCpm();
  await terminal.drop({ "HELLO.COM": printing("Still here") });
  await terminal.untilNotice("Put HELLO.COM");

  proxy.cut();
  await eventually(() => terminal.banner()).toContain("The master cannot be reached");
  await terminal.type("HELLO");
  proxy.mend();
  await terminal.untilShown("Still here");
  expect(await terminal.banner()).toBe("");

  await profile.request.post(`${proxy.url}systems/main/sign-out`);
  proxy.cut();
  proxy.mend();
  await terminal.page.getByText("not signed in as ada").waitFor();
});

test("a system that does not exist is named, as text", async () => {
  const master = await startMaster();
  const profile = await openProfile(master.url, { expectedErrors: /404/ });
  const terminal = new BrowserTerminal(await profile.newPage());
  await terminal.page.goto(`${master.url}?system=${encodeURIComponent("<b>club")}`);
  await eventually(() => terminal.banner()).toContain("There is no system named <b>club.");
});

test("the lamps show the connection and the disk's work", async () => {
  const { terminal, page } = await openCpm();
  expect(await page.locator(".lamp.link").textContent()).toBe("On line");
  await eventually(() => page.locator(".lamp.lit").count()).toBe(0);
  const lit = await page.evaluateHandle(() => {
    const names = new Set<string | null>();
    new MutationObserver(() => {
      document.querySelectorAll(".lamp.lit").forEach((lamp) => names.add(lamp.textContent));
    }).observe(document.body, { subtree: true, attributeFilter: ["class"] });
    return names;
  });
  await terminal.type("SAVE 4 SOME.DAT");
  await terminal.type("TYPE NOTHING");
  await terminal.selectDrive("B");
  await eventually(() => lit.evaluate((names) => [...names].sort())).toEqual(["Read", "Write"]);
  await eventually(() => page.locator(".lamp.lit").count()).toBe(0);
});
