import type { VNode } from "preact";

/** Each is one stroked path on a grid of 20 by 20, like the terminal page's. */
const PATHS = {
  overview: "M3 3h6v6H3zM11 3h6v6h-6zM3 11h6v6H3zM11 11h6v6h-6z",
  master:
    "M5.5 5.5h9v9h-9zM8 2.5v3M12 2.5v3M8 14.5v3M12 14.5v3M2.5 8h3M2.5 12h3M14.5 8h3M14.5 12h3",
  disks: "M3 3h14v14H3zM10 7a2 2 0 100 4 2 2 0 000-4zM10 13v2",
  backups: "M3 10a7 7 0 102-5L3 7M3 3v4h4M10 6.5V10l2.5 1.5",
  menus: "M3 5h1M7 5h10M3 10h1M7 10h10M3 15h1M7 15h10",
  accounts: "M10 3a3.2 3.2 0 100 6.4 3.2 3.2 0 000-6.4zM3.5 17c.5-6 12.5-6 13 0",
  printing: "M6 7V3h8v4M6 14H3V7h14v7h-3M6 11h8v6H6z",
  systems: "M3 3h14v6H3zM3 11h14v6H3zM6 6h.1M6 14h.1",
  audit: "M4 2.5h12v15H4zM7 6.5h6M7 10h6M7 13.5h3",
  terminal: "M2 4h16v12H2zM5.5 8l2.5 2-2.5 2M10 12.5h4",
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
