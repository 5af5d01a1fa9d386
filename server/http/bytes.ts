// Bytes, rather than JSON, in requests and answers.
import type { FastifyInstance, FastifyReply } from "fastify";

/** For the routes of this plugin, a body is bytes whatever type it claims. */
export function acceptBytes(
  app: Pick<FastifyInstance, "removeAllContentTypeParsers" | "addContentTypeParser">,
): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body, parsed) =>
    parsed(null, body),
  );
}

export function bytesOfBody(body: unknown): Uint8Array {
  return new Uint8Array((body as Buffer | undefined) ?? []);
}

/** A name from a disk may hold anything, and stays text in the header. */
export function asAttachment(reply: FastifyReply, name: string): FastifyReply {
  return reply
    .type("application/octet-stream")
    .header("content-disposition", `attachment; filename="${name.replace(/[^ -~]|["\\%]/g, "_")}"`);
}
