import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { DEFAULT_SYSTEM, ROLES } from "#protocol";
import { signInOf, type Account } from "../../accounts/accounts.ts";
import { TooManyError } from "../../accounts/passwords.ts";
import {
  checkOrigin,
  cookieName,
  cookieOptions,
  findSystem,
  nameInBrowser,
} from "../authentication.ts";
import type { AppOptions } from "../context.ts";
import { answerError, NotSignedInError } from "../errors.ts";

const BAD_LINK =
  "This sign-in link is not valid. Ask the operator for a new one.\n" +
  "The operator's own link changes at each start of the master, which prints it.\n";

const passwordSignIn = z.strictObject({ name: z.string(), password: z.string() });
const signedIn = z.object({
  name: z.string(),
  /** The account's terminal page, relative to this route. */
  page: z.string(),
});

function isNavigation(request: FastifyRequest): boolean {
  return request.headers.accept?.includes("text/html") ?? false;
}

export const sessionRoutes: FastifyPluginCallbackZod<AppOptions> = (app, options, done) => {
  /** The front page says what was wrong with a link, and offers the other ways in. */
  function sendToForm(reply: FastifyReply, problem: "bad-link" | "too-many"): FastifyReply {
    const { system } = reply.request.params as { system: string };
    const query = new URLSearchParams({ "sign-in": problem });
    if (system !== DEFAULT_SYSTEM && options.systems.running.has(system)) {
      query.set("system", system);
    }
    return reply.redirect(`../../?${query.toString()}`, 303);
  }

  /** Sets the cookie. Gives the page's address, relative so that it holds under a sub-path. */
  function startSession(request: FastifyRequest, reply: FastifyReply, account: Account): string {
    const [systemName, system] = findSystem(request, options);
    const name = cookieName(systemName, account.name);
    // A browser that is signed in stays so, or its link would end the terminals in its other tabs.
    const present = request.cookies[name] ?? "";
    const isSignedIn = system.accounts.findBySession(signInOf(present))?.id === account.id;
    const token = isSignedIn ? present : system.accounts.issueToken(account, "session");
    void reply.setCookie(name, token, cookieOptions(request, options));
    const query = new URLSearchParams({ as: account.name });
    if (systemName !== DEFAULT_SYSTEM) {
      query.set("system", systemName);
    }
    return `../../?${query.toString()}`;
  }

  app.get(
    "/sign-in",
    {
      config: { access: "public" },
      schema: { querystring: z.object({ token: z.string().default("") }) },
      errorHandler: (error, request, reply) =>
        isNavigation(request)
          ? void sendToForm(reply, error instanceof TooManyError ? "too-many" : "bad-link")
          : answerError(error, request, reply),
    },
    async (request, reply) => {
      const [, system] = findSystem(request, options);
      const account = await system.signIn.byToken(request.query.token, request.ip);
      system.audit.recordSignIn({
        way: "with a link",
        address: request.ip,
        name: account?.name ?? "",
        isAdmitted: account !== undefined,
      });
      if (!account) {
        return isNavigation(request)
          ? sendToForm(reply, "bad-link")
          : reply.code(401).type("text/plain").send(BAD_LINK);
      }
      // The token leaves the address bar.
      return reply.redirect(startSession(request, reply, account), 303);
    },
  );

  app.post(
    "/sign-in",
    { config: { access: "public" }, schema: { body: passwordSignIn, response: { 200: signedIn } } },
    async (request, reply) => {
      checkOrigin(request, options);
      const [, system] = findSystem(request, options);
      const { name, password } = request.body;
      const account = await system.signIn.byPassword(name.trim(), password, request.ip);
      system.audit.recordSignIn({
        way: "with a password",
        address: request.ip,
        name: name.trim(),
        isAdmitted: account !== undefined,
      });
      if (!account) {
        // Not the name, which is often a password typed in the wrong field.
        request.log.warn({ address: request.ip }, "a sign-in failed");
        throw new NotSignedInError("The name or the password is wrong.");
      }
      return { name: account.name, page: startSession(request, reply, account) };
    },
  );

  app.post("/sign-out", { config: { access: "account" } }, (request, reply) => {
    const { systemName, system, account } = request.visit;
    const name = cookieName(systemName, nameInBrowser(account));
    system.accounts.revokeToken(request.cookies[name] ?? "", "session");
    // A guest who has signed out has no way back.
    system.guests.throwAway(account);
    return reply.clearCookie(name, cookieOptions(request, options)).code(204).send();
  });

  app.get(
    "/api/me",
    {
      config: { access: "account" },
      schema: { response: { 200: z.object({ name: z.string(), role: z.enum(ROLES) }) } },
    },
    ({ visit: { account } }) => ({ name: nameInBrowser(account), role: account.role }),
  );
  done();
};
