import { mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { backUp } from "#disk-store/sqlite/backup";
import { checkRunning } from "../../bulk/checking.ts";
import { asAttachment } from "../bytes.ts";
import { takeTurn } from "../long-requests.ts";
import { report } from "./disk-schemas.ts";

export const backupRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get(
    "/api/check",
    { preParsing: takeTurn, schema: { response: { 200: report } } },
    ({ visit }) => checkRunning(visit.system.store),
  );

  app.get(
    "/api/backup",
    { config: { audited: true } },
    async ({ visit: { system, systemName } }, reply) => {
      const folder = await mkdtemp(join(tmpdir(), "mdzos-backup-"));
      try {
        const path = join(folder, "backup.sqlite");
        await backUp(system.store.database, path);
        const file = await open(path);
        const { size } = await file.stat();
        const day = new Date().toISOString().replace(/T.*/, "");
        return await asAttachment(reply, `${systemName}-${day}.sqlite`)
          .header("content-length", size)
          .send(file.createReadStream());
      } finally {
        await rm(folder, { recursive: true, force: true });
      }
    },
  );
  done();
};
