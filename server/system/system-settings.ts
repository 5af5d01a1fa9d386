// What the server's settings mean for each of its systems. docs/systems.md has the table.
import { join } from "node:path";
import type { Logger } from "pino";
import { DEFAULT_SYSTEM } from "#protocol";
import { systemFileIn } from "../settings/data-folder.ts";
import type { Settings } from "../settings/settings.ts";
import type { SystemOptions } from "./system.ts";

type Printers = Settings["printers"];

interface Server {
  readonly dataFolder: string;
  readonly settings: Settings;
  readonly log: Logger;
}

/** Every system counts its jobs from 1, so in one folder their files would replace each other. */
function withOwnFolders(printers: Printers = {}, name: string): Printers {
  return Object.fromEntries(
    Object.entries(printers).map(([device, printer]) => [
      device,
      printer.folder ? { ...printer, folder: join(printer.folder, name) } : printer,
    ]),
  );
}

export function optionsForSystem(name: string, server: Server): SystemOptions {
  const { dataFolder, settings, log } = server;
  const isMain = name === DEFAULT_SYSTEM;
  return {
    path: systemFileIn(dataFolder, name),
    log: isMain ? log : log.child({ system: name }),
    hardDrives: settings.hardDrives,
    sharedSectors: {
      cpm: settings.sharedCpmSize,
      microdoz: settings.sharedMicrodozSize,
      multidos: settings.sharedMultidosSize,
    },
    homeSectors: {
      cpm: settings.homeCpmSize,
      microdoz: settings.homeMicrodozSize,
      multidos: settings.homeMultidosSize,
    },
    // A public demonstration on the main system must not open a class's.
    guests: isMain && settings.guests,
    spool: {
      printers: isMain ? settings.printers : withOwnFolders(settings.printers, name),
      limits: settings.spool,
      baseFolder: dataFolder,
      systemName: name,
    },
  };
}
