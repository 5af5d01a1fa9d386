import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { copySegment } from "../../bulk/copying.ts";
import { downloadFile } from "../../bulk/downloads.ts";
import { onThread } from "../../bulk/on-thread.ts";
import type { Archive } from "../../bulk/pure-work.ts";
import type { SegmentCopy } from "../../bulk/segment-copy.ts";
import { Uploads } from "../../bulk/uploads.ts";
import { OUTCOMES, type Arrival } from "../../system/archives.ts";
import type { PutOptions, SegmentFiles } from "../../system/transfers.ts";
import { acceptBytes, asAttachment, asBody, bytesOfBody } from "../bytes.ts";
import type { Visit } from "../context.ts";
import { MAX_UPLOAD_BYTES } from "../limits.ts";
import { takeTurn, takeTurnIfLarge, whileAwaited } from "../long-requests.ts";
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

function uploadsTo({ system, account }: Visit, segment: string): Uploads {
  return new Uploads(system, account, segment);
}

export const fileRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  const config = FOR_ACCOUNTS;
  acceptBytes(app);
  // A master that is stopping finishes the archives that it has begun.
  const archivesUnderWay = new Set<Promise<unknown>>();
  app.addHook("onClose", () => Promise.allSettled(archivesUnderWay));

  app.get(
    "/api/segments/:segment/files",
    { config, schema: { params: segmentParams, response: { 200: z.array(fileRow) } } },
    ({ visit, params }) => filesOf(visit, params.segment).list(),
  );

  app.get(
    "/api/segments/:segment/files/:name",
    { config, schema: { params: fileParams, querystring: downloadQuery } },
    async (request, reply) => {
      const { visit, params, query } = request;
      const files = filesOf(visit, params.segment);
      const copy = async (): Promise<SegmentCopy> => {
        await takeTurn(request, reply);
        return copySegment(visit.system.master.state, files.segment);
      };
      const { hostName, data } = await downloadFile(files, copy, params.name, query);
      return asAttachment(reply, hostName).send(asBody(data));
    },
  );

  app.put(
    "/api/segments/:segment/files/:name",
    {
      config,
      bodyLimit: MAX_UPLOAD_BYTES,
      preParsing: takeTurnIfLarge,
      schema: { params: fileParams, querystring: putQuery, response: { 200: putResult } },
    },
    ({ visit, params, query, body }) =>
      uploadsTo(visit, params.segment).putFile(params.name, bytesOfBody(body), query),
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
    {
      config,
      preParsing: takeTurn,
      schema: { params: segmentParams, querystring: z.object({ binary: option }) },
    },
    async ({ visit, params, query }, reply) => {
      const { segment } = filesOf(visit, params.segment);
      const copy = await copySegment(visit.system.master.state, segment);
      const options = { listing: !query.binary };
      const archive = await onThread.call("packArchive", [copy, options], whileAwaited(reply));
      return asAttachment(reply, `${segment.name}.zip`).send(asBody(archive));
    },
  );

  const putArchive = (
    uploads: Uploads,
    archive: Archive,
    options: PutOptions,
  ): Promise<Arrival[]> => {
    const putting = uploads.putArchive(archive, options);
    archivesUnderWay.add(putting);
    return putting.finally(() => archivesUnderWay.delete(putting));
  };
  const forArchives = { config, bodyLimit: MAX_UPLOAD_BYTES, preParsing: takeTurn };
  const response = { 200: z.array(arrivalRow) };

  app.post(
    "/api/segments/:segment/zip",
    { ...forArchives, schema: { params: segmentParams, querystring: putQuery, response } },
    ({ visit, params, query, body }) => {
      const archive = { name: "archive.zip", bytes: bytesOfBody(body), nested: false };
      return putArchive(uploadsTo(visit, params.segment), archive, query);
    },
  );

  app.post(
    "/api/segments/:segment/archives/:name",
    { ...forArchives, schema: { params: fileParams, querystring: putQuery, response } },
    ({ visit, params, query, body }) => {
      const archive = { name: params.name, bytes: bytesOfBody(body), nested: true };
      return putArchive(uploadsTo(visit, params.segment), archive, query);
    },
  );
  done();
};
