// The terminal page, used as a person would use it.
import type { BrowserContext, Page } from "playwright-core";
import { onTestFailed } from "vitest";
import { startTestMaster } from "../../support/running-master.ts";
import { eventually, openProfile, type ProfileOptions } from "./chromium.ts";
import { SHOW_KEYS } from "./programs.ts";

export type Files = Record<string, Uint8Array | string>;

/** With no turnkey, so that its slaves boot to MicroDoZ's prompt. */
export function startMaster(options: Parameters<typeof startTestMaster>[0] = {}) {
  return startTestMaster({ systemOptions: { turnkey: "" }, ...options });
}

export class BrowserTerminal {
  readonly page: Page;
  #lastText = "";

  constructor(page: Page) {
    this.page = page;
    onTestFailed(() => console.log(`The screen last showed:\n${this.#lastText}`));
  }

  /** A new tab, booted as far as MicroDoZ's prompt. */
  static async open(profile: BrowserContext, url: string) {
    const terminal = new BrowserTerminal(await profile.newPage());
    await terminal.page.goto(url);
    await terminal.untilPrompt("1>");
    return terminal;
  }

  async rows() {
    const rows = await this.page.locator(".xterm-rows > div").allTextContents();
    return rows.map((row) => row.replaceAll("\u00a0", " ").trimEnd());
  }

  async text() {
    this.#lastText = (await this.rows()).join("\n").trimEnd();
    return this.#lastText;
  }

  untilShown(text: string) {
    return eventually(() => this.text()).toContain(text);
  }

  untilPrompt(prompt: string) {
    return eventually(async () => (await this.text()).split("\n").at(-1)).toBe(prompt);
  }

  async type(line: string) {
    await this.page.keyboard.type(`${line}\n`);
  }

  async press(...keys: string[]) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  async resetProgram(answer = "Reset") {
    await this.button("Reset").click();
    await this.page.getByRole("dialog").getByRole("button", { name: answer }).click();
  }

  async bootCpm() {
    await this.type("BOOTCPM");
    await this.untilPrompt("A>");
  }

  async selectDrive(drive: string) {
    await this.type(`${drive}:`);
    await this.untilPrompt(`${drive}>`);
    await eventually(() => this.readout("drive")).toContain(`${drive}:`);
  }

  /** Under CP/M, puts a program on the current drive and starts it. */
  async run(name: string, program: Uint8Array) {
    await this.drop({ [`${name}.COM`]: program });
    await this.untilNotice(`Put ${name}.COM`);
    await this.type(name);
  }

  async showKeys() {
    await this.run("KEYS", SHOW_KEYS);
    await this.untilShown("Keys:");
  }

  button(name: string) {
    return this.page.getByRole("button", { name, exact: true });
  }

  readout(name: "account" | "slave" | "servant" | "drive") {
    return this.page.locator(`.readouts .${name} dd`).innerText();
  }

  async banner() {
    return (await this.page.locator(".banner:visible").allInnerTexts()).join();
  }

  untilNotice(text: string) {
    return eventually(() => this.page.getByRole("log").innerText()).toContain(text);
  }

  async choose(setting: string, label: string) {
    await this.button("Settings").click();
    await this.page.getByLabel(setting, { exact: true }).selectOption({ label });
    await this.button("Close").click();
  }

  async drop(files: Files, eventName: "drop" | "dragover" = "drop") {
    const encoded = Object.entries(files).map(([name, data]) => ({
      name,
      base64: Buffer.from(data).toString("base64"),
    }));
    const dataTransfer = await this.page.evaluateHandle((carried) => {
      const transfer = new DataTransfer();
      for (const { name, base64 } of carried) {
        const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
        transfer.items.add(new File([bytes], name));
      }
      return transfer;
    }, encoded);
    await this.page.dispatchEvent(".glass", eventName, { dataTransfer });
  }
}

/** A new master, with one user's terminal at CP/M's prompt. */
export async function openCpm(options: ProfileOptions = {}) {
  const master = await startMaster();
  const profile = await openProfile(master.url, options);
  const terminal = await BrowserTerminal.open(profile, master.invite("ada").url);
  await terminal.bootCpm();
  return { master, profile, terminal, page: terminal.page };
}
