// Who sent a request. A browser keeps a cookie for each account that it has signed in to, and a
// page picks one with ?as=NAME, so that two tabs can be two users.
import type { CookieSerializeOptions } from "@fastify/cookie";
import type { FastifyReply, FastifyRequest } from "fastify";
import { RefusedError } from "#disk-store/formats/errors";
import { DEFAULT_SYSTEM } from "#protocol";
import { GUEST_NAME, newToken, type Account } from "../accounts/accounts.ts";
import type { System } from "../system/system.ts";
import { masterUrlFor, type AppOptions } from "./context.ts";
import { NotSignedInError } from "./errors.ts";

const SAFE_METHODS = ["GET", "HEAD"];
const FOREIGN_SITES = ["cross-site", "same-site"];

/** A year: a club's members should not need a new invitation every term. */
const COOKIE_SECONDS = 365 * 24 * 60 * 60;

export function cookieName(systemName: string, accountName: string): string {
  return `mdzos.${systemName}.${accountName.toLowerCase()}`;
}

/** A browser is one guest at most, so to it every guest's account has the same name. */
export function nameInBrowser({ name, role }: Account): string {
  return role === "guest" ? GUEST_NAME : name;
}

export function cookieOptions(
  request: FastifyRequest,
  options: AppOptions,
): CookieSerializeOptions {
  const { host, pathname, protocol } = new URL(masterUrlFor(request, options));
  return {
    // Under a proxy's sub-path, the host's other sites are not sent the cookie.
    path: host === request.host ? pathname : "/",
    secure: protocol === "https:",
    httpOnly: true,
    sameSite: "lax",
    maxAge: COOKIE_SECONDS,
  };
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

function chosenName(request: FastifyRequest): string | undefined {
  const { as: chosen } = request.query as { as?: unknown };
  return typeof chosen === "string" && chosen !== "" ? chosen.toLowerCase() : undefined;
}

function accountByCookie(
  request: FastifyRequest,
  systemName: string,
  system: System,
): Account | undefined {
  const chosen = chosenName(request);
  const isCandidate = (name: string): boolean =>
    chosen === undefined
      ? name.startsWith(cookieName(systemName, ""))
      : name === cookieName(systemName, chosen);
  const accounts = Object.entries(request.cookies)
    .filter(([name]) => isCandidate(name))
    .flatMap(([, token = ""]) => system.accounts.findByToken(token) ?? []);
  return accounts.findLast(({ role }) => role !== "guest") ?? accounts[0];
}

/** The master stores nothing for a stranger's cookie until it comes with a terminal. */
function strangerByCookie(
  reply: FastifyReply,
  options: AppOptions,
  systemName: string,
  system: System,
): Account {
  const name = cookieName(systemName, GUEST_NAME);
  let secret = reply.request.cookies[name];
  if (!secret) {
    secret = newToken();
    void reply.setCookie(name, secret, cookieOptions(reply.request, options));
  }
  return system.guests.stranger(secret);
}

function identify(
  reply: FastifyReply,
  options: AppOptions,
  systemName: string,
  system: System,
): Account {
  const { request } = reply;
  const bearer = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? "")?.[1];
  if (bearer !== undefined) {
    const account = system.accounts.findByToken(bearer);
    if (!account) {
      throw new NotSignedInError("The token is not valid.");
    }
    return account;
  }
  checkOrigin(request, options);
  // A member whose sign-in has ended must sign in again, and not be taken for a guest.
  const mayBeGuest =
    system.accounts.allowsGuests && (chosenName(request) ?? GUEST_NAME) === GUEST_NAME;
  const account =
    accountByCookie(request, systemName, system) ??
    (mayBeGuest ? strangerByCookie(reply, options, systemName, system) : undefined);
  if (!account) {
    throw new NotSignedInError("Sign in first, with a password, an invitation link or a token.");
  }
  return account;
}

/** Runs before every route, and before a body is read or a socket is upgraded. */
export function authenticate(
  request: FastifyRequest,
  reply: FastifyReply,
  options: AppOptions,
): void {
  const { access = "operator" } = request.routeOptions.config;
  if (access === "public" || request.is404) {
    return;
  }
  const [systemName, system] = findSystem(request, options);
  const account = identify(reply, options, systemName, system);
  if (access === "operator" && account.role !== "operator") {
    throw new RefusedError("forbidden", "Only an operator may do that.");
  }
  request.visit = { systemName, system, account };
}
