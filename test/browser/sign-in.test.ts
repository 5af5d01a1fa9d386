import { expect, test } from "vitest";
import { hashPassword } from "#server/accounts/passwords";
import { accountOf } from "../support/test-system.ts";
import { BrowserTerminal, startMaster } from "./support/browser-terminal.ts";
import { eventually, openProfile } from "./support/chromium.ts";
import { photograph } from "./support/console-page.ts";

const PASSWORD = "analytical engine";
const passwordHash = await hashPassword(PASSWORD);

async function signIn(terminal: BrowserTerminal, fields: Record<string, string>) {
  for (const [label, text] of Object.entries({ ...fields, Password: PASSWORD })) {
    await terminal.page.getByLabel(label, { exact: true }).fill(text);
  }
  await terminal.button("Sign in").click();
  await eventually(() => terminal.readout("account")).toBe("ada");
}

test("a guest keeps their disk in a second tab, and a member gets from there to the form", async () => {
  const master = await startMaster({ guests: true });
  master.system.accounts.setPasswordHash(accountOf(master.system, "ada"), passwordHash);
  const profile = await openProfile(master.url, { expectedErrors: /status of 401/ });
  const first = await BrowserTerminal.open(profile, master.url);
  await first.bootCpm();
  await first.drop({ "mine.txt": "ONLY MINE\n" });
  await first.untilNotice("Put MINE.TXT");
  await photograph(first.page, "guest");

  const stranger = await BrowserTerminal.open(await openProfile(master.url), master.url);
  await stranger.bootCpm();
  await stranger.type("DIR");
  await stranger.untilShown("NO FILE");

  const second = await BrowserTerminal.open(profile, master.url);
  await second.bootCpm();
  await second.type("TYPE MINE.TXT");
  await second.untilShown("ONLY MINE");
  second.page.on("dialog", (question) => void question.accept());
  await second.button("Sign in").click();
  await second.page.getByRole("link", { name: "Go on as a guest" }).waitFor();
  await signIn(second, { Name: "ada" });

  const third = await BrowserTerminal.open(profile, master.url);
  await third.button("Settings").click();
  await third.button("Sign out").click();
  await third.page.getByRole("dialog").getByRole("button", { name: "Sign out" }).click();
  for (const { page } of [second, third]) {
    await page.getByText("not signed in as ada").waitFor();
  }
  expect(await first.readout("account")).toBe("guest1");
});

test("a bad link leads to the form, where a second system's member signs in", async () => {
  const master = await startMaster();
  const club = master.systems.create("club");
  club.accounts.setPasswordHash(accountOf(club, "ada"), passwordHash);
  for (const [system, fields] of [
    ["main", { System: "Club ", Name: "ada" }],
    ["gone", { Name: "ada+club" }],
    ["club", { Name: "ada" }],
  ] as const) {
    const terminal = new BrowserTerminal(await (await openProfile(master.url)).newPage());
    const { page } = terminal;
    await page.goto(`${master.url}systems/${system}/sign-in?token=cut-sho`);
    await eventually(() => page.getByRole("alert").innerText()).toContain("not valid");
    await photograph(page, "bad-link");
    await signIn(terminal, fields);
    expect(new URL(page.url()).searchParams.get("system")).toBe("club");
  }
});
