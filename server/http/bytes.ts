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

/** Not a copy, which would take too long. */
export function bytesOfBody(body: unknown): Uint8Array {
  const { buffer, byteOffset, length } = (body as Buffer | undefined) ?? Buffer.alloc(0);
  return new Uint8Array(buffer, byteOffset, length);
}

/** Nor is this. */
export function asBody({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

/** A name from a disk may hold anything, and stays text in the header. */
export function asAttachment(reply: FastifyReply, name: string): FastifyReply {
  return reply
    .type("application/octet-stream")
    .header("content-disposition", `attachment; filename="${name.replace(/[^ -~]|["\\%]/g, "_")}"`);
}
