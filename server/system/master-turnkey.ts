// The master's turnkey command, which TKEYEDIT sets (MDZ/OS manual §3.1). JOEMAST starts whatever it
// says, or nobody could put it right. Any other command is run by an operator's board whose screen
// and keyboard are the master's, until that board runs JOEMAST.
import { textOf } from "#protocol";
import { nodeTimers } from "#slave-client/hosts/node/timers";
import { Slave } from "#slave-client/slave";
import { mastersTurnkey } from "../master/menus/system-files.ts";
import { connectInProcess } from "./in-process-channel.ts";
import type { System } from "./system.ts";

const ONLY_JOEMAST = /^JOEMAST(,\d)?$/i;
/** What the JOEMAST file on SYSTEM says. */
const HANDING_OVER = "JOEMAST IS RUNNING ON THE MASTER.";

/** Gives the way to stop it. */
export function runMastersTurnkey(system: System): () => void {
  const { state } = system.master;
  const { crt, keyboard, log } = state;
  const turnkey = mastersTurnkey(state);
  if (turnkey === undefined || ONLY_JOEMAST.test(turnkey.trim())) {
    return () => undefined;
  }

  let lastShown = "";
  const board = new Slave(
    {
      ...nodeTimers,
      display(bytes) {
        crt.write(bytes);
        lastShown = lastShown.slice(-HANDING_OVER.length) + textOf(bytes);
        if (lastShown.includes(HANDING_OVER)) {
          queueMicrotask(stop);
        }
      },
      statusChanged({ link, slave, reason }) {
        if (link === "refused") {
          log.warn({ reason }, "the master's turnkey command has ended");
          queueMicrotask(stop);
        } else {
          crt.turnkeySlave = slave;
        }
      },
      fault: (error) => log.error({ err: error }, "the master's turnkey command has failed"),
    },
    connectInProcess(system, system.operator),
    { translate: false },
  );
  // It shares the server's thread, of which a true 4 MHz takes very little.
  board.setSpeed("period");
  keyboard.divert = (keys) => board.type(keys);

  function stop(): void {
    if (keyboard.divert) {
      keyboard.divert = undefined;
      crt.turnkeySlave = undefined;
      board.dispose();
    }
  }
  return stop;
}
