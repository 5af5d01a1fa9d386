import type { FastifyRequest, RouteOptions } from "fastify";
import type { Logger } from "pino";
import type { Account } from "../accounts/accounts.ts";
import type { BackupSchedule } from "../backups/schedule.ts";
import type { System } from "../system/system.ts";
import type { Systems } from "../system/systems.ts";

export interface AppOptions {
  readonly systems: Systems;
  readonly backups?: BackupSchedule;
  readonly log: Logger;
  /** The addresses of proxies whose X-Forwarded headers are believed. */
  readonly trustedProxies?: readonly string[];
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
  interface FastifyInstance {
    /** Every route, for whatever must go through them all. */
    declaredRoutes: RouteOptions[];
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
