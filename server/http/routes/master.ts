// The master's own CRT and keyboard, and its Z80 at work.
import { PassThrough } from "node:stream";
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { RefusedError } from "#disk-store/formats/errors";
import { textOf } from "#protocol";
import { CATALOGUE } from "#slave-client/crt/catalogue";
import { Crt } from "#slave-client/crt/index";
import { DEFAULT_TERMINAL_SETTINGS } from "#slave-client/terminal-settings";
import { MAX_WAITING_KEYS } from "../../master/devices/master-keyboard.ts";
import { readPortSettings } from "../../master/menus/port-settings.ts";
import { isQuiet } from "../../master/menus/system-files.ts";
import type { System } from "../../system/system.ts";

const TICK_MS = 50;
/** The panel is sampled, so a busy master sends no more than a quiet one. */
const TICKS_PER_SAMPLE = 5;
/** Sent even if nothing has changed, which keeps proxies from hanging up. */
const TICKS_PER_REPEAT = 100;
/** With its start and stop bits. */
const BITS_PER_CHARACTER = 10;
const QUEUE_SHOWN = 16;
const REGISTER_NAMES = ["af", "bc", "de", "hl", "ix", "iy", "sp", "pc"] as const;

const panelRow = z.object({
  tStates: z.number(),
  registers: z.record(z.enum(REGISTER_NAMES), z.int()),
  /** The label nearest to PC. */
  place: z.string(),
  queue: z.object({
    waiting: z.array(z.object({ slave: z.int(), commands: z.int() })),
    served: z.array(z.int()),
  }),
  runs: z.array(
    z.object({
      id: z.int(),
      slave: z.int(),
      command: z.int(),
      routine: z.string(),
      tStates: z.int(),
      fault: z.string().optional(),
    }),
  ),
  routines: z.array(z.object({ routine: z.string(), count: z.int() })),
  crt: z.object({ model: z.string(), baud: z.int(), quiet: z.boolean(), keysWaiting: z.int() }),
});
export type PanelRow = z.output<typeof panelRow>;

/** Each event's data, by its name. */
export interface MasterEvents {
  /** For an ANSI terminal, or with `plain` just the text: the recent past first, then what is new. */
  readonly crt: string;
  /** After that first text, and whenever it has changed. */
  readonly panel: PanelRow;
}

function panelOf({ master }: System): PanelRow {
  const { processor, frontPanel, keyboard } = master.state;
  const { model, crt } = readPortSettings(master.state);
  const registers = REGISTER_NAMES.map((name) => [name, processor.registers[name]]);
  return {
    tStates: processor.tStates,
    registers: Object.fromEntries(registers) as PanelRow["registers"],
    place: frontPanel.nameOf(processor.registers.pc),
    queue: {
      waiting: master.slots
        .filter(({ queued }) => queued > 0)
        .map(({ number, queued }) => ({ slave: number, commands: queued })),
      served: frontPanel.lastQueued(QUEUE_SHOWN),
    },
    runs: frontPanel.runs(),
    routines: frontPanel.counts(),
    crt: {
      model: CATALOGUE[model].label,
      baud: crt.baud,
      quiet: isQuiet(master.state),
      keysWaiting: keyboard.waiting,
    },
  };
}

function plainTextOf(bytes: Uint8Array): string {
  return textOf(bytes.map((byte) => byte & 0x7f)).replace(/[^ -~\t\r\n]/g, "");
}

/** One operator at the CRT. Programs' codes go through its emulation, and never straight to a screen. */
class Sitting {
  readonly stream = new PassThrough();
  readonly #system: System;
  readonly #isPlain: boolean;
  #crt = new Crt("auto");
  #bytesPerTick = Infinity;
  #position = 0;
  #ticks = 0;
  #lastPanel = "";

  constructor(system: System, isPlain: boolean) {
    this.#system = system;
    this.#isPlain = isPlain;
  }

  /** A reader that is behind is sent nothing more until it has caught up. */
  tick(): void {
    if (this.stream.writableNeedDrain) {
      return;
    }
    const isSample = this.#ticks % TICKS_PER_SAMPLE === 0;
    if (isSample) {
      this.#followSettings();
    }
    this.#sendText(this.#isPlain || this.#ticks === 0 ? Infinity : this.#bytesPerTick);
    if (isSample) {
      this.#sendPanel();
    }
    this.#ticks++;
  }

  #followSettings(): void {
    const { model, crt } = readPortSettings(this.#system.master.state);
    this.#bytesPerTick = Math.ceil((crt.baud / BITS_PER_CHARACTER) * (TICK_MS / 1000));
    if (model !== this.#crt.name) {
      this.#crt = new Crt(model);
    }
  }

  #sendText(most: number): void {
    const { bytes, next } = this.#system.master.state.crt.read(this.#position, most);
    this.#position = next;
    if (bytes.length > 0) {
      this.#send("crt", this.#isPlain ? plainTextOf(bytes) : this.#crt.translate(bytes));
    }
  }

  #sendPanel(): void {
    const panel = panelOf(this.#system);
    const summary = JSON.stringify(panel);
    if (summary !== this.#lastPanel || this.#ticks % TICKS_PER_REPEAT === 0) {
      this.#lastPanel = summary;
      this.#send("panel", panel);
    }
  }

  #send<Name extends keyof MasterEvents>(name: Name, data: MasterEvents[Name]): void {
    this.stream.write(`event: ${name}\ndata: ${JSON.stringify(data)}\n\n`);
  }
}

export const masterRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get("/api/master", { schema: { response: { 200: panelRow } } }, ({ visit }) =>
    panelOf(visit.system),
  );

  app.get(
    "/api/master/events",
    {
      exposeHeadRoute: false,
      schema: { querystring: z.object({ plain: z.stringbool().default(false) }) },
    },
    ({ visit: { system, account }, query, log }, reply) => {
      const sitting = new Sitting(system, query.plain);
      sitting.tick();
      const stop = (): void => {
        clearInterval(timer);
        sitting.stream.end();
      };
      const timer = setInterval(() => {
        try {
          return system.accounts.readmit(account)?.role === "operator" ? sitting.tick() : stop();
        } catch (error) {
          if (system.store.database.open) {
            log.error({ err: error }, "the master's CRT cannot be shown");
          }
          stop();
        }
      }, TICK_MS);
      reply.raw.once("close", stop);
      return reply.type("text/event-stream").header("x-accel-buffering", "no").send(sitting.stream);
    },
  );

  app.post(
    "/api/master/keys",
    {
      // An entry for each key would bury the trail, and a program may be asking for a password.
      config: { audited: false },
      schema: { body: z.strictObject({ text: z.string().max(MAX_WAITING_KEYS) }) },
    },
    ({ visit, body }, reply) => {
      const { state } = visit.system.master;
      const crt = new Crt(readPortSettings(state).model);
      if (!state.keyboard.type(crt.encodeKeys(body.text, DEFAULT_TERMINAL_SETTINGS))) {
        throw new RefusedError(
          "no-room",
          "The master's keyboard is full, and no slave is reading it.",
        );
      }
      return reply.code(204).send();
    },
  );
  done();
};
