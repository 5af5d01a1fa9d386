// Print jobs and printers. The spooler itself judges whose a job is.
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { JOB_STATES } from "#protocol";
import {
  COLUMN_CHOICES,
  DOCUMENT_FORMATS,
  PAGE_SIZES,
  PAPER_KINDS,
  PRINTER_MODES,
  type DocumentFormat,
} from "../../spooler/configuration.ts";
import type { Job } from "../../spooler/job-store.ts";
import type { PrinterStatus } from "../../spooler/spooler.ts";
import { asBody } from "../bytes.ts";
import { whileAwaited } from "../long-requests.ts";

const CONTENT_TYPES: Readonly<Record<DocumentFormat, string>> = {
  raw: "application/octet-stream",
  text: "text/plain; charset=utf-8",
  pdf: "application/pdf",
};

const jobRow = z.object({
  id: z.int(),
  printer: z.int(),
  slave: z.int(),
  state: z.enum(JOB_STATES),
  bytes: z.int(),
  owner: z.string(),
  sender: z.string(),
  title: z.string(),
  copies: z.int(),
  banner: z.boolean(),
  attempts: z.int(),
  note: z.string(),
  heldByOperator: z.boolean(),
  cutShort: z.boolean(),
  created: z.iso.datetime(),
});
export type JobRow = z.output<typeof jobRow>;

const printerRow = z.object({
  device: z.int(),
  name: z.string(),
  mode: z.enum(PRINTER_MODES),
  delivery: z.enum(["tray", "folder", "command"]),
  paused: z.boolean(),
  waiting: z.int(),
});
export type PrinterRow = z.output<typeof printerRow>;

const jobParams = z.object({ id: z.coerce.number().int() });
const jobOptions = z.strictObject({ copies: z.int(), banner: z.boolean() }).partial();
const documentQuery = z.object({
  format: z.enum(DOCUMENT_FORMATS).default("pdf"),
  paper: z.enum(PAPER_KINDS).optional(),
  pageSize: z.enum(PAGE_SIZES).optional(),
  columns: z.preprocess((text) => Number(text) || text, z.literal(COLUMN_CHOICES)).optional(),
  /** To be shown in the browser, not saved. */
  inline: z.stringbool().default(false),
});

function rowOfJob(job: Job): JobRow {
  return { ...job, cutShort: job.stopped, created: new Date(job.created).toISOString() };
}

function rowOfPrinter(printer: PrinterStatus): PrinterRow {
  const delivery = printer.command ? "command" : printer.folder ? "folder" : "tray";
  return { ...printer, delivery };
}

export const jobRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  const config = { access: "account" } as const;
  const oneJob = { params: jobParams, response: { 200: jobRow } };

  app.get(
    "/api/spool/jobs",
    {
      config,
      schema: {
        querystring: z.object({ own: z.stringbool().default(false) }),
        response: { 200: z.array(jobRow) },
      },
    },
    ({ visit: { system, account }, query }) =>
      system.spooler.list(account, { ownOnly: query.own }).map(rowOfJob),
  );

  app.get("/api/spool/jobs/:id", { config, schema: oneJob }, ({ visit, params }) =>
    rowOfJob(visit.system.spooler.find(visit.account, params.id)),
  );

  app.get(
    "/api/spool/jobs/:id/document",
    { config, schema: { params: jobParams, querystring: documentQuery } },
    async ({ visit: { system, account }, params, query }, reply) => {
      const { format, inline, ...stationery } = query;
      const { name, data } = await system.spooler.document(
        account,
        params.id,
        format,
        stationery,
        whileAwaited(reply),
      );
      return reply
        .type(CONTENT_TYPES[format])
        .header("content-disposition", `${inline ? "inline" : "attachment"}; filename="${name}"`)
        .send(asBody(data));
    },
  );

  app.patch(
    "/api/spool/jobs/:id",
    { config, schema: { ...oneJob, body: jobOptions } },
    ({ visit, params, body }) =>
      rowOfJob(visit.system.spooler.setOptions(visit.account, params.id, body)),
  );

  app.delete(
    "/api/spool/jobs/:id",
    { config, schema: { params: jobParams } },
    ({ visit, params }, reply) => {
      visit.system.spooler.remove(visit.account, params.id);
      return reply.code(204).send();
    },
  );

  for (const action of ["hold", "release", "cancel"] as const) {
    app.post(`/api/spool/jobs/:id/${action}`, { config, schema: oneJob }, ({ visit, params }) =>
      rowOfJob(visit.system.spooler[action](visit.account, params.id)),
    );
  }

  app.post(
    "/api/spool/jobs/:id/move",
    { config, schema: { ...oneJob, body: z.strictObject({ position: z.int() }) } },
    ({ visit, params, body }) =>
      rowOfJob(visit.system.spooler.move(visit.account, params.id, body.position)),
  );

  const reprintOptions = jobOptions.extend({ printer: z.int().optional() }).nullish();
  app.post(
    "/api/spool/jobs/:id/reprint",
    { config, schema: { ...oneJob, body: reprintOptions } },
    ({ visit, params, body }) =>
      rowOfJob(visit.system.spooler.reprint(visit.account, params.id, body ?? {})),
  );
  done();
};

export const printerRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get(
    "/api/spool/printers",
    { config: { access: "account" }, schema: { response: { 200: z.array(printerRow) } } },
    ({ visit }) => visit.system.spooler.listPrinters().map(rowOfPrinter),
  );

  app.patch(
    "/api/spool/printers/:device",
    {
      schema: {
        params: z.object({ device: z.coerce.number().int() }),
        body: z.strictObject({ paused: z.boolean() }),
        response: { 200: printerRow },
      },
    },
    ({ visit, params, body }) =>
      rowOfPrinter(visit.system.spooler.setPaused(visit.account, params.device, body.paused)),
  );
  done();
};
