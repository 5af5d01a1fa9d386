// The running master's HTTP API, as the commands use it.
import { DEFAULT_SYSTEM } from "#protocol";
import { systemUrl } from "../http/links.ts";
import {
  checkSystemName,
  dataFolderFrom,
  readMasterAddress,
  type MasterAddress,
} from "../settings/data-folder.ts";

/** A master that has said nothing for this long is not going to. */
const ANSWER_WAIT_MS = 120_000;

export interface MasterFlags {
  readonly data?: string;
  readonly system?: string;
}

export interface ApiRequest {
  readonly method?: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  readonly query?: Readonly<Record<string, string | number | boolean | undefined>>;
  readonly json?: unknown;
  readonly bytes?: Uint8Array;
  /** For an answer that has no end: takes the place of the time limit. */
  readonly signal?: AbortSignal;
}

/** The master's answer to a request that it turned down. */
export class ApiError extends Error {
  readonly word: string;

  constructor(word: string, message: string) {
    super(message);
    this.word = word;
  }
}

export class ApiClient {
  /** The base of the system's routes. */
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;

  constructor(url: URL, token: string | undefined) {
    this.url = url;
    this.headers = token ? { authorization: `Bearer ${token}` } : {};
  }

  /** `path` is a list of parts under api/, each of which is sent as text. */
  async send(
    path: readonly string[],
    { method = "GET", query = {}, json, bytes, signal }: ApiRequest = {},
  ): Promise<Response> {
    const url = new URL(["api", ...path].map(encodeURIComponent).join("/"), this.url);
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) {
        url.searchParams.set(name, String(value));
      }
    }
    const type = bytes ? "application/octet-stream" : "application/json";
    const body = bytes ?? JSON.stringify(json);
    const headers = { ...this.headers, ...(body === undefined ? {} : { "content-type": type }) };
    const response = await fetch(url, {
      method,
      headers,
      body,
      signal: signal ?? AbortSignal.timeout(ANSWER_WAIT_MS),
    }).catch((error: Error) => {
      const cause = error.cause instanceof Error ? error.cause : error;
      throw new Error(
        `No master answers at ${url.origin} (${cause.message}). Is "mdzos serve" running?`,
      );
    });
    if (!response.ok) {
      const answer = (await response.json().catch(() => ({}))) as {
        error?: string;
        message?: string;
      };
      throw new ApiError(
        answer.error ?? "failed",
        answer.message ?? `${url.origin} answered with status ${response.status}.`,
      );
    }
    return response;
  }

  async json<Result>(path: readonly string[], request?: ApiRequest): Promise<Result> {
    return (await (await this.send(path, request)).json()) as Result;
  }
}

function parseUrl(address: string): URL {
  const withScheme = /^[a-z]+:\/\//i.test(address)
    ? address.replace(/^ws/i, "http")
    : `http://${address}`;
  if (!URL.canParse(withScheme) || !/^https?:/i.test(withScheme)) {
    throw new Error(`"${address}" is not the URL of a master.`);
  }
  return new URL(withScheme);
}

/** The flag, else the system that an address names, else MDZOS_SYSTEM. */
export function systemFrom(flags: MasterFlags, inAddress?: string): string {
  return checkSystemName(flags.system ?? inAddress ?? (process.env.MDZOS_SYSTEM || DEFAULT_SYSTEM));
}

/** Whoever has the folder's own token is given its token for any of its systems. */
function tokenFor(system: string, local: MasterAddress | undefined): string | undefined {
  const token = process.env.MDZOS_TOKEN || local?.token;
  const tokens = new Map(Object.entries(local?.systemTokens ?? {}));
  return token === local?.token ? (tokens.get(system) ?? token) : token;
}

/**
 * By `address`, else MDZOS_URL and MDZOS_TOKEN, else through the data folder. An address may be the
 * master's URL, a system's, or a sign-in link with its token.
 */
export function findMaster(flags: MasterFlags, address?: string): ApiClient {
  const fromEnvironment = flags.data === undefined ? process.env.MDZOS_URL || undefined : undefined;
  const folder = dataFolderFrom(flags.data);
  const local = readMasterAddress(folder);
  const given = address ?? fromEnvironment ?? local?.url;
  if (given === undefined) {
    throw new Error(
      `No master is running on ${folder}. Start one with "mdzos serve", or give --data, or set MDZOS_URL and MDZOS_TOKEN.`,
    );
  }
  const { origin, pathname, searchParams } = parseUrl(given);
  const [, base = pathname, inPath] = /^(.*\/)systems\/([^/]+)/.exec(pathname) ?? [];
  const system = systemFrom(flags, inPath ?? searchParams.get("system") ?? undefined);
  // The folder's tokens are for its own master, and are sent to no other.
  const isLocal = local !== undefined && origin === parseUrl(local.url).origin;
  const token = searchParams.get("token") ?? tokenFor(system, isLocal ? local : undefined);
  return new ApiClient(systemUrl(origin + base, system), token);
}
