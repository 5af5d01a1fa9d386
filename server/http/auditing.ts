// Enters every request that changed something in the audit trail. A new route needs no word here.
import type { FastifyInstance, FastifyRequest } from "fastify";
import { summaryOf } from "./route-summaries.ts";

declare module "fastify" {
  interface FastifyContextConfig {
    /** Whether the audit trail hears of the route. By default it does unless the method is GET. */
    audited?: boolean;
  }
  interface FastifyRequest {
    /** A route sets this where its parameters would not tell a reader what was done. */
    auditDetail?: string;
  }
}

const READING_METHODS = ["GET", "HEAD"];
const FIRST_FAILURE_STATUS = 400;
const SECRET_NAME = /password|passphrase|current|token|secret|key$/i;

/** Only a body's plain values, so nothing nested, and no file, can bring a secret along. */
function settingsIn(values: unknown): string[] {
  if (typeof values !== "object" || values === null || values instanceof Uint8Array) {
    return [];
  }
  return Object.entries(values).flatMap(([name, value]: [string, unknown]) => {
    const isPlain = value === null || ["string", "number", "boolean"].includes(typeof value);
    return isPlain && !SECRET_NAME.test(name) ? [`${name}: ${String(value)}`] : [];
  });
}

function detailOf(request: FastifyRequest): string {
  const subjects = Object.entries(request.params as Record<string, string | number>)
    .filter(([name]) => name !== "system")
    .map(([name, value]) => `${name}: ${value}`);
  // The query as it was sent, without the defaults that validation has added.
  const query = new URLSearchParams(/\?(.*)/s.exec(request.url)?.[1]);
  query.delete("as");
  const settings = [...settingsIn(Object.fromEntries(query)), ...settingsIn(request.body)];
  return [...subjects, ...settings].join(", ");
}

export function auditRequests(app: FastifyInstance): void {
  app.addHook("onSend", (request, reply, payload, next) => {
    const { method, visit, routeOptions } = request;
    const { audited = !READING_METHODS.includes(method) } = routeOptions.config;
    if (visit && audited && reply.statusCode < FIRST_FAILURE_STATUS) {
      visit.system.audit.record({
        kind: visit.account.role === "operator" ? "operator" : "user",
        account: visit.account.name,
        address: request.ip,
        action: summaryOf(method, routeOptions) ?? `${method} ${routeOptions.url}`,
        detail: request.auditDetail ?? detailOf(request),
      });
    }
    next(null, payload);
  });
}
