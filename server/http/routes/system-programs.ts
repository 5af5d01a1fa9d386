import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";

export const systemProgramRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.post(
    "/api/reinstall",
    {
      schema: {
        body: z.strictObject({ settings: z.boolean().default(false) }),
        response: { 200: z.object({ files: z.array(z.string()) }) },
      },
    },
    ({ visit, body }) => ({ files: visit.system.reinstall(body) }),
  );
  done();
};
