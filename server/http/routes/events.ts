// Live updates, as server-sent events. They are sampled, so a busy system sends no more than a quiet
// one, and one that nobody watches does no work for them.
import { PassThrough } from "node:stream";
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import type { Traffic } from "../../master/activity.ts";
import type { System } from "../../system/system.ts";
import { rowOfEntry, type ConsoleRow } from "./messages.ts";
import { overviewOf, type Overview } from "./overview.ts";

const SAMPLE_MS = 1000;

/** Each event's data, by its name. */
export interface Events {
  /** First, and whenever it has changed. */
  readonly overview: Overview;
  /** The console log: its history first, and then what is new. */
  readonly log: ConsoleRow[];
  /** With every sample, which also keeps proxies from hanging up. */
  readonly tick: {
    readonly time: number;
    readonly traffic: Traffic;
    /** Changes whenever anything is stored: what was fetched before may then be stale. */
    readonly revision: number;
  };
}

class Watcher {
  readonly stream = new PassThrough();
  readonly #system: System;
  #lastOverview = "";
  #lastLogId = 0;

  constructor(system: System) {
    this.#system = system;
  }

  /** A reader that is behind misses samples, so at most one is ever waiting. */
  sample(): void {
    const { store, consoleLog } = this.#system;
    if (this.stream.writableNeedDrain) {
      return;
    }
    const overview = overviewOf(this.#system);
    const summary = JSON.stringify(overview);
    if (summary !== this.#lastOverview) {
      this.#lastOverview = summary;
      this.#send("overview", overview);
    }
    const entries = consoleLog.history(this.#lastLogId);
    if (entries.length > 0) {
      this.#lastLogId = entries.at(-1)?.id ?? 0;
      this.#send("log", entries.map(rowOfEntry));
    }
    const revision = store.database.prepare<[], number>("SELECT total_changes()").pluck().get();
    this.#send("tick", { time: Date.now(), traffic: overview.traffic, revision: revision ?? 0 });
  }

  #send<Name extends keyof Events>(name: Name, data: Events[Name]): void {
    this.stream.write(`event: ${name}\ndata: ${JSON.stringify(data)}\n\n`);
  }
}

export const eventRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get("/api/events", { exposeHeadRoute: false }, ({ visit: { system }, log }, reply) => {
    const watcher = new Watcher(system);
    watcher.sample();
    const stop = (): void => {
      clearInterval(timer);
      watcher.stream.end();
    };
    const timer = setInterval(() => {
      try {
        watcher.sample();
      } catch (error) {
        if (system.store.database.open) {
          log.error({ err: error }, "live updates failed");
        }
        stop();
      }
    }, SAMPLE_MS);
    reply.raw.once("close", stop);
    // The second header stops nginx from holding events back.
    return reply.type("text/event-stream").header("x-accel-buffering", "no").send(watcher.stream);
  });
  done();
};
