import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { DEFAULT_SYSTEM, ROLES } from "../../../protocol/index.ts";
import { cookieName, findSystem } from "../authentication.ts";
import { masterUrlFor, type AppOptions } from "../context.ts";

/** A year: a club's members should not need a new invitation every term. */
const COOKIE_SECONDS = 365 * 24 * 60 * 60;

const BAD_LINK =
  "This sign-in link is not valid. Ask the operator for a new one.\n" +
  "The operator's own link changes at each start of the master, which prints it.\n";

export const sessionRoutes: FastifyPluginCallbackZod<AppOptions> = (app, options, done) => {
  app.get(
    "/sign-in",
    {
      config: { access: "public" },
      schema: { querystring: z.object({ token: z.string().default("") }) },
    },
    (request, reply) => {
      const [systemName, system] = findSystem(request, options);
      const account = system.accounts.findByToken(request.query.token);
      if (!account) {
        return reply.code(401).type("text/plain").send(BAD_LINK);
      }
      const name = cookieName(systemName, account.name);
      const masterUrl = new URL(masterUrlFor(request, options));
      system.accounts.revokeToken(request.cookies[name] ?? "", "session");
      void reply.setCookie(name, system.accounts.issueToken(account, "session"), {
        path: "/",
        httpOnly: true,
        sameSite: "lax",
        secure: masterUrl.protocol === "https:",
        maxAge: COOKIE_SECONDS,
      });
      // Relative, so that it holds under a proxy's sub-path; and the token leaves the address bar.
      const query = new URLSearchParams({ as: account.name });
      if (systemName !== DEFAULT_SYSTEM) {
        query.set("system", systemName);
      }
      return reply.redirect(`../../?${query.toString()}`, 303);
    },
  );

  app.post("/sign-out", { config: { access: "account" } }, (request, reply) => {
    const { systemName, system, account } = request.visit;
    const name = cookieName(systemName, account.name);
    system.accounts.revokeToken(request.cookies[name] ?? "", "session");
    return reply.clearCookie(name, { path: "/" }).code(204).send();
  });

  app.get(
    "/api/me",
    {
      config: { access: "account" },
      schema: { response: { 200: z.object({ name: z.string(), role: z.enum(ROLES) }) } },
    },
    (request) => request.visit.account,
  );
  done();
};
