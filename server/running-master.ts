// Starts and stops a master on a data folder.
import type { FastifyInstance } from "fastify";
import type { Logger } from "pino";
import { RefusedError } from "../disk-store/formats/errors.ts";
import { explainStoreFailure } from "../disk-store/sqlite/failures.ts";
import { DEFAULT_SYSTEM } from "../protocol/index.ts";
import { TerminalService } from "./hosted/terminal-service.ts";
import { buildApp } from "./http/app.ts";
import { signInUrl } from "./http/links.ts";
import { listen } from "./listening.ts";
import { removeMasterAddress, systemFileIn, writeMasterAddress } from "./settings/data-folder.ts";
import { lockDataFolder } from "./settings/folder-lock.ts";
import type { Settings } from "./settings/settings.ts";
import { scheduleSnapshots } from "./system/snapshot-schedule.ts";
import { System, type SystemOptions } from "./system/system.ts";

/** How long a stopping master waits for slaves to close their ends. */
const CLOSE_WAIT_MS = 1000;

export interface MasterLaunch {
  readonly dataFolder: string;
  readonly settings: Settings;
  readonly log: Logger;
  /** The operator's token for this run; a random one by default. */
  readonly token?: string;
  readonly systemOptions?: Partial<SystemOptions>;
}

export interface RunningMaster {
  readonly system: System;
  readonly app: FastifyInstance;
  readonly terminals: TerminalService;
  readonly url: string;
  readonly token: string;
  readonly signInUrl: string;
  close(): Promise<void>;
}

function openSystem({ dataFolder, settings, log, systemOptions }: MasterLaunch): System {
  return new System({
    path: systemFileIn(dataFolder),
    log,
    hardDrives: settings.hardDrives,
    sharedSectors: { cpm: settings.sharedCpmSize, microdoz: settings.sharedMicrodozSize },
    homeSectors: { cpm: settings.homeCpmSize, microdoz: settings.homeMicrodozSize },
    guests: settings.guests,
    spool: { printers: settings.printers, limits: settings.spool, baseFolder: dataFolder },
    ...systemOptions,
  });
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

/** Leaves an operator's token in the data folder for the commands, and keeps it an operator's. */
function publishAddress(system: System, launch: MasterLaunch, url: string): string {
  const { accounts } = system;

  function issue(wanted?: string): string {
    accounts.revokeAllTokens("start-up");
    const issued = accounts.issueToken(system.operator, "start-up", wanted);
    writeMasterAddress(launch.dataFolder, { url, token: issued });
    return issued;
  }

  let token = issue(launch.token);
  accounts.onChange(() => {
    if (accounts.findByToken(token)?.role !== "operator") {
      token = issue();
    }
  });
  return token;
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
    const system = openSystem(launch);
    cleanUps.push(() => system.close());
    cleanUps.push(scheduleSnapshots(system.master.state, settings.snapshotMinutes));
    const systems = new Map([[DEFAULT_SYSTEM, system]]);
    const app = await buildApp({
      systems,
      log,
      trustedProxies: settings.trustedProxies,
      publicUrl: settings.publicUrl,
    });
    cleanUps.push(
      () => closeApp(app),
      () => system.master.close(),
    );
    await app.ready();
    // Not app.listen(), which would log the address a second time.
    const url = `http://${await listen(app.server, { ...settings, flag: "--port" })}/`;

    const terminals = new TerminalService(systems, dataFolder, log);
    cleanUps.push(() => terminals.close());
    await terminals.open(settings);

    const token = publishAddress(system, launch, url);
    cleanUps.push(() => removeMasterAddress(dataFolder));
    return {
      system,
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
