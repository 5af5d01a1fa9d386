// Who sent a request. A browser keeps a cookie for each account that it has signed in to, and a
// page picks one with ?as=NAME, so that two tabs can be two users.
import type { FastifyRequest } from "fastify";
import { RefusedError } from "#disk-store/formats/errors";
import { DEFAULT_SYSTEM } from "#protocol";
import type { Account } from "../accounts/accounts.ts";
import type { System } from "../system/system.ts";
import { masterUrlFor, type AppOptions } from "./context.ts";
import { NotSignedInError } from "./errors.ts";

const SAFE_METHODS = ["GET", "HEAD"];
const FOREIGN_SITES = ["cross-site", "same-site"];

export function cookieName(systemName: string, accountName: string): string {
  return `mdzos.${systemName}.${accountName.toLowerCase()}`;
}

/** A route outside /systems/ belongs to the default system, whose operators run the server. */
export function findSystem(
  request: FastifyRequest,
  options: AppOptions,
): [name: string, system: System] {
  const { system: name = DEFAULT_SYSTEM } = request.params as { system?: string };
  return [name, options.systems.named(name)];
}

/** Another site's page must not act with this one's cookies. */
export function checkOrigin(request: FastifyRequest, options: AppOptions): void {
  const { origin } = request.headers;
  const ownHosts = [request.host, new URL(masterUrlFor(request, options)).host];
  const isOwn = (url: string): boolean => URL.canParse(url) && ownHosts.includes(new URL(url).host);
  const isForeignChange =
    !SAFE_METHODS.includes(request.method) &&
    FOREIGN_SITES.includes(request.headers["sec-fetch-site"] ?? "");
  if (origin === undefined ? isForeignChange : !isOwn(origin)) {
    throw new RefusedError("forbidden", "Requests from other sites are not accepted.");
  }
}

function accountByCookie(
  request: FastifyRequest,
  systemName: string,
  system: System,
): Account | undefined {
  const { as: chosen } = request.query as { as?: unknown };
  const isCandidate = (name: string): boolean =>
    typeof chosen === "string" && chosen !== ""
      ? name === cookieName(systemName, chosen)
      : name.startsWith(cookieName(systemName, ""));
  return Object.entries(request.cookies)
    .filter(([name]) => isCandidate(name))
    .map(([, token = ""]) => system.accounts.findByToken(token))
    .findLast((account) => account !== undefined);
}

function identify(
  request: FastifyRequest,
  options: AppOptions,
  systemName: string,
  system: System,
): Account {
  const bearer = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? "")?.[1];
  if (bearer !== undefined) {
    const account = system.accounts.findByToken(bearer);
    if (!account) {
      throw new NotSignedInError("The token is not valid.");
    }
    return account;
  }
  checkOrigin(request, options);
  const account =
    accountByCookie(request, systemName, system) ??
    (system.accounts.allowsGuests ? system.guest() : undefined);
  if (!account) {
    throw new NotSignedInError("Sign in first, with a password, an invitation link or a token.");
  }
  return account;
}

/** Runs before every route, and before a body is read or a socket is upgraded. */
export function authenticate(request: FastifyRequest, options: AppOptions): void {
  const { access = "operator" } = request.routeOptions.config;
  if (access === "public" || request.is404) {
    return;
  }
  const [systemName, system] = findSystem(request, options);
  const account = identify(request, options, systemName, system);
  if (access === "operator" && account.role !== "operator") {
    throw new RefusedError("forbidden", "Only an operator may do that.");
  }
  request.visit = { systemName, system, account };
}
