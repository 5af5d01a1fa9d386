import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { AUDIT_KINDS } from "../../system/audit-trail.ts";

const USUAL_PAGE = 100;
const LARGEST_PAGE = 1000;

const auditRow = z.object({
  id: z.int(),
  time: z.iso.datetime(),
  kind: z.enum(AUDIT_KINDS),
  account: z.string(),
  address: z.string(),
  action: z.string(),
  detail: z.string(),
});
export type AuditRow = z.output<typeof auditRow>;

const querystring = z.object({
  before: z.coerce.number().int().optional().describe("Only entries older than the one of this id"),
  search: z.string().optional(),
  limit: z.coerce.number().int().min(1).max(LARGEST_PAGE).default(USUAL_PAGE),
});

export const auditRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get(
    "/api/audit",
    { schema: { querystring, response: { 200: z.array(auditRow) } } },
    ({ visit, query }) =>
      visit.system.audit
        .list(query)
        .map((entry) => ({ ...entry, time: new Date(entry.time).toISOString() })),
  );
  done();
};
