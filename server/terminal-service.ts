// SSH and telnet. The code of each is loaded only if it is turned on.
import type { Logger } from "pino";
import type { Doorway, DoorwayOptions } from "./hosted/doorway.ts";
import { HostedBoards } from "./hosted/hosted-boards.ts";
import { listen } from "./listening.ts";
import type { Settings } from "./settings/settings.ts";
import type { System } from "./system/system.ts";

const PROTOCOLS = ["ssh", "telnet"] as const;
type Protocol = (typeof PROTOCOLS)[number];

const OPENERS: Record<Protocol, (options: DoorwayOptions) => Promise<Doorway>> = {
  ssh: async (options) => (await import("./ssh/ssh-doorway.ts")).openSshDoorway(options),
  telnet: async (options) =>
    (await import("./telnet/telnet-doorway.ts")).openTelnetDoorway(options),
};

export class TerminalService {
  readonly boards: HostedBoards;
  /** Such as ssh://127.0.0.1:2222, for each that is on. */
  readonly urls: Partial<Record<Protocol, string>> = {};
  readonly #options: DoorwayOptions;
  readonly #doorways: Doorway[] = [];

  constructor(systems: ReadonlyMap<string, System>, dataFolder: string, log: Logger) {
    this.boards = new HostedBoards(systems, log);
    systems.forEach((system) => this.boards.reviveAllOn(system));
    this.#options = { boards: this.boards, dataFolder, log };
  }

  async open(settings: Settings): Promise<void> {
    for (const protocol of PROTOCOLS) {
      const port = settings[`${protocol}Port`];
      const host = settings[`${protocol}Host`] ?? settings.host;
      if (port !== undefined) {
        const doorway = await OPENERS[protocol](this.#options);
        this.#doorways.push(doorway);
        const address = await listen(doorway.server, { host, port, flag: `--${protocol}-port` });
        this.urls[protocol] = `${protocol}://${address}`;
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.boards.close(), ...this.#doorways.map((doorway) => doorway.close())]);
  }
}
