import type { FastifyRequest } from "fastify";
import type { Logger } from "pino";
import type { Account } from "../accounts/accounts.ts";
import type { System } from "../system/system.ts";

export interface AppOptions {
  /** By name. */
  readonly systems: ReadonlyMap<string, System>;
  readonly log: Logger;
  readonly guests: boolean;
  readonly publicUrl?: string;
}

/** Who may use a route. One that does not say is for operators. */
export type RouteAccess = "public" | "account" | "operator";

export interface Visit {
  readonly systemName: string;
  readonly system: System;
  readonly account: Account;
}

declare module "fastify" {
  interface FastifyContextConfig {
    access?: RouteAccess;
  }
  interface FastifyRequest {
    /** Set on every route that is not public. */
    visit: Visit;
  }
}

/** The address at which this request's sender reaches the master. */
export function masterUrlFor(request: FastifyRequest, options: AppOptions): string {
  return options.publicUrl ?? `${request.protocol}://${request.host}/`;
}
