// The operator's console, used as a person would use it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Locator, Page } from "playwright-core";
import { startMaster } from "./browser-terminal.ts";
import { eventually, openProfile, PHONE, type ProfileOptions } from "./chromium.ts";

/** With MDZOS_SCREENSHOTS naming a folder, saves the page there as a desktop and a phone show it. */
export async function photograph(page: Page, name: string) {
  const folder = process.env.MDZOS_SCREENSHOTS;
  const viewport = page.viewportSize()!;
  const fullPage = folder !== undefined && (await page.locator("dialog").count()) === 0;
  for (const size of folder ? [PHONE.viewport, viewport] : []) {
    await page.setViewportSize(size);
    await page.screenshot({ path: join(folder!, `${name}-${size.width}.png`), fullPage });
  }
}

export async function downloadFrom(page: Page, start: () => Promise<void>) {
  const [file] = await Promise.all([page.waitForEvent("download"), start()]);
  return { name: file.suggestedFilename(), data: readFileSync(await file.path()) };
}

export class ConsolePage {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
  }

  /** The one on top. */
  get dialog() {
    return this.page.getByRole("dialog").last();
  }

  async follow(name: string | RegExp, within: Page | Locator = this.page) {
    await within.getByRole("link", { name, exact: true }).first().click();
  }

  async press(name: string, within: Page | Locator = this.page) {
    await within.getByRole("button", { name, exact: true }).click();
  }

  row(name: string) {
    return this.page.getByRole("listitem", { name, exact: true }).first();
  }

  card(name: string) {
    return this.page.getByRole("region", { name, exact: true });
  }

  /** Fills the dialog's fields, by label. */
  async fill(fields: Record<string, string | boolean | { label: string }>) {
    for (const [label, value] of Object.entries(fields)) {
      const field = this.dialog.getByLabel(label, { exact: true });
      if (typeof value === "string") {
        await field.fill(value);
      } else {
        await (typeof value === "boolean" ? field.setChecked(value) : field.selectOption(value));
      }
    }
  }

  /** Presses a dialog's button, and waits for every dialog to close. */
  async confirm(verb: string) {
    await this.press(verb, this.dialog);
    await eventually(() => this.page.locator("dialog").allInnerTexts()).toEqual([]);
  }

  untilShown(where: Locator, text: string) {
    return eventually(async () => (await where.allInnerTexts()).join()).toContain(text);
  }

  untilNotice(text: string) {
    return this.untilShown(this.page.getByRole("log", { name: "Messages" }), text);
  }

  photograph(name: string) {
    return photograph(this.page, name);
  }
}

/** A new master, and its operator's console at that screen. */
export async function openConsole(screen: string, options: ProfileOptions = {}) {
  const master = await startMaster();
  const profile = await openProfile(master.url, options);
  await profile.request.get(master.signInUrl);
  const page = await profile.newPage();
  await page.goto(`${master.url}console/#${screen}`);
  return { master, system: master.system, page, desk: new ConsolePage(page) };
}
