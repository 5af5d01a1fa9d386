// The running master's HTTP API, as the commands use it.
import { DEFAULT_SYSTEM } from "../../protocol/index.ts";
import { systemUrl } from "../http/links.ts";
import { dataFolderFrom, readMasterAddress } from "../settings/data-folder.ts";

/** A master that has said nothing for this long is not going to. */
const ANSWER_WAIT_MS = 120_000;

export interface MasterFlags {
  readonly data?: string;
}

export interface ApiRequest {
  readonly method?: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  readonly query?: Readonly<Record<string, string | number | boolean | undefined>>;
  readonly json?: unknown;
  readonly bytes?: Uint8Array;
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
    { method = "GET", query = {}, json, bytes }: ApiRequest = {},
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
      signal: AbortSignal.timeout(ANSWER_WAIT_MS),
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

/** `address` may be the master's URL, a system's, or a sign-in link with its token. */
function clientAt(address: string, token: string | undefined): ApiClient {
  const url = parseUrl(address);
  const [, base = url.pathname, system] = /^(.*\/)systems\/([^/]+)/.exec(url.pathname) ?? [];
  const name = system ?? url.searchParams.get("system") ?? DEFAULT_SYSTEM;
  return new ApiClient(systemUrl(url.origin + base, name), url.searchParams.get("token") ?? token);
}

/** By `address`, else MDZOS_URL and MDZOS_TOKEN, else through the data folder. */
export function findMaster(flags: MasterFlags, address?: string): ApiClient {
  const token = process.env.MDZOS_TOKEN || undefined;
  const given =
    address ?? (flags.data === undefined ? process.env.MDZOS_URL || undefined : undefined);
  const folder = dataFolderFrom(flags.data);
  const local = readMasterAddress(folder);
  if (given !== undefined) {
    // The folder's token is for its own master, and is sent to no other.
    const isLocal = local !== undefined && parseUrl(given).origin === parseUrl(local.url).origin;
    return clientAt(given, token ?? (isLocal ? local.token : undefined));
  }
  if (!local) {
    throw new Error(
      `No master is running on ${folder}. Start one with "mdzos serve", or give --data, or set MDZOS_URL and MDZOS_TOKEN.`,
    );
  }
  return clientAt(local.url, token ?? local.token);
}
