// What SEGINIT, SEGCR and SETHD do at a terminal, and what bears on changing a segment.
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { HARD_DRIVE_MEGABYTES } from "#disk-store/sqlite/physical-drives";
import {
  initialiseSegment,
  largestSizeOf,
  rebuildSegmentFile,
} from "../../master/segments/changing.ts";
import { resizeDrive } from "../../master/segments/drive-sizes.ts";
import { requireSegment } from "../../master/segments/making.ts";
import { forceQuery, hardDrive, segmentParams } from "./disk-schemas.ts";

const outlook = z.object({
  largestSectors: z.int().describe("The size that it could be grown to now"),
  options: z
    .array(z.object({ menu: z.string(), number: z.int(), name: z.string() }))
    .describe("The menus' options that name it"),
});
const segmentFile = z.object({ damage: z.string().nullable() });
const driveParams = z.object({ drive: z.coerce.number().pipe(hardDrive) });
const driveSize = z.strictObject({ megabytes: z.literal(HARD_DRIVE_MEGABYTES) });

export type SegmentOutlook = z.output<typeof outlook>;
export type SegmentFileState = z.output<typeof segmentFile>;
export type DriveSize = z.output<typeof driveSize>;

export const segmentUpkeepRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get(
    "/api/segments/:segment/outlook",
    { schema: { params: segmentParams, response: { 200: outlook } } },
    ({ visit: { system }, params }) => {
      const { state } = system.master;
      const segment = requireSegment(state, params.segment);
      const options = system.menus.optionsUsing(segment.name);
      return { largestSectors: largestSizeOf(state, segment), options };
    },
  );

  app.post(
    "/api/segments/:segment/initialise",
    { schema: { params: segmentParams, querystring: forceQuery } },
    async ({ visit: { system }, params, query }, reply) => {
      initialiseSegment(system.master, params.segment, query);
      await system.store.caughtUp();
      return reply.code(204).send();
    },
  );

  app.get("/api/segment-file", { schema: { response: { 200: segmentFile } } }, ({ visit }) => ({
    damage: visit.system.master.state.catalogue.damage() ?? null,
  }));

  app.post("/api/segment-file/rebuild", ({ visit }, reply) => {
    rebuildSegmentFile(visit.system.master.state);
    void reply.code(204).send();
  });

  app.put(
    "/api/drives/:drive/size",
    { schema: { params: driveParams, body: driveSize, response: { 200: driveSize } } },
    ({ visit, params, body }) => {
      resizeDrive(visit.system.master.state, params.drive, body.megabytes);
      return body;
    },
  );
  done();
};
