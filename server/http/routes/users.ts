import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { RefusedError } from "../../../disk-store/formats/errors.ts";
import { ROLES, SLAVE_COUNT } from "../../../protocol/index.ts";
import type { Account } from "../../accounts/accounts.ts";
import { masterUrlFor, type AppOptions, type Visit } from "../context.ts";
import { signInUrl } from "../links.ts";

const pinnedSlave = z.int().min(1).max(SLAVE_COUNT).nullable();
const userRow = z.object({ name: z.string(), role: z.enum(ROLES), pinnedSlave });
const invitation = userRow.extend({ token: z.string(), url: z.string() });
const userParams = z.object({ name: z.string() });
const newUser = z.strictObject({
  name: z.string(),
  role: z.enum(["user", "operator"]).default("user"),
  pinnedSlave: pinnedSlave.default(null),
});

export type UserRow = z.output<typeof userRow>;
export type Invitation = z.output<typeof invitation>;

function findAccount({ system }: Visit, name: string): Account {
  const account = system.accounts.findByName(name);
  if (!account) {
    throw new RefusedError("missing", `There is no account named ${name}.`);
  }
  return account;
}

export const userRoutes: FastifyPluginCallbackZod<AppOptions> = (app, options, done) => {
  function invite(request: FastifyRequest, account: Account): Invitation {
    const { system, systemName } = request.visit;
    const token = system.accounts.issueToken(account, "invitation");
    return { ...account, token, url: signInUrl(masterUrlFor(request, options), systemName, token) };
  }

  app.get("/api/users", { schema: { response: { 200: z.array(userRow) } } }, ({ visit }) =>
    visit.system.accounts.list(),
  );

  app.post(
    "/api/users",
    { schema: { body: newUser, response: { 201: invitation } } },
    (request, reply) => {
      const { name, role, pinnedSlave } = request.body;
      void reply
        .code(201)
        .send(invite(request, request.visit.system.accounts.add(name, role, pinnedSlave)));
    },
  );

  app.post(
    "/api/users/:name/invitations",
    { schema: { params: userParams, response: { 201: invitation } } },
    (request, reply) =>
      void reply.code(201).send(invite(request, findAccount(request.visit, request.params.name))),
  );

  app.patch(
    "/api/users/:name",
    {
      schema: {
        params: userParams,
        body: z.strictObject({ pinnedSlave }),
        response: { 200: userRow },
      },
    },
    ({ visit, params, body }) =>
      visit.system.accounts.pin(findAccount(visit, params.name), body.pinnedSlave),
  );
  done();
};
