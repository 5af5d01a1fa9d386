import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { MAX_IMAGE_BYTES } from "#disk-store/formats/images/image-format";
import { IMAGE_FORMATS, readImage, writeImage } from "#disk-store/formats/images/index";
import { SECTOR_SIZE, SEGMENT_KINDS } from "#protocol";
import { createSegment } from "../../master/segments/making.ts";
import { sizeInSectors } from "../../settings/size.ts";
import { acceptBytes, asAttachment, bytesOfBody } from "../bytes.ts";
import {
  chosenAccess,
  findOwner,
  FOR_ACCOUNTS,
  formatChoice,
  hardDrive,
  rowOf,
  segmentParams,
  segmentRow,
  warnings,
} from "./disk-schemas.ts";

/** A full floppy would leave no room to work in. */
const SMALLEST_USUAL_SECTORS = (512 * 1024) / SECTOR_SIZE;

const formatRow = z.object({
  name: z.string(),
  description: z.string(),
  kind: z.enum(SEGMENT_KINDS),
  bytes: z.int(),
  /** Whether an ImageDisk file can hold it. */
  imd: z.boolean(),
});
export type FormatRow = z.output<typeof formatRow>;

const importQuery = z.object({
  ...formatChoice,
  name: z.string(),
  size: sizeInSectors.optional(),
  access: chosenAccess.default("open"),
  owner: z.string().optional(),
  drive: z.coerce.number().pipe(hardDrive).optional(),
});

const importResult = segmentRow.extend({ format: z.string(), files: z.int(), warnings });
export type ImportResult = z.output<typeof importResult>;

export const imageRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  acceptBytes(app);

  app.get(
    "/api/image-formats",
    { config: FOR_ACCOUNTS, schema: { response: { 200: z.array(formatRow) } } },
    () => IMAGE_FORMATS.map((format) => ({ ...format, imd: format.recording !== undefined })),
  );

  app.post(
    "/api/images",
    {
      bodyLimit: MAX_IMAGE_BYTES,
      schema: { querystring: importQuery, response: { 201: importResult } },
    },
    ({ visit: { system, account }, query, body }, reply) => {
      const { format, volume, warnings } = readImage(bytesOfBody(body), query);
      const request = {
        ...query,
        kind: format.kind,
        sectors: query.size ?? Math.max(volume.sectors, SMALLEST_USUAL_SECTORS),
        owner: findOwner(system, query.owner) ?? account,
      };
      const segment = createSegment(system.master.state, request, volume);
      const files = system.files(account, segment.name).list().length;
      void reply
        .code(201)
        .send({ ...rowOf(segment, system.accounts.list()), format: format.name, files, warnings });
    },
  );

  app.get(
    "/api/segments/:segment/image",
    {
      config: FOR_ACCOUNTS,
      schema: {
        params: segmentParams,
        querystring: z.object({ ...formatChoice, container: z.string().optional() }),
      },
    },
    ({ visit: { system, account }, params, query }, reply) => {
      const { segment, volume } = system.files(account, params.segment);
      const { format, bytes } = writeImage(volume, segment.kind, query);
      return asAttachment(reply, `${segment.name}.${query.container ?? format.extension}`)
        .header("mdzos-image-format", encodeURIComponent(format.name))
        .send(Buffer.from(bytes));
    },
  );
  done();
};
