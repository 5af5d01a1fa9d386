// A terminal that boots through the usual turnkey into MENU ONE.
import { bytesOf, type Connect } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import type { System } from "#server/system/system";
import { accountOf, startSystem, TestTerminal } from "./test-system.ts";

export const MENU_PROMPT = "Press a number: ";

export function startMenuSystem(options: Parameters<typeof startSystem>[0] = {}) {
  return startSystem({ turnkey: undefined, ...options });
}

export class MenuTerminal extends TestTerminal {
  /** Types each line in turn, and gives all that was shown. */
  async answer(...lines: (string | number)[]) {
    let shown = "";
    for (const line of lines) {
      shown += await this.type(String(line));
    }
    return shown;
  }

  /** Presses each key in turn, and gives what the last one brought. */
  async choose(keys: string) {
    let shown = "";
    for (const key of keys) {
      shown = await this.press(key);
    }
    return shown;
  }

  /** For programs that poll, or pause on their way to the next question. */
  async pressUntil(keys: string, text: string) {
    this.output = "";
    this.slave.type(bytesOf(keys));
    await this.untilShown(text);
    return this.output;
  }
}

export async function openMenu(system: System, accountName = "operator", connect?: Connect) {
  const account = accountOf(system, accountName);
  const terminal = new MenuTerminal(connect ?? connectInProcess(system, account));
  await terminal.untilWaiting();
  return terminal;
}
