import { runConsole } from "#slave-client/hosts/node/console";
import { connectWebSocket } from "#slave-client/hosts/node/web-socket";
import type { TerminalSettings } from "#slave-client/terminal";
import { findMaster, type MasterFlags } from "../api-client.ts";
import { attachToMaster } from "./attach-master.ts";

export async function attach(
  url: string | undefined,
  flags: MasterFlags & TerminalSettings & { readonly master?: boolean },
): Promise<void> {
  const master = findMaster(flags, url);
  if (flags.master) {
    return attachToMaster(master);
  }
  // A wrong address or token is an error now, not a board that waits for ever.
  await master.send(["me"]);
  process.exitCode = await runConsole({
    connect: connectWebSocket(new URL("fifo", master.url), master.headers),
    settings: flags,
  });
}
