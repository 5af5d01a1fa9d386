import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import type { SegmentFiles } from "../../system/transfers.ts";
import type { Visit } from "../context.ts";
import { MAX_UPLOAD_BYTES } from "../limits.ts";

const fileRow = z.object({
  name: z.string(),
  bytes: z.int(),
  readOnly: z.boolean(),
  system: z.boolean(),
  user: z.int().optional(),
  type: z.int().optional(),
});
export type FileRow = z.output<typeof fileRow>;

const putResult = z.object({
  file: fileRow,
  replaced: z.boolean(),
  warnings: z.array(z.string()).readonly(),
});
export type PutResult = z.output<typeof putResult>;

const segmentParams = z.object({ segment: z.string() });
const fileParams = segmentParams.extend({ name: z.string() });
const userArea = z.coerce.number().int().min(0).max(15).optional();
const option = z.stringbool().default(false);

function filesOf({ system, account }: Visit, segment: string): SegmentFiles {
  return system.files(account, segment);
}

/** A name from a disk may hold anything, and stays text in the header. */
function attachment(name: string): string {
  return `attachment; filename="${name.replace(/[^ -~]|["\\%]/g, "_")}"`;
}

export const fileRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  const config = { access: "account" } as const;
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body, parsed) =>
    parsed(null, body),
  );

  app.get(
    "/api/segments/:segment/files",
    { config, schema: { params: segmentParams, response: { 200: z.array(fileRow) } } },
    ({ visit, params }) => filesOf(visit, params.segment).list(),
  );

  app.get(
    "/api/segments/:segment/files/:name",
    {
      config,
      schema: { params: fileParams, querystring: z.object({ user: userArea, text: option }) },
    },
    ({ visit, params, query }, reply) => {
      const { hostName, data } = filesOf(visit, params.segment).download(params.name, query);
      return reply
        .type("application/octet-stream")
        .header("content-disposition", attachment(hostName))
        .send(Buffer.from(data));
    },
  );

  app.put(
    "/api/segments/:segment/files/:name",
    {
      config,
      bodyLimit: MAX_UPLOAD_BYTES,
      schema: {
        params: fileParams,
        querystring: z.object({ user: userArea, replace: option, binary: option }),
        response: { 200: putResult },
      },
    },
    ({ visit, params, query, body }) => {
      const data = new Uint8Array((body as Buffer | undefined) ?? []);
      return filesOf(visit, params.segment).put(params.name, data, query);
    },
  );
  done();
};
