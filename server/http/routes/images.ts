import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { MAX_IMAGE_BYTES } from "#disk-store/formats/images/image-format";
import { IMAGE_FORMATS, RAW } from "#disk-store/formats/images/index";
import { SECTOR_SIZE, SEGMENT_KINDS } from "#protocol";
import { copySegment } from "../../bulk/copying.ts";
import { onThread } from "../../bulk/on-thread.ts";
import { createFrom } from "../../bulk/whole-segments.ts";
import { sizeInSectors } from "../../settings/size.ts";
import { acceptBytes, asAttachment, asBody, bytesOfBody } from "../bytes.ts";
import { takeTurn, whileAwaited } from "../long-requests.ts";
import {
  chosenAccess,
  findOwner,
  FOR_ACCOUNTS,
  formatChoice,
  hardDrive,
  imageChoice,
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
  /** Whether an ImageDisk file, or any other container, can hold it. */
  imd: z.boolean(),
});
export type FormatRow = z.output<typeof formatRow>;

const importQuery = z.object({
  ...imageChoice,
  name: z.string(),
  size: sizeInSectors.optional(),
  access: chosenAccess.default("open"),
  owner: z.string().optional(),
  drive: z.coerce.number().pipe(hardDrive).optional(),
});

const exportQuery = z.object({
  ...formatChoice,
  container: z.string().optional(),
  extension: z.string().optional(),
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
      preParsing: takeTurn,
      schema: { querystring: importQuery, response: { 201: importResult } },
    },
    async ({ visit: { system, account }, query, body }, reply) => {
      const image = await onThread.call("unpackImage", [bytesOfBody(body), query]);
      const { kind, copy, formatName, warnings } = image;
      const request = {
        ...query,
        kind,
        sectors:
          query.size ??
          Math.max(Math.floor(copy.bytes.length / SECTOR_SIZE), SMALLEST_USUAL_SECTORS),
        owner: findOwner(system, query.owner) ?? account,
      };
      const segment = await createFrom(system.master.state, request, image);
      const files = system.files(account, segment.name).list().length;
      return reply.code(201).send({
        ...rowOf(segment, system.accounts.list()),
        format: formatName,
        files,
        warnings,
      });
    },
  );

  app.get(
    "/api/segments/:segment/image",
    {
      config: FOR_ACCOUNTS,
      preParsing: takeTurn,
      schema: {
        params: segmentParams,
        querystring: exportQuery,
      },
    },
    async ({ visit: { system, account }, params, query }, reply) => {
      const { segment } = system.files(account, params.segment);
      const copy = await copySegment(system.master.state, segment);
      const choice = { ...query, origin: system.store.origins.of(segment.name) };
      const image = await onThread.call("packImage", [copy, choice], whileAwaited(reply));
      return asAttachment(reply, `${segment.name}.${image.extension}`)
        .header("mdzos-image-container", image.containerName ?? RAW)
        .header("mdzos-warning", encodeURIComponent(image.warnings.join(" ")))
        .header("mdzos-image-format", encodeURIComponent(image.formatName))
        .send(asBody(image.bytes));
    },
  );
  done();
};
