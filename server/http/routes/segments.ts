import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { SEGMENT_KINDS } from "#protocol";
import { checkRunning } from "../../bulk/checking.ts";
import { changeOrGrow } from "../../bulk/whole-segments.ts";
import { deleteSegment } from "../../master/segments/changing.ts";
import { requireSegment } from "../../master/segments/making.ts";
import { sizeInSectors } from "../../settings/size.ts";
import { takeTurn } from "../long-requests.ts";
import {
  chosenAccess,
  findOwner,
  FOR_ACCOUNTS,
  forceQuery,
  hardDrive,
  option,
  report,
  rowOf,
  segmentParams,
  segmentRow,
} from "./disk-schemas.ts";

const newSegment = z.strictObject({
  name: z.string(),
  kind: z.enum(SEGMENT_KINDS),
  size: sizeInSectors,
  access: chosenAccess.default("open"),
  /** An account's name; the sender by default. */
  owner: z.string().optional(),
  drive: hardDrive.optional(),
});

const segmentChange = z.strictObject({
  name: z.string().optional(),
  size: sizeInSectors.optional(),
  access: chosenAccess.optional(),
  owner: z.string().optional(),
  home: z.boolean().optional().describe("Whether it is its owner's home of its kind"),
});

export const segmentRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get(
    "/api/segments",
    {
      config: FOR_ACCOUNTS,
      schema: {
        querystring: z.object({ floppies: option }),
        response: { 200: z.array(segmentRow) },
      },
    },
    ({ visit: { system, account }, query }) => {
      const { catalogue } = system.master.state;
      const accounts = system.accounts.list();
      return (query.floppies ? catalogue.listWithFloppies() : catalogue.list())
        .filter(
          (segment) => system.master.state.diskTables.rightOfAccount(account, segment) !== "none",
        )
        .map((segment) => rowOf(segment, accounts));
    },
  );

  app.post(
    "/api/segments",
    { schema: { body: newSegment, response: { 201: segmentRow } } },
    ({ visit: { system, account }, body: { size, owner, ...wanted } }, reply) => {
      const segment = system.createSegment({
        ...wanted,
        sectors: size,
        owner: findOwner(system, owner) ?? account,
      });
      void reply.code(201).send(rowOf(segment, system.accounts.list()));
    },
  );

  app.get(
    "/api/segments/:segment",
    { config: FOR_ACCOUNTS, schema: { params: segmentParams, response: { 200: segmentRow } } },
    ({ visit: { system, account }, params }) =>
      rowOf(system.files(account, params.segment).segment, system.accounts.list()),
  );

  app.patch(
    "/api/segments/:segment",
    {
      schema: {
        params: segmentParams,
        querystring: forceQuery,
        body: segmentChange,
        response: { 200: segmentRow },
      },
    },
    async ({ visit: { system }, params, query, body: { size, owner, ...wanted } }) => {
      const change = { ...wanted, ...query, sectors: size, owner: findOwner(system, owner) };
      return rowOf(
        await changeOrGrow(system.master, params.segment, change),
        system.accounts.list(),
      );
    },
  );

  app.delete(
    "/api/segments/:segment",
    { schema: { params: segmentParams, querystring: forceQuery } },
    async ({ visit: { system }, params, query }, reply) => {
      deleteSegment(system.master, params.segment, query);
      await system.store.caughtUp();
      return reply.code(204).send();
    },
  );

  app.get(
    "/api/segments/:segment/check",
    { preParsing: takeTurn, schema: { params: segmentParams, response: { 200: report } } },
    ({ visit: { system }, params }) =>
      checkRunning(system.store, requireSegment(system.master.state, params.segment).name),
  );
  done();
};
