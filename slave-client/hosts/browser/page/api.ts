// The master's HTTP routes. Every failure is an ApiError whose message is fit for the user.
import type { Role } from "#protocol";
import type { SystemAddress } from "./system-address.ts";

export const HttpStatus = { unreachable: 0, notSignedIn: 401, notFound: 404 } as const;

export class ApiError extends Error {
  readonly status: number;
  /** The master's word for it, such as "exists". */
  readonly refusal: string | undefined;

  constructor(status: number, message: string, refusal?: string) {
    super(message);
    this.status = status;
    this.refusal = refusal;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

interface Explanation {
  error?: string;
  message?: string;
}

/** Fails for a proxy's own error page. */
async function explanationIn(response: Response): Promise<Explanation> {
  const isPlain = response.headers.get("content-type")?.startsWith("text/plain");
  return isPlain ? { message: await response.text() } : ((await response.json()) as Explanation);
}

export async function refusalIn(response: Response): Promise<ApiError> {
  const body = await explanationIn(response).catch((): Explanation => ({}));
  const message = body.message ?? `The server answered with status ${response.status}.`;
  return new ApiError(response.status, message, body.error);
}

export async function request(url: URL, init?: RequestInit): Promise<Response> {
  const response = await fetch(url, init).catch(() => {
    throw new ApiError(HttpStatus.unreachable, "The master cannot be reached.");
  });
  if (response.ok) {
    return response;
  }
  throw await refusalIn(response);
}

export async function requestJson<Body>(url: URL, init?: RequestInit): Promise<Body> {
  return (await (await request(url, init)).json()) as Body;
}

function sendJson(method: string, body: unknown): RequestInit {
  return { method, headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
}

export class Api {
  readonly #address: SystemAddress;

  constructor(address: SystemAddress) {
    this.#address = address;
  }

  me(signal?: AbortSignal): Promise<{ name: string; role: Role }> {
    return requestJson(this.#address.route(["api", "me"]), { signal });
  }

  /** Gives the URL of the terminal page for the token's account. */
  async signIn(token: string): Promise<string> {
    const response = await request(this.#address.route(["sign-in"], { token, as: undefined }));
    return response.url;
  }

  /** Likewise, for a name and its password. */
  async signInByPassword(name: string, password: string): Promise<string> {
    const url = this.#address.route(["sign-in"], { as: undefined });
    const { page } = await requestJson<{ page: string }>(url, sendJson("POST", { name, password }));
    return new URL(page, url).href;
  }

  credentials(name: string): Promise<{ hasPassword: boolean }> {
    return requestJson(this.#address.route(["api", "users", name, "credentials"]));
  }

  async setPassword(name: string, password: string, current: string): Promise<void> {
    const url = this.#address.route(["api", "users", name, "password"]);
    await request(url, sendJson("PUT", { password, current }));
  }

  async signOut(): Promise<void> {
    await request(this.#address.route(["sign-out"]), { method: "POST" });
  }
}
