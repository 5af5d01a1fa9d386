import { open, type FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { RefusedError } from "#disk-store/formats/errors";
import { isLackOfRoom } from "#disk-store/sqlite/failures";
import { onBackupThread, systemFilesIn, withDrafts } from "../../backups/backing-up.ts";
import type { SystemFile } from "../../backups/backup-files.ts";
import { checkRunning } from "../../bulk/checking.ts";
import { asAttachment } from "../bytes.ts";
import type { AppOptions, Visit } from "../context.ts";
import { takeTurn, whileAwaited } from "../long-requests.ts";
import { option, report } from "./disk-schemas.ts";

const scheduleRow = z.object({
  /** Null where no backups are scheduled. */
  schedule: z.object({ hours: z.number(), keep: z.int() }).nullable(),
  /** Only the main system's operators are told. */
  folder: z.string().nullable(),
  problem: z.string().nullable(),
  /** Newest first. */
  kept: z.array(
    z.object({ name: z.string(), created: z.iso.datetime(), bytes: z.int(), sound: z.boolean() }),
  ),
});
export type ScheduleRow = z.output<typeof scheduleRow>;

/** The file has no name by the time that it is sent, so nothing is left if the download is cut off. */
function openNewBackup(
  folder: string,
  files: [SystemFile, ...SystemFile[]],
  signal: AbortSignal,
): Promise<FileHandle> {
  return withDrafts(folder, async (drafts) =>
    open(await onBackupThread.call("makeBackup", [drafts, files, "beside-master"], signal)),
  );
}

export const backupRoutes: FastifyPluginCallbackZod<AppOptions> = (app, options, done) => {
  const { systems, backups } = options;

  async function describeSchedule({ system }: Visit): Promise<ScheduleRow> {
    const isMain = system === systems.main;
    const kept = (await backups?.list()) ?? [];
    const problem = backups?.problem ?? null;
    return {
      schedule: backups?.settings ?? null,
      folder: isMain ? (backups?.folder ?? null) : null,
      problem:
        isMain || !problem ? problem : "The last backup has a fault. Tell the server's operator.",
      kept: kept.map(({ name, time, bytes, isSound }) => ({
        name,
        created: new Date(time).toISOString(),
        bytes,
        sound: isSound,
      })),
    };
  }

  app.get(
    "/api/check",
    { preParsing: takeTurn, schema: { response: { 200: report } } },
    ({ visit }) => checkRunning(visit.system.store),
  );

  app.get(
    "/api/backup",
    {
      config: { audited: true },
      preParsing: takeTurn,
      schema: { querystring: z.object({ alone: option }) },
    },
    async ({ visit: { system, systemName }, query }, reply) => {
      const isWholeServer = system === systems.main && !query.alone;
      const files = systemFilesIn(systems.dataFolder, isWholeServer ? undefined : systemName);
      const signal = whileAwaited(reply);
      const file = await openNewBackup(systems.dataFolder, files, signal).catch((error: unknown) =>
        // A full disk is when a backup is most wanted, and the temporary folder may be on another.
        isLackOfRoom(error)
          ? openNewBackup(tmpdir(), files, signal).catch(() => Promise.reject(error as Error))
          : Promise.reject(error as Error),
      );
      const { size } = await file.stat();
      const day = new Date().toISOString().replace(/T.*/, "");
      return asAttachment(reply, `${systemName}-${day}.sqlite`)
        .header("content-length", size)
        .send(file.createReadStream());
    },
  );

  app.get("/api/backups", { schema: { response: { 200: scheduleRow } } }, ({ visit }) =>
    describeSchedule(visit),
  );

  app.post("/api/backups", { schema: { response: { 200: scheduleRow } } }, async ({ visit }) => {
    if (visit.system !== systems.main) {
      throw new RefusedError("forbidden", "Only an operator of the system main may do that.");
    }
    if (!backups) {
      throw new RefusedError("missing", 'The setting "backups" names no folder for them.');
    }
    await backups.backUpNow();
    return describeSchedule(visit);
  });
  done();
};
