import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { MAX_IMAGE_BYTES } from "#disk-store/formats/images/image-format";
import { FLOPPY_DRIVES, HARD_DRIVES, SEGMENT_KINDS } from "#protocol";
import { onThread } from "../../bulk/on-thread.ts";
import { mountFrom } from "../../bulk/whole-segments.ts";
import { usersOf } from "../../master/segments/eviction.ts";
import { gapsOn } from "../../master/segments/making.ts";
import { ejectFloppy, mountFloppy, protectFloppy } from "../../system/floppies.ts";
import type { System } from "../../system/system.ts";
import { acceptBytes, bytesOfBody } from "../bytes.ts";
import { takeTurn } from "../long-requests.ts";
import { forceQuery, imageChoice, option, rowOf, segmentRow, warnings } from "./disk-schemas.ts";

const driveRow = z.object({
  drive: z.int(),
  type: z.enum(["floppy", "hard"]),
  /** 0 for a floppy drive with nothing formatted in it. */
  sectors: z.int(),
  freeSectors: z.int(),
  sparesUsed: z.int(),
  writeProtected: z.boolean(),
  locked: z.boolean(),
  /** In order of their places, each with the slaves that have it assigned. */
  segments: z.array(segmentRow.extend({ slaves: z.array(z.int()) })),
  free: z.array(z.object({ offset: z.int(), sectors: z.int() })),
});
export type DriveRow = z.output<typeof driveRow>;

const mountResult = driveRow.extend({ format: z.string().optional(), warnings });
export type MountResult = z.output<typeof mountResult>;

const params = z.object({ drive: z.coerce.number().pipe(z.literal(FLOPPY_DRIVES)) });
const density = z.enum(["A", "B", "C"]).optional();
const blankFloppy = z.strictObject({
  kind: z.enum(SEGMENT_KINDS),
  density,
  writeProtected: z.boolean().optional(),
});

function describeDrive(system: System, drive: number): DriveRow {
  const { state } = system.master;
  const { drives } = system.store;
  const accounts = system.accounts.list();
  const isFloppy = FLOPPY_DRIVES.includes(drive);
  const free = isFloppy ? [] : gapsOn(state, drive);
  const segments = state.catalogue
    .listWithFloppies()
    .filter((segment) => segment.drive === drive)
    .sort((first, second) => first.offset - second.offset);
  return {
    drive,
    type: isFloppy ? "floppy" : "hard",
    sectors: drives.sectorsOf(drive),
    freeSectors: free.reduce((sum, gap) => sum + gap.sectors, 0),
    sparesUsed: drives.sparesUsed(drive),
    writeProtected: drives.isWriteProtected(drive),
    locked: state.driveLocks.isLocked(drive),
    segments: segments.map((segment) => ({
      ...rowOf(segment, accounts),
      slaves: usersOf(state, segment).map((slave) => slave.number),
    })),
    free,
  };
}

const mountImageRoute: FastifyPluginCallbackZod = (app, _options, done) => {
  acceptBytes(app);
  app.post(
    "/api/drives/:drive/floppy/image",
    {
      bodyLimit: MAX_IMAGE_BYTES,
      preParsing: takeTurn,
      schema: {
        params,
        querystring: z.object({ ...imageChoice, density, writeProtected: option }),
        response: { 200: mountResult },
      },
    },
    async ({ visit: { system }, params: { drive }, query, body }) => {
      const image = await onThread.call("unpackImage", [bytesOfBody(body), query]);
      const { kind, formatName, warnings } = image;
      await mountFrom(system.master.state, drive, { ...query, kind }, image);
      return { ...describeDrive(system, drive), format: formatName, warnings };
    },
  );
  done();
};

export const driveRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  void app.register(mountImageRoute);

  app.get(
    "/api/drives",
    { schema: { response: { 200: z.array(driveRow) } } },
    ({ visit: { system } }) => {
      const hardDrives = HARD_DRIVES.filter((drive) => system.store.drives.sectorsOf(drive) > 0);
      return [...FLOPPY_DRIVES, ...hardDrives].map((drive) => describeDrive(system, drive));
    },
  );

  app.post(
    "/api/drives/:drive/floppy",
    { schema: { params, body: blankFloppy, response: { 200: mountResult } } },
    ({ visit: { system }, params: { drive }, body }) => {
      mountFloppy(system.master.state, drive, body);
      return { ...describeDrive(system, drive), warnings: [] };
    },
  );

  app.patch(
    "/api/drives/:drive/floppy",
    {
      schema: {
        params,
        body: z.strictObject({ writeProtected: z.boolean() }),
        response: { 200: driveRow },
      },
    },
    ({ visit: { system }, params: { drive }, body }) => {
      protectFloppy(system.master.state, drive, body.writeProtected);
      return describeDrive(system, drive);
    },
  );

  app.delete(
    "/api/drives/:drive/floppy",
    { schema: { params, querystring: forceQuery } },
    async ({ visit: { system }, params: { drive }, query }, reply) => {
      ejectFloppy(system.master, drive, query);
      await system.store.caughtUp();
      return reply.code(204).send();
    },
  );
  done();
};
