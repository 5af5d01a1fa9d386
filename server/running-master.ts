// Starts and stops a master on a data folder.
import type { FastifyInstance } from "fastify";
import { RefusedError } from "#disk-store/formats/errors";
import { explainStoreFailure } from "#disk-store/sqlite/failures";
import { DEFAULT_SYSTEM } from "#protocol";
import { BackupSchedule } from "./backups/schedule.ts";
import { sweepDrafts } from "./host-disk/drafts.ts";
import { buildApp } from "./http/app.ts";
import { signInUrl } from "./http/links.ts";
import { listen } from "./listening.ts";
import { publishAddress } from "./published-address.ts";
import { removeMasterAddress } from "./settings/data-folder.ts";
import { lockDataFolder } from "./settings/folder-lock.ts";
import { runMastersTurnkey } from "./system/master-turnkey.ts";
import type { System } from "./system/system.ts";
import { Systems, type SystemsOptions } from "./system/systems.ts";
import { TerminalService } from "./terminal-service.ts";

/** How long a stopping master waits for slaves to close their ends. */
const CLOSE_WAIT_MS = 1000;

export interface MasterLaunch extends SystemsOptions {
  /** The main system's operator's token for this run; a random one by default. */
  readonly token?: string;
}

export interface RunningMaster {
  /** The main one. */
  readonly system: System;
  readonly systems: Systems;
  readonly app: FastifyInstance;
  readonly terminals: TerminalService;
  readonly url: string;
  readonly token: string;
  readonly signInUrl: string;
  close(): Promise<void>;
}

async function closeApp(app: FastifyInstance): Promise<void> {
  const deadline = setTimeout(() => {
    for (const socket of app.websocketServer.clients) {
      socket.terminate();
    }
  }, CLOSE_WAIT_MS);
  const stopped = new Promise((resolve) => app.server.close(resolve));
  app.server.closeAllConnections();
  await Promise.all([app.close(), stopped]);
  clearTimeout(deadline);
}

/** Gives the way to stop them. One whose system is removed ends by itself. */
function runTurnkeys(systems: Systems): () => void {
  const stops = new Map<string, () => void>();
  const run = (name: string, system: System): void =>
    void stops.set(name, runMastersTurnkey(system));
  systems.running.forEach((system, name) => run(name, system));
  systems.listen({ opened: run });
  return () => stops.forEach((stop) => stop());
}

export async function startMaster(launch: MasterLaunch): Promise<RunningMaster> {
  const { dataFolder, settings, log } = launch;
  const cleanUps: (() => void | Promise<void>)[] = [lockDataFolder(dataFolder)];

  async function close(): Promise<void> {
    for (const cleanUp of cleanUps.splice(0).reverse()) {
      await cleanUp();
    }
  }

  try {
    sweepDrafts(dataFolder);
    const systems = new Systems(launch);
    cleanUps.push(() => systems.close());
    const backups = settings.backups && new BackupSchedule(dataFolder, settings.backups, log);
    const app = await buildApp({
      systems,
      backups,
      log,
      trustedProxies: settings.trustedProxies,
      publicUrl: settings.publicUrl,
    });
    cleanUps.push(
      () => closeApp(app),
      () => systems.stop(),
    );
    await app.ready();
    // Not app.listen(), which would log the address a second time.
    const url = `http://${await listen(app.server, { ...settings, flag: "--port" })}/`;

    const terminals = new TerminalService(systems.running, dataFolder, log);
    systems.listen({ removed: (_name, system) => terminals.boards.endAllOn(system) });
    cleanUps.push(() => terminals.close());
    await terminals.open(settings);

    cleanUps.push(runTurnkeys(systems));

    const token = publishAddress(systems, dataFolder, url, launch.token);
    cleanUps.push(() => removeMasterAddress(dataFolder));
    backups?.start();
    cleanUps.push(() => backups?.stop());
    return {
      system: systems.main,
      systems,
      app,
      terminals,
      url,
      token,
      signInUrl: signInUrl(settings.publicUrl ?? url, DEFAULT_SYSTEM, token),
      close,
    };
  } catch (error) {
    await close();
    const cause = explainStoreFailure(error);
    throw cause ? new RefusedError("invalid", `The master cannot start. ${cause}`) : error;
  }
}
