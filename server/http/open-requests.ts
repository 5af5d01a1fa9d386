// A socket, an event stream or a slow upload outlasts the check that let it in. They are ended when
// their account loses a right.
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Account } from "../accounts/accounts.ts";
import type { System } from "../system/system.ts";

/** Time for a goodbye, or for the answer to the very request that took the right away. */
const FAREWELL_MS = 250;

export class OpenRequests {
  /** Bounded by the server's limit on connections. */
  readonly #bySystem = new WeakMap<System, Map<FastifyReply, Account>>();

  add({ visit }: FastifyRequest, reply: FastifyReply): void {
    const open = this.#bySystem.get(visit.system) ?? this.#watch(visit.system);
    open.set(reply, visit.account);
    reply.raw.once("close", () => open.delete(reply));
  }

  #watch(system: System): Map<FastifyReply, Account> {
    const open = new Map<FastifyReply, Account>();
    this.#bySystem.set(system, open);
    system.accounts.onChange(() => {
      for (const [reply, account] of open) {
        if (system.accounts.hasLostRights(account)) {
          setTimeout(() => open.has(reply) && reply.request.socket.destroy(), FAREWELL_MS).unref();
        }
      }
    });
    return open;
  }
}
