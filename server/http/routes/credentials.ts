// An account's password and SSH keys, which it sets for itself, and an operator for anyone.
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { RefusedError } from "#disk-store/formats/errors";
import type { Account } from "../../accounts/accounts.ts";
import { hashPassword } from "../../accounts/passwords.ts";
import { parseSshKey } from "../../accounts/ssh-keys.ts";
import { cookieName } from "../authentication.ts";
import type { Visit } from "../context.ts";

const config = { access: "account" } as const;
const params = z.object({ name: z.string() });
const credentials = z.object({
  hasPassword: z.boolean(),
  sshKeys: z.array(z.object({ fingerprint: z.string(), type: z.string(), comment: z.string() })),
});
const newPassword = z.strictObject({
  /** Null takes the password away. */
  password: z.string().nullable(),
  current: z.string().optional(),
});

export type Credentials = z.output<typeof credentials>;

function accountToChange({ system, account }: Visit, name: string): Account {
  if (account.role !== "operator" && name.toLowerCase() !== account.name.toLowerCase()) {
    throw new RefusedError("forbidden", "Only an operator may do that for another account.");
  }
  const target = system.accounts.named(name);
  if (target.role === "guest") {
    throw new RefusedError("forbidden", "Guests have no password and no keys.");
  }
  return target;
}

function credentialsOf({ system: { accounts } }: Visit, account: Account): Credentials {
  return {
    hasPassword: accounts.passwordHashOf(account.name) !== undefined,
    sshKeys: accounts.sshKeys.list(account.id),
  };
}

/** Whoever finds a user's browser unattended must not be able to change the password. */
async function checkCurrentPassword({ visit, ip }: FastifyRequest, current = ""): Promise<void> {
  const { system, account } = visit;
  if (account.role === "operator" || system.accounts.passwordHashOf(account.name) === undefined) {
    return;
  }
  if (!(await system.signIn.byPassword(account.name, current, ip))) {
    throw new RefusedError(
      "forbidden",
      "The current password is wrong. If it is forgotten, an operator can set a new one.",
    );
  }
}

export const credentialRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  const response = { 200: credentials };

  app.get("/api/users/:name/credentials", { config, schema: { params, response } }, (request) =>
    credentialsOf(request.visit, accountToChange(request.visit, request.params.name)),
  );

  app.put(
    "/api/users/:name/password",
    { config, schema: { params, body: newPassword, response } },
    async (request) => {
      const { visit, body } = request;
      const account = accountToChange(visit, request.params.name);
      await checkCurrentPassword(request, body.current);
      const hash = body.password === null ? null : await hashPassword(body.password);
      const ownSession = request.cookies[cookieName(visit.systemName, account.name)];
      visit.system.accounts.setPasswordHash(account, hash, ownSession);
      return credentialsOf(visit, account);
    },
  );

  app.post(
    "/api/users/:name/keys",
    { config, schema: { params, body: z.strictObject({ key: z.string() }), response } },
    async ({ visit, params, body }) => {
      const account = accountToChange(visit, params.name);
      visit.system.accounts.addSshKey(account, await parseSshKey(body.key));
      return credentialsOf(visit, account);
    },
  );

  app.delete(
    "/api/users/:name/keys/:fingerprint",
    { config, schema: { params: params.extend({ fingerprint: z.string() }), response } },
    ({ visit, params }) => {
      const account = accountToChange(visit, params.name);
      const { store, accounts } = visit.system;
      store.evenIfFull("vital", () => accounts.sshKeys.remove(account.id, params.fingerprint));
      return credentialsOf(visit, account);
    },
  );
  done();
};
