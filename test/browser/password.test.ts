import { expect, test } from "vitest";
import { BrowserTerminal, startMaster } from "./support/browser-terminal.ts";
import { eventually, openProfile } from "./support/chromium.ts";

test("an invited user sets a password, and signs in with it in another browser", async () => {
  const master = await startMaster();
  const invited = await BrowserTerminal.open(
    await openProfile(master.url),
    master.invite("ada").url,
  );
  await invited.button("Settings").click();
  await invited.page.getByLabel("New password").fill("analytical engine");
  await invited.page.getByLabel("Once more").fill("analytical engine");
  await invited.button("Set password").click();
  await invited.page.getByText("Sign in anywhere as ada").waitFor();

  const profile = await openProfile(master.url, { expectedErrors: /status of 401/ });
  const terminal = new BrowserTerminal(await profile.newPage());
  const { page } = terminal;
  await page.goto(master.url);
  await page.getByLabel("Name").fill("Ada");
  await page.getByLabel("Password").fill("difference engine");
  await terminal.press("Enter");
  await eventually(() => page.getByRole("alert").innerText()).toContain("wrong");
  await terminal.type("analytical engine");
  await terminal.untilPrompt("1>");
  expect(new URL(page.url()).search).toBe("?as=ada");
});
