// A long request holds tens of megabytes and a share of the master's time, so each account's take turns.
import type { FastifyReply, FastifyRequest } from "fastify";
import { MOST_UNSTAGED_BYTES } from "#disk-store/sqlite/disk-store";
import type { System } from "../system/system.ts";
import { Turns } from "../threads/turns.ts";
import { MAX_LONG_REQUESTS, MAX_WAITING_REQUESTS } from "./limits.ts";

/** By account. */
const turnsBySystem = new WeakMap<System, Map<number, Turns>>();

/** Aborts when nobody is left to read the answer. */
export function whileAwaited(reply: FastifyReply): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => controller.abort(new AbandonedError());
  if (reply.raw.destroyed) {
    abort();
  }
  reply.raw.once("close", abort);
  return controller.signal;
}

export class AbandonedError extends Error {
  readonly statusCode = 400;

  constructor() {
    super("The connection was closed before the answer was ready.");
  }
}

/** The turn lasts until the answer has gone. As a `preParsing` hook it waits before a body is read. */
export async function takeTurn({ visit }: FastifyRequest, reply: FastifyReply): Promise<void> {
  const byAccount = turnsBySystem.get(visit.system) ?? new Map<number, Turns>();
  const turns =
    byAccount.get(visit.account.id) ?? new Turns(MAX_LONG_REQUESTS, MAX_WAITING_REQUESTS);
  turnsBySystem.set(visit.system, byAccount.set(visit.account.id, turns));
  const signal = whileAwaited(reply);
  const endTurn = await turns.take(signal);
  if (signal.aborted) {
    endTurn();
  }
  signal.throwIfAborted();
  signal.addEventListener("abort", endTurn);
}

export async function takeTurnIfLarge(request: FastifyRequest, reply: FastifyReply): Promise<void> {
  const isSmall = Number(request.headers["content-length"]) <= MOST_UNSTAGED_BYTES;
  if (!isSmall) {
    await takeTurn(request, reply);
  }
}
