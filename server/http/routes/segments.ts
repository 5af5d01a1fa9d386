import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { RefusedError } from "../../../disk-store/formats/errors.ts";
import { SEGMENT_ACCESSES, type Segment } from "../../../disk-store/formats/segment-file.ts";
import { HARD_DRIVES, SEGMENT_KINDS } from "../../../protocol/index.ts";
import type { Account } from "../../accounts/accounts.ts";
import { sizeInSectors } from "../../settings/size.ts";
import type { Visit } from "../context.ts";

const segmentRow = z.object({
  name: z.string(),
  kind: z.enum(SEGMENT_KINDS),
  drive: z.int(),
  offset: z.int(),
  sectors: z.int(),
  directorySectors: z.int(),
  access: z.enum(SEGMENT_ACCESSES),
  owner: z.string().nullable(),
});
export type SegmentRow = z.output<typeof segmentRow>;

const newSegment = z.strictObject({
  name: z.string(),
  kind: z.enum(SEGMENT_KINDS),
  size: sizeInSectors,
  access: z.enum(["open", "private", "menu"]).default("open"),
  /** An account's name; the sender by default. */
  owner: z.string().optional(),
  drive: z.literal(HARD_DRIVES).optional(),
});

function rowOf(segment: Segment, accounts: readonly Account[]): SegmentRow {
  return {
    ...segment,
    owner: accounts.find((account) => account.id === segment.owner)?.name ?? null,
  };
}

function findOwner({ system, account }: Visit, name: string | undefined): Account {
  const owner = name === undefined ? account : system.accounts.findByName(name);
  if (!owner) {
    throw new RefusedError("missing", `There is no account named ${name}.`);
  }
  return owner;
}

export const segmentRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get(
    "/api/segments",
    { config: { access: "account" }, schema: { response: { 200: z.array(segmentRow) } } },
    ({ visit: { system, account } }) => {
      const accounts = system.accounts.list();
      const usable = system
        .listSegments()
        .filter(
          (segment) => system.master.state.diskTables.rightOfAccount(account, segment) !== "none",
        );
      return usable.map((segment) => rowOf(segment, accounts));
    },
  );

  app.post(
    "/api/segments",
    { schema: { body: newSegment, response: { 201: segmentRow } } },
    (request, reply) => {
      const { system } = request.visit;
      const { size, owner, ...wanted } = request.body;
      const segment = system.createSegment({
        ...wanted,
        sectors: size,
        owner: findOwner(request.visit, owner),
      });
      void reply.code(201).send(rowOf(segment, system.accounts.list()));
    },
  );
  done();
};
