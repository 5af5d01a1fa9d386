// The server's systems, as the main system's operators manage them.
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { RefusedError } from "#disk-store/formats/errors";
import { DEFAULT_SYSTEM } from "#protocol";
import type { System } from "../../system/system.ts";
import { masterUrlFor, type AppOptions } from "../context.ts";
import { signInUrl } from "../links.ts";
import { forceQuery } from "./disk-schemas.ts";

const named = z.strictObject({ name: z.string() });
const params = z.object({ name: z.string() });
const systemRow = z.object({
  name: z.string(),
  slaves: z.int(),
  accounts: z.int(),
  /** Why it could not be opened. */
  problem: z.string().nullable(),
});
const invitation = z.object({
  name: z.string(),
  operator: z.string(),
  token: z.string(),
  url: z.string(),
});
const removal = z.object({ name: z.string(), keptAs: z.string() });
const removedRow = z.object({ name: z.string(), bytes: z.int() });

export type RemovedSystemRow = z.output<typeof removedRow>;
export type SystemRow = z.output<typeof systemRow>;
export type SystemInvitation = z.output<typeof invitation>;
export type SystemRemoval = z.output<typeof removal>;

function about(summary: string): { summary: string; tags: string[] } {
  return { summary, tags: ["Systems"] };
}

export const systemRoutes: FastifyPluginCallbackZod<AppOptions> = (app, options, done) => {
  const { systems } = options;

  /** The system's own audit trail shows who has been given a way in from outside it. */
  function invite(request: FastifyRequest, name: string, system: System): SystemInvitation {
    const { operator, accounts, audit } = system;
    const token = accounts.issueToken(operator, "invitation");
    audit.record({
      kind: "operator",
      account: `${request.visit.account.name}+${DEFAULT_SYSTEM}`,
      address: request.ip,
      action: "Make an invitation link",
      detail: `name: ${operator.name}`,
    });
    const url = signInUrl(masterUrlFor(request, options), name, token);
    return { name, operator: operator.name, token, url };
  }

  app.addHook("onRequest", ({ visit }, _reply, next) => {
    const refusal = `Only an operator of the system ${DEFAULT_SYSTEM} may manage systems.`;
    next(visit.system === systems.main ? undefined : new RefusedError("forbidden", refusal));
  });

  app.get(
    "/api/systems",
    { schema: { ...about("List the server's systems"), response: { 200: z.array(systemRow) } } },
    () => {
      const running = [...systems.running].map(([name, { master, accounts }]) => ({
        name,
        slaves: master.slots.length,
        accounts: accounts.list().length,
        problem: null,
      }));
      const failed = [...systems.problems].map(([name, problem]) => ({
        name,
        slaves: 0,
        accounts: 0,
        problem,
      }));
      const rank = ({ name }: SystemRow): string => (name === DEFAULT_SYSTEM ? "" : name);
      return [...running, ...failed].sort((first, second) =>
        rank(first).localeCompare(rank(second), "en", { numeric: true }),
      );
    },
  );

  app.get(
    "/api/removed-systems",
    { schema: { ...about("List the removed systems"), response: { 200: z.array(removedRow) } } },
    () => systems.listRemoved(),
  );

  app.post(
    "/api/systems",
    { schema: { ...about("Create a system"), body: named, response: { 201: invitation } } },
    (request, reply) => {
      const { name } = request.body;
      void reply.code(201).send(invite(request, name, systems.create(name)));
    },
  );

  app.post(
    "/api/systems/:name/invitations",
    { schema: { ...about("Invite a system's operator"), params, response: { 201: invitation } } },
    (request, reply) => {
      const { name } = request.params;
      void reply.code(201).send(invite(request, name, systems.named(name)));
    },
  );

  app.delete(
    "/api/systems/:name",
    {
      schema: {
        ...about("Remove a system"),
        params,
        querystring: forceQuery,
        response: { 200: removal },
      },
    },
    async ({ params: { name }, query }) => ({ name, keptAs: await systems.remove(name, query) }),
  );

  app.post(
    "/api/systems/:name/restore",
    { schema: { ...about("Bring back a removed system"), params, response: { 200: named } } },
    ({ params: { name } }) => {
      systems.restore(name);
      return { name };
    },
  );
  done();
};
