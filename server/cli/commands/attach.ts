import { randomBytes } from "node:crypto";
import { newTicket, type SavedBoardSummary, type TakenBoard } from "#protocol";
import { runConsole } from "#slave-client/hosts/node/console";
import { connectWebSocket } from "#slave-client/hosts/node/web-socket";
import { CannotGoOn, SavedTerminal } from "#slave-client/saved-terminal";
import type { TerminalSettings } from "#slave-client/terminal";
import { findMaster, type ApiClient, type MasterFlags } from "../api-client.ts";
import { attachToMaster } from "./attach-master.ts";

/** One that nobody is at comes first. */
async function takeLatestBoard(master: ApiClient): Promise<TakenBoard> {
  const boards = await master.json<SavedBoardSummary[]>(["boards"]);
  const latest = boards.find(({ isRunning }) => !isRunning) ?? boards[0];
  if (!latest) {
    throw new Error("The master keeps no saved board of yours. Leave out --resume for a new one.");
  }
  const path = ["boards", latest.id, "take"];
  const taken = await master.json<Omit<TakenBoard, "bytes"> & { bytes: string }>(path, {
    method: "POST",
  });
  return { ...taken, bytes: Buffer.from(taken.bytes, "base64") };
}

export async function attach(
  url: string | undefined,
  flags: MasterFlags & TerminalSettings & { readonly master?: boolean; readonly resume?: boolean },
): Promise<void> {
  const master = findMaster(flags, url);
  if (flags.master) {
    return attachToMaster(master);
  }
  // A wrong address or token is an error now, not a board that waits for ever.
  await master.send(["me"]);
  const board = flags.resume ? await takeLatestBoard(master) : newTicket(randomBytes);
  const connect = connectWebSocket(new URL("fifo", master.url), master.headers);
  try {
    process.exitCode = await runConsole({
      connect,
      settings: flags,
      openSaved: (host) => SavedTerminal.open(host, connect, flags, board),
    });
  } catch (error) {
    if (error instanceof CannotGoOn) {
      process.stdout.write(`${error.lastScreen}\n`);
    }
    throw error;
  }
}
