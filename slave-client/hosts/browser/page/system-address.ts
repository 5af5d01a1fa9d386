import { DEFAULT_SYSTEM } from "#protocol";

export type Query = Record<string, string | number | boolean | undefined>;

/** Which system a page is for, and as whom. Every URL is relative to the page, for proxies' sake. */
export class SystemAddress {
  readonly page: string;
  readonly system: string;
  /** A browser may be signed in to several accounts; this says which one is meant. */
  readonly account: string | undefined;

  constructor(page: string) {
    const { searchParams } = new URL(page);
    this.page = page;
    this.system = searchParams.get("system") || DEFAULT_SYSTEM;
    this.account = searchParams.get("as") || undefined;
  }

  /** The URL of one of the system's routes. Each part of the path may hold any character. */
  route(path: readonly string[], query: Query = {}): URL {
    const parts = ["systems", this.system, ...path];
    const url = new URL(parts.map(encodeURIComponent).join("/"), this.page);
    for (const [name, value] of Object.entries({ as: this.account, ...query })) {
      if (value !== undefined) {
        url.searchParams.set(name, String(value));
      }
    }
    return url;
  }

  /** This page, for an account. */
  pageFor(account: string): URL {
    const url = new URL("./", this.page);
    if (this.system !== DEFAULT_SYSTEM) {
      url.searchParams.set("system", this.system);
    }
    url.searchParams.set("as", account);
    return url;
  }
}
