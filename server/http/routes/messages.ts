// The operator's broadcast, and the console log.
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { CONSOLE_SOURCES, type ConsoleEntry } from "../../master/devices/console-log.ts";

const consoleRow = z.object({
  id: z.int(),
  time: z.iso.datetime(),
  source: z.enum(CONSOLE_SOURCES),
  slave: z.int().optional(),
  account: z.string().optional(),
  text: z.string(),
});
export type ConsoleRow = z.output<typeof consoleRow>;

export function rowOfEntry(entry: ConsoleEntry): ConsoleRow {
  return { ...entry, time: new Date(entry.time).toISOString() };
}

export const messageRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.post(
    "/api/broadcast",
    {
      schema: {
        body: z.strictObject({ text: z.string() }),
        response: { 200: z.object({ slaves: z.array(z.int()) }) },
      },
    },
    ({ visit, body }) => ({ slaves: visit.system.messages.broadcast(visit.account, body.text) }),
  );

  app.get(
    "/api/console-log",
    {
      schema: {
        querystring: z.object({ after: z.coerce.number().int().default(0) }),
        response: { 200: z.array(consoleRow) },
      },
    },
    ({ visit, query }) => visit.system.consoleLog.history(query.after).map(rowOfEntry),
  );
  done();
};
