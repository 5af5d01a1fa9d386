import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { FATES } from "#disk-store/sqlite/lost-versions";
import { nameKeyOf } from "../../master/lost-files/limits.ts";
import { findVersions, UNDELETE_OUTCOMES } from "../../master/lost-files/undeleting.ts";
import { takeTurn } from "../long-requests.ts";
import { FOR_ACCOUNTS, option, segmentParams, userArea } from "./disk-schemas.ts";

const MAX_PATTERN_LENGTH = 32;

const pattern = z.string().min(1).max(MAX_PATTERN_LENGTH);
const versionOf = { version: z.int(), name: z.string(), user: z.int().optional() };

const erasedRow = z.object({
  ...versionOf,
  bytes: z.int(),
  time: z.iso.datetime(),
  account: z.string(),
  fate: z.enum(FATES),
  /** Whether a file of its name is on the disk. */
  exists: z.boolean(),
});
export type ErasedRow = z.output<typeof erasedRow>;

const undeletedRow = z.object({
  ...versionOf,
  outcome: z.enum(UNDELETE_OUTCOMES),
  message: z.string().optional(),
});
export type UndeletedRow = z.output<typeof undeletedRow>;

export const erasedFileRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  const config = FOR_ACCOUNTS;

  app.get(
    "/api/segments/:segment/erased",
    {
      config,
      schema: {
        params: segmentParams,
        querystring: z.object({ pattern: pattern.default("*"), user: userArea }),
        response: { 200: z.array(erasedRow) },
      },
    },
    ({ visit: { system, account }, params, query }) => {
      const files = system.files(account, params.segment);
      const present = new Set(files.list().map(nameKeyOf));
      return findVersions(system.master.state.lostFiles, account, files.segment, query).map(
        (version): ErasedRow => ({
          ...version,
          version: version.id,
          user: version.user ?? undefined,
          time: new Date(version.time).toISOString(),
          exists: present.has(nameKeyOf(version)),
        }),
      );
    },
  );

  app.post(
    "/api/segments/:segment/undelete",
    {
      config,
      preParsing: takeTurn,
      schema: {
        params: segmentParams,
        querystring: z.object({
          pattern,
          user: userArea,
          version: z.coerce.number().int().positive().optional(),
          replace: option,
        }),
        response: { 200: z.array(undeletedRow) },
      },
    },
    ({ visit, params, query }) => visit.system.undelete(visit.account, params.segment, query),
  );
  done();
};
