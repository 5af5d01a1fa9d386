import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { getAll, OUTCOMES, putAll } from "../../system/archives.ts";
import type { SegmentFiles } from "../../system/transfers.ts";
import { readZip, writeZip } from "../../system/zip.ts";
import { acceptBytes, asAttachment, bytesOfBody } from "../bytes.ts";
import type { Visit } from "../context.ts";
import { MAX_UPLOAD_BYTES } from "../limits.ts";
import {
  downloadQuery,
  fileRow,
  FOR_ACCOUNTS,
  option,
  putResult,
  segmentParams,
  userArea,
  warnings,
} from "./disk-schemas.ts";

const arrivalRow = z.object({
  path: z.string(),
  outcome: z.enum(OUTCOMES),
  file: fileRow.optional(),
  message: z.string().optional(),
  warnings,
});
export type ArrivalRow = z.output<typeof arrivalRow>;

const fileParams = segmentParams.extend({ name: z.string() });
const putQuery = z.object({ user: userArea, replace: option, binary: option });

function filesOf({ system, account }: Visit, segment: string): SegmentFiles {
  return system.files(account, segment);
}

export const fileRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  const config = FOR_ACCOUNTS;
  acceptBytes(app);

  app.get(
    "/api/segments/:segment/files",
    { config, schema: { params: segmentParams, response: { 200: z.array(fileRow) } } },
    ({ visit, params }) => filesOf(visit, params.segment).list(),
  );

  app.get(
    "/api/segments/:segment/files/:name",
    { config, schema: { params: fileParams, querystring: downloadQuery } },
    ({ visit, params, query }, reply) => {
      const { hostName, data } = filesOf(visit, params.segment).download(params.name, query);
      return asAttachment(reply, hostName).send(Buffer.from(data));
    },
  );

  app.put(
    "/api/segments/:segment/files/:name",
    {
      config,
      bodyLimit: MAX_UPLOAD_BYTES,
      schema: { params: fileParams, querystring: putQuery, response: { 200: putResult } },
    },
    ({ visit, params, query, body }) =>
      filesOf(visit, params.segment).put(params.name, bytesOfBody(body), query),
  );

  app.delete(
    "/api/segments/:segment/files/:name",
    { config, schema: { params: fileParams, querystring: z.object({ user: userArea }) } },
    ({ visit, params, query }, reply) => {
      filesOf(visit, params.segment).delete(params.name, query.user);
      void reply.code(204).send();
    },
  );

  app.get(
    "/api/segments/:segment/zip",
    { config, schema: { params: segmentParams, querystring: z.object({ binary: option }) } },
    ({ visit, params, query }, reply) => {
      const files = filesOf(visit, params.segment);
      const archive = writeZip(getAll(files, { listing: !query.binary }));
      return asAttachment(reply, `${files.segment.name}.zip`).send(Buffer.from(archive));
    },
  );

  app.post(
    "/api/segments/:segment/zip",
    {
      config,
      bodyLimit: MAX_UPLOAD_BYTES,
      schema: {
        params: segmentParams,
        querystring: putQuery,
        response: { 200: z.array(arrivalRow) },
      },
    },
    async ({ visit, params, query, body }) => {
      filesOf(visit, params.segment).checkWritable();
      const batch = await readZip(bytesOfBody(body));
      // Looked up again, since the segment may have moved while the archive was unpacked.
      return putAll(filesOf(visit, params.segment), batch, query);
    },
  );
  done();
};
