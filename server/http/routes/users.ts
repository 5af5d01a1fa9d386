// Accounts, as an operator manages them.
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { ROLES, SLAVE_COUNT } from "#protocol";
import type { Account } from "../../accounts/accounts.ts";
import { masterUrlFor, type AppOptions, type Visit } from "../context.ts";
import { signInUrl } from "../links.ts";

const pinnedSlave = z.int().min(1).max(SLAVE_COUNT).nullable();
const givenRole = z.enum(["user", "operator"]);
const userRow = z.object({
  name: z.string(),
  role: z.enum(ROLES),
  pinnedSlave,
  revoked: z.boolean(),
  hasPassword: z.boolean(),
  sshKeys: z.int(),
});
const invitation = userRow.extend({ token: z.string(), url: z.string() });
const userParams = z.object({ name: z.string() });
const newUser = z.strictObject({
  name: z.string(),
  role: givenRole.default("user"),
  pinnedSlave: pinnedSlave.default(null),
});
const userChanges = z
  .strictObject({ pinnedSlave, role: givenRole, revoked: z.boolean() })
  .partial();
const guestSwitch = z.strictObject({
  allowed: z.boolean(),
  /** Whether they may change open segments and floppies. */
  mayWrite: z.boolean(),
});

export type UserRow = z.output<typeof userRow>;
export type Invitation = z.output<typeof invitation>;
export type GuestSwitch = z.output<typeof guestSwitch>;

function rowOf({ system: { accounts } }: Visit, account: Account): UserRow {
  return {
    ...account,
    hasPassword: accounts.passwordHashOf(account.name) !== undefined,
    sshKeys: accounts.sshKeys.list(account.id).length,
  };
}

function guestSwitchOf({ system: { accounts } }: Visit): GuestSwitch {
  return { allowed: accounts.allowsGuests, mayWrite: accounts.allowsGuestsToWrite };
}

export const userRoutes: FastifyPluginCallbackZod<AppOptions> = (app, options, done) => {
  function invite(request: FastifyRequest, account: Account): Invitation {
    const { system, systemName } = request.visit;
    const token = system.accounts.issueToken(account, "invitation");
    const url = signInUrl(masterUrlFor(request, options), systemName, token);
    return { ...rowOf(request.visit, account), token, url };
  }

  app.get("/api/users", { schema: { response: { 200: z.array(userRow) } } }, ({ visit }) =>
    visit.system.accounts.list().map((account) => rowOf(visit, account)),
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
    (request, reply) => {
      const account = request.visit.system.accounts.named(request.params.name);
      void reply.code(201).send(invite(request, account));
    },
  );

  app.patch(
    "/api/users/:name",
    { schema: { params: userParams, body: userChanges, response: { 200: userRow } } },
    ({ visit, params, body }) => {
      const { accounts } = visit.system;
      return rowOf(visit, accounts.update(accounts.named(params.name), body));
    },
  );

  app.get("/api/guests", { schema: { response: { 200: guestSwitch } } }, ({ visit }) =>
    guestSwitchOf(visit),
  );

  app.put(
    "/api/guests",
    { schema: { body: guestSwitch.partial(), response: { 200: guestSwitch } } },
    ({ visit, body }) => {
      const { accounts } = visit.system;
      accounts.allowGuestsToWrite(body.mayWrite ?? accounts.allowsGuestsToWrite);
      accounts.allowGuests(body.allowed ?? accounts.allowsGuests);
      return guestSwitchOf(visit);
    },
  );
  done();
};
