// Where in the console one is. It is kept after the #, so the server needs no route for a screen.
import { useEffect, useState } from "preact/hooks";

export interface Whereabouts {
  readonly screen: string;
  /** What the screen is about, such as one segment. */
  readonly subject?: string;
}

export function linkTo(screen: string, subject?: string | number): string {
  const query = new URLSearchParams({ of: String(subject) });
  return subject === undefined ? `#${screen}` : `#${screen}?${query.toString()}`;
}

function whereabouts(): Whereabouts {
  const [screen = "", query] = location.hash.slice(1).split("?");
  return { screen, subject: new URLSearchParams(query).get("of") ?? undefined };
}

export function useWhereabouts(): Whereabouts {
  const [now, setNow] = useState(whereabouts);
  useEffect(() => {
    const follow = (): void => setNow(whereabouts());
    follow();
    window.addEventListener("hashchange", follow);
    return () => window.removeEventListener("hashchange", follow);
  }, []);
  return now;
}
