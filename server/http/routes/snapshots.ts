import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { SNAPSHOT_CAUSES, type Snapshot } from "#disk-store/sqlite/snapshots";
import { SEGMENT_KINDS } from "#protocol";
import { copySnapshot } from "../../bulk/copying.ts";
import { downloadFile } from "../../bulk/downloads.ts";
import type { SegmentCopy } from "../../bulk/segment-copy.ts";
import { Uploads } from "../../bulk/uploads.ts";
import { restoreWhole, restoreWholeAsNew } from "../../bulk/whole-segments.ts";
import { requireSegment } from "../../master/segments/making.ts";
import {
  checkNotOrphan,
  recordToRestore,
  requireSnapshot,
  snapshotsOpenTo,
} from "../../system/restoring.ts";
import { filesOfSnapshot, type ReadableFiles } from "../../system/transfers.ts";
import { asAttachment, asBody } from "../bytes.ts";
import type { Visit } from "../context.ts";
import { takeTurn } from "../long-requests.ts";
import {
  downloadQuery,
  fileRow,
  FOR_ACCOUNTS,
  option,
  putResult,
  rowOf,
  segmentParams,
  segmentRow,
  userArea,
} from "./disk-schemas.ts";

const MAX_LABEL_LENGTH = 200;

const snapshotRow = z.object({
  id: z.int(),
  segment: z.string(),
  kind: z.enum(SEGMENT_KINDS),
  sectors: z.int(),
  cause: z.enum(SNAPSHOT_CAUSES),
  label: z.string(),
  created: z.iso.datetime(),
  /** Whether its segment has been deleted or ejected. */
  orphan: z.boolean(),
  /** What it costs: the sectors that changed between it and the next. */
  keptSectors: z.int(),
});
export type SnapshotRow = z.output<typeof snapshotRow>;

const params = z.object({ id: z.coerce.number().int() });
const fileParams = params.extend({ name: z.string() });
const newSnapshot = z.strictObject({ label: z.string().max(MAX_LABEL_LENGTH).default("") });
/** `name` is that of a new segment to restore it as. */
const restoreQuery = z.object({ name: z.string().optional(), force: option });

function describe(
  { id, segment, cause, label, created, isOrphan }: Snapshot,
  keptSectors = 0,
): SnapshotRow {
  const { name, kind, sectors } = segment;
  return {
    id,
    segment: name,
    kind,
    sectors,
    cause,
    label,
    created: new Date(created).toISOString(),
    orphan: isOrphan,
    keptSectors,
  };
}

function snapshotOf({ system, account }: Visit, id: number): Snapshot {
  return requireSnapshot(system.master.state, account, id);
}

function filesOf(visit: Visit, id: number): ReadableFiles {
  return filesOfSnapshot(visit.system.master.state, snapshotOf(visit, id));
}

export const snapshotRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get(
    "/api/snapshots",
    {
      config: FOR_ACCOUNTS,
      schema: { querystring: segmentParams.partial(), response: { 200: z.array(snapshotRow) } },
    },
    ({ visit: { system, account }, query }) => {
      const kept = system.store.snapshots.sectorsKept();
      return snapshotsOpenTo(system.master.state, account)
        .filter(({ segment }) => segment.name === (query.segment?.toUpperCase() ?? segment.name))
        .map((snapshot) => describe(snapshot, kept.get(snapshot.id)));
    },
  );

  app.post(
    "/api/segments/:segment/snapshots",
    {
      schema: {
        params: segmentParams,
        body: newSnapshot.nullish(),
        response: { 201: snapshotRow },
      },
    },
    ({ visit: { system }, params, body }, reply) => {
      const { state } = system.master;
      const snapshot = state.snapshots.take(
        requireSegment(state, params.segment),
        "manual",
        body?.label ?? "",
      );
      void reply.code(201).send(describe(snapshot));
    },
  );

  app.delete(
    "/api/snapshots/:id",
    { schema: { params } },
    async ({ visit, params: { id } }, reply) => {
      visit.system.master.state.snapshots.remove(snapshotOf(visit, id));
      await visit.system.store.caughtUp();
      return reply.code(204).send();
    },
  );

  app.post(
    "/api/snapshots/:id/restore",
    {
      preParsing: takeTurn,
      schema: { params, querystring: restoreQuery, response: { 200: segmentRow } },
    },
    async ({ visit, params: { id }, query }) => {
      const { master, accounts } = visit.system;
      const snapshot = snapshotOf(visit, id);
      const owner = accounts.findById(recordToRestore(master.state, snapshot).owner);
      const segment =
        query.name === undefined
          ? await restoreWhole(master, snapshot, query)
          : await restoreWholeAsNew(master.state, snapshot, query.name, owner ?? visit.account);
      return rowOf(segment, accounts.list());
    },
  );

  app.get(
    "/api/snapshots/:id/files",
    { config: FOR_ACCOUNTS, schema: { params, response: { 200: z.array(fileRow) } } },
    ({ visit, params: { id } }) => filesOf(visit, id).list(),
  );

  app.get(
    "/api/snapshots/:id/files/:name",
    { config: FOR_ACCOUNTS, schema: { params: fileParams, querystring: downloadQuery } },
    async (request, reply) => {
      const {
        visit,
        params: { id, name },
        query,
      } = request;
      const copy = async (): Promise<SegmentCopy> => {
        await takeTurn(request, reply);
        return copySnapshot(visit.system.master.state, snapshotOf(visit, id));
      };
      const { hostName, data } = await downloadFile(filesOf(visit, id), copy, name, query);
      return asAttachment(reply, hostName).send(asBody(data));
    },
  );

  app.post(
    "/api/snapshots/:id/files/:name/restore",
    {
      config: FOR_ACCOUNTS,
      preParsing: takeTurn,
      schema: {
        params: fileParams,
        querystring: z.object({ user: userArea }),
        response: { 200: putResult },
      },
    },
    ({ visit, params: { id, name }, query }) => {
      const snapshot = snapshotOf(visit, id);
      checkNotOrphan(snapshot);
      const uploads = new Uploads(visit.system, visit.account, snapshot.segment.name);
      return uploads.restoreFile(snapshot, name, query.user);
    },
  );
  done();
};
