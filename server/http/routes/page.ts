import { join } from "node:path";
import fastifyStatic from "@fastify/static";
import type { FastifyInstance } from "fastify";
import { PACKAGE_ROOT } from "../../package-root.ts";

/** The terminal page, which holds no secret and signs in by itself. */
export async function pageRoutes(app: FastifyInstance): Promise<void> {
  app.addHook("onRoute", (route) => {
    route.config = { ...route.config, access: "public" };
  });
  await app.register(fastifyStatic, {
    root: join(PACKAGE_ROOT, "dist", "page"),
    preCompressed: true,
  });
}
