// Who sent a request. A browser keeps a cookie for each account that it has signed in to, and a
// page picks one with ?as=NAME, so that two tabs can be two users.
import type { FastifyRequest } from "fastify";
import { RefusedError } from "../../disk-store/formats/errors.ts";
import type { Account } from "../accounts/accounts.ts";
import type { System } from "../system/system.ts";
import { masterUrlFor, type AppOptions } from "./context.ts";
import { NotSignedInError } from "./errors.ts";

export function cookieName(systemName: string, accountName: string): string {
  return `mdzos.${systemName}.${accountName.toLowerCase()}`;
}

export function findSystem(
  request: FastifyRequest,
  options: AppOptions,
): [name: string, system: System] {
  const { system: name = "" } = request.params as { system?: string };
  const system = options.systems.get(name);
  if (!system) {
    throw new RefusedError("missing", `There is no system named ${name}.`);
  }
  return [name, system];
}

/** Another site's page must not act with this one's cookies. */
function checkOrigin(request: FastifyRequest, options: AppOptions): void {
  const { origin } = request.headers;
  const ownHosts = [request.host, new URL(masterUrlFor(request, options)).host];
  if (origin !== undefined && !(URL.canParse(origin) && ownHosts.includes(new URL(origin).host))) {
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
    accountByCookie(request, systemName, system) ?? (options.guests ? system.guest() : undefined);
  if (!account) {
    throw new NotSignedInError("Sign in first, with an invitation link or a token.");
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
