import type { ConsoleRow } from "../../http/routes/messages.ts";
import { findMaster, type MasterFlags } from "../api-client.ts";
import { printJson, printLine } from "../output.ts";

export async function broadcast(words: string[], flags: MasterFlags): Promise<void> {
  const { slaves } = await findMaster(flags).json<{ slaves: number[] }>(["broadcast"], {
    method: "POST",
    json: { text: words.join(" ") },
  });
  printLine(slaves.length > 0 ? `Sent to slaves: ${slaves.join(", ")}` : "No terminal is there.");
}

export async function showLog(flags: MasterFlags & { readonly json?: boolean }): Promise<void> {
  const entries = await findMaster(flags).json<ConsoleRow[]>(["console-log"]);
  if (flags.json) {
    return printJson(entries);
  }
  for (const { time, source, slave, account, text } of entries) {
    const origin = [source === "slave" ? `slave ${slave}` : source, account].filter(Boolean);
    printLine(`${time} [${origin.join(", ")}] ${text}`);
  }
}
