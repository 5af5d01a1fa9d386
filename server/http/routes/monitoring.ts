// For whatever watches the server as a whole.
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import type { AppOptions } from "../context.ts";

export const monitoringRoutes: FastifyPluginCallbackZod<AppOptions> = (app, { systems }, done) => {
  app.get(
    "/health",
    { config: { access: "public" }, schema: { summary: "Say whether the server is well" } },
    (_request, reply) => {
      const isFailing = [...systems.running.values()].some(({ master }) => master.isStoreFailing);
      return reply.code(isFailing ? 503 : 200).send({ status: isFailing ? "cannot-write" : "ok" });
    },
  );

  app.get("/metrics", { schema: { summary: "Read the metrics" } }, async (_request, reply) => {
    const { gatherMetrics } = await import("../../metrics/registry.ts");
    const registry = gatherMetrics(systems.running);
    return reply.type(registry.contentType).send(await registry.metrics());
  });
  done();
};
