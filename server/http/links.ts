// Where things are, for the routes' clients.

/** The base of a system's routes, with a slash at its end. `masterUrl` may have a proxy's path. */
export function systemUrl(masterUrl: string, system: string): URL {
  return new URL(`systems/${encodeURIComponent(system)}/`, masterUrl.replace(/\/*$/, "/"));
}

export function signInUrl(masterUrl: string, system: string, token: string): string {
  return new URL(`sign-in?token=${encodeURIComponent(token)}`, systemUrl(masterUrl, system)).href;
}
