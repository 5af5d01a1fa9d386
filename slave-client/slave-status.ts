// What a slave tells its host about itself.
import { blockOutput, changeSpool, diskTrafficOf, dispatchIo, type Role } from "#protocol";
import type { Speed } from "./board/board-clock.ts";
import type { Machine } from "./board/machine.ts";
import type { LinkState, Request } from "./board/master-link.ts";
import type { Executive } from "./executive/executive.ts";

const PRINT_COMMANDS = [dispatchIo.number, blockOutput.number, changeSpool.number];

export interface CurrentDrive {
  /** As the servant spells it: "A:" or "1". */
  readonly label: string;
  readonly segment: string;
  readonly readOnly: boolean;
  /** CP/M's user area. */
  readonly user?: number;
}

/** Plain data, so that it can leave a worker. */
export interface SlaveStatus {
  readonly link: LinkState;
  /** Why the master refused or dropped the connection. */
  readonly reason: string;
  readonly slave?: number;
  readonly account?: { readonly name: string; readonly role: Role };
  readonly servant?: string;
  readonly drive?: CurrentDrive;
  readonly speed: Speed;
  /** What period speed is: the board's, or that of the computer that a servant has brought. */
  readonly periodMegahertz: number;
  readonly isWaitingForKey: boolean;
  /** Anything but a servant's own prompt, which a reset would end. */
  readonly isRunningProgram?: boolean;
  /** Only a reset can make it go on. */
  readonly isHalted?: boolean;
  readonly isPasting: boolean;
  readonly sectorsRead: number;
  readonly sectorsWritten: number;
  /** Rises whenever a program prints. */
  readonly printRequests: number;
}

export type Traffic = Record<"sectorsRead" | "sectorsWritten" | "printRequests", number>;

export function countRequest(traffic: Traffic, { command }: Request): void {
  const kind = diskTrafficOf(command);
  if (kind) {
    traffic[kind === "read" ? "sectorsRead" : "sectorsWritten"]++;
  } else if (PRINT_COMMANDS.includes(command[0] ?? 0)) {
    traffic.printRequests++;
  }
}

/** Whether the program wants a key, has had all that there are, and has nothing else in hand. */
export function isWaitingForKey({ judge, link }: Machine): boolean {
  return judge.isWaitingForKey && link.outstanding === 0;
}

/** Whether the program is at a HALT that no key or timer can end. */
function isHaltedForGood({ scheduler, ports, link, nextEvent }: Machine): boolean {
  const isInterruptComing =
    scheduler.isInterruptWanted || ports.crt.interruptsOnInput || nextEvent < Infinity;
  const canWake = scheduler.awaitsInterrupt && isInterruptComing;
  return scheduler.isAtHalt && !canWake && link.outstanding === 0;
}

function currentDriveOf({ servant, drives }: Executive): CurrentDrive | undefined {
  const current = servant?.currentDrive();
  const status = current && drives.status(current.logicalDrive);
  return (
    status && {
      label: current.label,
      user: current.user,
      segment: status.segmentName,
      readOnly: status.readOnly,
    }
  );
}

export function statusOf(executive: Executive, traffic: Traffic): SlaveStatus {
  const { machine, user, servant } = executive;
  const { link, clock, keyboard } = machine;
  return {
    link: link.state,
    reason: link.reason,
    slave: link.slaveNumber,
    account: user && { name: user.accountName, role: user.role },
    servant: servant?.name,
    drive: currentDriveOf(executive),
    speed: clock.speed,
    periodMegahertz: Number((machine.tStatesPerMs / 1000).toFixed(2)),
    isWaitingForKey: isWaitingForKey(machine),
    isRunningProgram: servant !== undefined && !executive.isAtPrompt,
    isHalted: isHaltedForGood(machine),
    isPasting: keyboard.hasPastedText,
    ...traffic,
  };
}
