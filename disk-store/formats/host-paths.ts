// Segments have no folders. On the host, a folder named USER3 stands for CP/M's user area 3.
import { MAX_USER } from "./cpm/entry.ts";

/** What operating systems leave in folders and archives for their own use. */
export function isLitter(path: string): boolean {
  return path
    .split("/")
    .some((part) => /^(\.(?!$).*|__MACOSX|Thumbs\.db|desktop\.ini)$/i.test(part));
}

export function userAreaOf(path: string): number | undefined {
  const [, digits] = /(?:^|\/)USER(\d+)\/[^/]*$/i.exec(path) ?? [];
  return Number(digits) <= MAX_USER ? Number(digits) : undefined;
}

export function pathInUserArea(hostName: string, user: number | undefined): string {
  return user ? `USER${user}/${hostName}` : hostName;
}
