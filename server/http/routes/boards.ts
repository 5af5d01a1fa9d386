// An account's own saved boards.
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { BOARD_ID_PATTERN } from "#protocol";

const config = { access: "account" } as const;
const params = z.object({ id: z.string().regex(BOARD_ID_PATTERN) });
const ticket = z.object({ id: z.string(), copy: z.int() });
const summary = ticket.extend({ servant: z.string(), saved: z.number(), isRunning: z.boolean() });
const taken = ticket.extend({
  firstPiece: z.int(),
  nextPiece: z.int(),
  ageMs: z.number(),
  isBehind: z.boolean(),
  bytes: z.string(),
});

export const boardRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get("/api/boards", { config, schema: { response: { 200: z.array(summary) } } }, ({ visit }) =>
    visit.system.master.listBoards(visit.account),
  );

  app.post(
    "/api/boards/:id/take",
    { config, schema: { params, response: { 200: taken } } },
    ({ visit, params: { id } }) => {
      const board = visit.system.master.takeBoard(visit.account, id);
      return { ...board, bytes: Buffer.from(board.bytes).toString("base64") };
    },
  );

  app.delete("/api/boards/:id", { config, schema: { params } }, ({ visit, params }, reply) => {
    visit.system.master.endBoard(visit.account, params.id);
    return reply.code(204).send();
  });
  done();
};
