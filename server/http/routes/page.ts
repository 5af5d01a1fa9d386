import { join } from "node:path";
import fastifyStatic from "@fastify/static";
import type { FastifyInstance } from "fastify";
import { PACKAGE_ROOT } from "../../package-root.ts";

/** The terminal page and the console, which hold no secret and sign in by themselves. */
export async function pageRoutes(app: FastifyInstance): Promise<void> {
  app.addHook("onRoute", (route) => {
    route.config = { ...route.config, access: "public" };
  });
  // The console's addresses are relative, so they need the slash.
  app.get("/console", { schema: { hide: true } }, ({ url }, reply) =>
    reply.redirect(url.replace(/^[^?]*/, "console/")),
  );
  await app.register(fastifyStatic, {
    root: join(PACKAGE_ROOT, "dist", "page"),
    preCompressed: true,
  });
}
