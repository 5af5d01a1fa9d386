// What saving costs a busy board, and how long the board then takes to go on elsewhere.
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import pino from "pino";
import { encodeProgram } from "#disk-store/formats/multidos/index";
import { newTicket, type Connect } from "#protocol";
import type { Account } from "#server/accounts/accounts";
import { connectInProcess } from "#server/system/in-process-channel";
import { System } from "#server/system/system";
import { nodeTimers } from "#slave-client/hosts/node/timers";
import { SavedTerminal } from "#slave-client/saved-terminal";
import { DEFAULT_TERMINAL_SETTINGS, Terminal } from "#slave-client/terminal";
import type { Costs, Line } from "./harness.ts";

const SECONDS = Number(process.env.MDZOS_BENCH_SECONDS ?? 5);
const POLL_MS = 50;

/** INC HL; LD (9000H),HL; JR back. */
const SPIN = Uint8Array.of(0x23, 0x22, 0x00, 0x90, 0x18, 0xfa);
const SPIN_ENTRY = 0x7000;
const BASIC_LOOP = "10 FOR I=1 TO 20000\n20 T=T+I/7\n30 NEXT I\n40 PRINT T\n50 GOTO 10\nRUN\n";

const TYPING = {
  cpm: "BOOTCPM,5\nSPIN\n",
  tpm: "BOOTTPM,5\nSPIN\n",
  multidos: "MULTIDOS,5 3\nSPIN\n",
  bazic: `BAZIC08,5\n${BASIC_LOOP}`,
  superbasic: `MULTIDOS,5 3\nBASIC\n${BASIC_LOOP}`,
};

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** While the board computes, its time is CPU time, so a busy machine does not make saves denser. */
class Host {
  #source = (): number => nodeTimers.now();
  #offset = 0;

  now = (): number => this.#source() + this.#offset;
  write = (): void => undefined;
  statusChanged = (): void => undefined;

  schedule = (callback: () => void, delayMs: number): (() => void) => {
    const due = this.now() + delayMs;
    const poll = (): void => {
      if (delayMs > POLL_MS && this.now() < due) {
        cancel = nodeTimers.schedule(poll, POLL_MS);
      } else {
        callback();
      }
    };
    let cancel = nodeTimers.schedule(poll, Math.min(delayMs, POLL_MS));
    return () => cancel();
  };

  async passCpuTime(ms: number): Promise<void> {
    this.#offset = this.now() - cpuMs();
    this.#source = cpuMs;
    await new Promise<void>((resolve) => this.schedule(resolve, ms));
  }
}

function prepareSystem(folder: string): { system: System; owner: Account; connect: Connect } {
  const path = join(folder, `${randomBytes(4).toString("hex")}.mdzos`);
  const system = new System({
    path,
    log: pino({ level: "silent" }),
    turnkey: "",
    hardDrives: [26],
    sharedSectors: { cpm: 8192, microdoz: 4096 },
    homeSectors: { cpm: 1024, microdoz: 1024 },
  });
  const owner = system.accounts.add("ada", "user");
  const spin = encodeProgram({ blocks: [{ address: SPIN_ENTRY, data: SPIN }], entry: SPIN_ENTRY });
  const request = { name: "ADATRS", kind: "multidos", sectors: 512, owner } as const;
  system.ensureHomes(owner);
  system.createSegment({ ...request, access: "private", home: true });
  system.files(owner, "ADA-C").put("SPIN.COM", SPIN, { replace: false });
  system.files(owner, "ADATRS").put("SPIN.CMD", spin, { replace: false });
  return { system, owner, connect: connectInProcess(system, owner) };
}

/** The CPU time that it took, the master's included, and that for each thousand million T-states. */
async function compute(
  host: Host,
  terminal: Terminal,
  typing: string,
): Promise<{ ms: number; running: number }> {
  const { slave } = terminal;
  for (const line of typing.split(/(?<=\n)/)) {
    while (!slave.status.isWaitingForKey || slave.status.isPasting) {
      await setTimeout(5);
    }
    slave.setSpeed("full");
    terminal.paste(line);
  }
  await host.passCpuTime(1000);
  const [startMs, startTStates] = [cpuMs(), slave.machine.scheduler.tStates];
  await host.passCpuTime(SECONDS * 1000);
  if (slave.status.isWaitingForKey) {
    throw new Error("The program is not running.");
  }
  const ms = cpuMs() - startMs;
  return { ms, running: (1e9 * ms) / (slave.machine.scheduler.tStates - startTStates) };
}

async function whenSaved(folder: string, typing: string): Promise<Costs> {
  const { system, owner, connect } = prepareSystem(folder);
  const host = new Host();
  const ticket = newTicket(randomBytes);
  const first = await SavedTerminal.open(host, connect, DEFAULT_TERMINAL_SETTINGS, ticket);
  first.begin();
  const { running } = await compute(host, first.terminal, typing);
  first.putAway();
  await setTimeout(200);
  const startMs = cpuMs();
  const taken = system.master.takeBoard(owner, ticket.id);
  const second = await SavedTerminal.open(new Host(), connect, DEFAULT_TERMINAL_SETTINGS, taken);
  const resuming = cpuMs() - startMs;
  second.begin();
  second.end();
  await setTimeout(200);
  system.close();
  return { running, resuming };
}

async function whenNotSaved(folder: string, typing: string): Promise<Costs> {
  const { system, connect } = prepareSystem(folder);
  const host = new Host();
  const terminal = new Terminal(host, connect, DEFAULT_TERMINAL_SETTINGS);
  const { running, ms } = await compute(host, terminal, typing);
  terminal.dispose();
  await setTimeout(200);
  system.close();
  return { running, resuming: ms };
}

export const SAVING_LINES: Line[] = Object.entries(TYPING).map(([name, typing]) => ({
  name: `saving-${name}`,
  figures: {
    running: {
      title: "A thousand million T-states on a saved board, against one that is not",
      unit: "CPU ms",
      target: { cost: 1.05 },
    },
    resuming: {
      title: `Taking it up after ${SECONDS} s of computing, against computing that again`,
      unit: "CPU ms",
      target: { most: 2000 },
    },
  },
  prepare: (folder) => ({
    ours: () => whenSaved(folder, typing),
    baseline: () => whenNotSaved(folder, typing),
  }),
}));
