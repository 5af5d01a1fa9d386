// Every error is answered as { error, message }: a word for programs, and a sentence for people.
import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { DiskError, RefusedError, type Refusal } from "#disk-store/formats/errors";
import { explainStoreFailure, isLackOfRoom } from "#disk-store/sqlite/failures";
import { TooManyError } from "../accounts/passwords.ts";

const STATUSES: Record<Refusal, number> = {
  invalid: 400,
  forbidden: 403,
  missing: 404,
  exists: 409,
  changed: 409,
  "in-use": 423,
  "no-room": 507,
};

/** How Fastify names a field that fails its schema, as in "body/size ". */
const FIELD_PATH = /\b(?:body|params|querystring)\/(\S+) /g;

export class NotSignedInError extends Error {}

function sizeInWords(bytes: number): string {
  const kilobytes = bytes / 1024;
  return kilobytes < 1024 ? `${kilobytes} KB` : `${kilobytes / 1024} MB`;
}

export function answerError(
  error: FastifyError,
  request: FastifyRequest,
  reply: FastifyReply,
): void {
  const { message, statusCode = 500 } = error;
  if (error instanceof NotSignedInError) {
    void reply
      .code(401)
      .header("www-authenticate", "Bearer")
      .send({ error: "not-signed-in", message });
  } else if (error instanceof RefusedError) {
    void reply.code(STATUSES[error.refusal]).send({ error: error.refusal, message });
  } else if (error instanceof TooManyError) {
    void reply
      .code(429)
      .header("retry-after", error.waitSeconds)
      .send({ error: "too-many", message });
  } else if (error.code === "FST_ERR_CTP_BODY_TOO_LARGE") {
    const limit = sizeInWords(request.routeOptions.bodyLimit);
    void reply
      .code(statusCode)
      .send({ error: "invalid", message: `That is too large: the limit is ${limit}.` });
  } else if (statusCode < 500) {
    const plain = error.validation ? message.replace(FIELD_PATH, "$1: ") : message;
    void reply.code(statusCode).send({ error: "invalid", message: plain });
  } else {
    request.log.error({ err: error, route: request.routeOptions.url }, "a request failed");
    const cause = error instanceof DiskError ? message : explainStoreFailure(error);
    const [status, word] = isLackOfRoom(error) ? [STATUSES["no-room"], "no-room"] : [500, "failed"];
    void reply
      .code(status)
      .send({ error: word, message: cause ?? "The master failed; its log has the cause." });
  }
}
