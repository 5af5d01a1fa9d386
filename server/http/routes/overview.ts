// The system at a glance, and the operator's hands on its slaves and locks.
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { RefusedError } from "#disk-store/formats/errors";
import { ROLES, SLAVE_COUNT } from "#protocol";
import type { Slot } from "../../master/queue/slot.ts";
import type { MasterState } from "../../master/state.ts";
import { breakLock, idOf, listLocks, LOCK_KINDS, nameOfPlace } from "../../system/locks.ts";
import type { System } from "../../system/system.ts";

const traffic = z.object({ commands: z.int(), reads: z.int(), writes: z.int() });

const slaveRow = z.object({
  account: z.string(),
  role: z.enum(ROLES),
  away: z.boolean().describe("Its connection has dropped, and its place is being kept"),
  servant: z.string().nullable().describe("The slave's own word, which the master cannot check"),
  drives: z.array(z.object({ logical: z.int(), segment: z.string(), readOnly: z.boolean() })),
  traffic: traffic.describe("Since it attached"),
});
export type SlaveRow = z.output<typeof slaveRow>;

const slotRow = z.object({
  number: z.int(),
  pinnedTo: z.string().nullable(),
  slave: slaveRow.nullable(),
});
export type SlotRow = z.output<typeof slotRow>;

const lockRow = z.object({
  id: z.string(),
  kind: z.enum(LOCK_KINDS),
  subject: z.string(),
  slave: z.int(),
  account: z.string(),
  others: z.array(z.int()).describe("The other slaves that have it open or assigned"),
});
export type LockRow = z.output<typeof lockRow>;

const overview = z.object({
  slots: z.array(slotRow),
  locks: z.array(lockRow),
  traffic: traffic.describe("Since the master started"),
  storeFailing: z.boolean().describe("The host's disk has refused the latest write"),
});
export type Overview = z.output<typeof overview>;

const slaveParams = z.object({ slave: z.coerce.number().int().min(1).max(SLAVE_COUNT) });

function rowOfSlave(master: MasterState, slot: Slot): SlaveRow {
  const { servant, ...traffic } = master.activity.of(slot);
  const drives = master.diskTables.entriesOf(slot).flatMap((entry, index) => {
    return entry
      ? [{ logical: index + 1, segment: nameOfPlace(master, entry), readOnly: entry.readOnly }]
      : [];
  });
  const { name: account, role } = slot.account;
  return { account, role, away: slot.channel === undefined, servant, drives, traffic };
}

export function overviewOf({ master, accounts }: System): Overview {
  const pins = new Map(accounts.list().map(({ pinnedSlave, name }) => [pinnedSlave, name]));
  const slots = Array.from({ length: SLAVE_COUNT }, (_, index) => {
    const number = index + 1;
    const slot = master.slots.find((candidate) => candidate.number === number);
    const slave = slot ? rowOfSlave(master.state, slot) : null;
    return { number, pinnedTo: pins.get(number) ?? null, slave };
  });
  const locks = listLocks(master.state).map((lock) => ({
    id: idOf(lock),
    kind: lock.kind,
    subject: lock.subject,
    slave: lock.holder.number,
    account: lock.holder.account.name,
    others: lock.others.map(({ number }) => number),
  }));
  const traffic = { ...master.state.activity.total };
  return { slots, locks, traffic, storeFailing: master.isStoreFailing };
}

/** With `account`, only if that is still who is there: slots change hands. */
function requireSlot(system: System, number: number, account: string | undefined): Slot {
  const slot = system.master.slots.find((candidate) => candidate.number === number);
  if (!slot || (account !== undefined && account !== slot.account.name)) {
    throw new RefusedError("missing", `${account ?? "A terminal"} is not at slave ${number} now.`);
  }
  return slot;
}

export const overviewRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get("/api/overview", { schema: { response: { 200: overview } } }, ({ visit }) =>
    overviewOf(visit.system),
  );

  const actions = [
    { method: "POST", url: "/api/slaves/:slave/reboot", verb: "reboot" },
    { method: "DELETE", url: "/api/slaves/:slave", verb: "disconnect" },
  ] as const;
  for (const { method, url, verb } of actions) {
    app.route({
      method,
      url,
      schema: { params: slaveParams, querystring: z.object({ account: z.string().optional() }) },
      handler(request, reply) {
        const { system, account: by } = request.visit;
        const { number, account } = requireSlot(
          system,
          request.params.slave,
          request.query.account,
        );
        system.master[verb](number);
        request.auditDetail = `${account.name} at slave ${number}`;
        const text = `${by.name} ${verb}ed ${request.auditDetail}.`;
        system.consoleLog.add({ source: "master", text });
        void reply.code(204).send();
      },
    });
  }

  app.delete(
    "/api/locks/:lock",
    { schema: { params: z.object({ lock: z.string() }) } },
    (request, reply) => {
      const { system, account } = request.visit;
      const { subject, holder } = breakLock(system.master.state, request.params.lock, account);
      request.auditDetail = `${subject}, held by ${holder.account.name} at slave ${holder.number}`;
      void reply.code(204).send();
    },
  );
  done();
};
