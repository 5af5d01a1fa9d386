const SVG = "http://www.w3.org/2000/svg";

/** Each is one stroked path on a grid of 20 by 20. */
const PATHS = {
  upload: "M10 13V3M6 7l4-4 4 4M3 13v4h14v-4",
  printer: "M6 7V3h8v4M6 14H3V7h14v7h-3M6 11h8v6H6z",
  folder: "M2 4h6l2 2h8v10H2z",
  delete: "M3 5h14M8 5V3h4v2M5 5l1 12h8l1-12M8.5 8v6M11.5 8v6",
  console: "M3 3h6v6H3zM11 3h6v6h-6zM3 11h6v6H3zM11 11h6v6h-6z",
  copy: "M7 7h10v10H7zM13 7V3H3v10h4",
  paste: "M7 4H4v14h12V4h-3M7 2h6v4H7zM7 10h6M7 14h4",
  fullScreen: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4",
  keys: "M2 5h16v10H2zM5.5 8.5h.1M8.5 8.5h.1M11.5 8.5h.1M14.5 8.5h.1M7 12h6",
  settings: "M3 5h14M3 10h14M3 15h14M13 3v4M7 8v4M11 13v4",
  debugger:
    "M7 7h6v6a3 3 0 0 1-6 0zM8 7V6a2 2 0 0 1 4 0v1M3 11h4M13 11h4M4 5l3 3M16 5l-3 3M4 17l3-3M16 17l-3-3",
  boards: "M3 7h11v10H3zM6 7V3h11v10h-3",
  signIn: "M11 3h6v14h-6M2 10h10M8 6l4 4-4 4",
  close: "M5 5l10 10M15 5L5 15",
  up: "M10 16V4M5 9l5-5 5 5",
  down: "M10 4v12M5 11l5 5 5-5",
  left: "M16 10H4M9 5l-5 5 5 5",
  right: "M4 10h12M11 5l5 5-5 5",
} as const;

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): SVGElement {
  const path = document.createElementNS(SVG, "path");
  path.setAttribute("d", PATHS[name]);
  const picture = document.createElementNS(SVG, "svg");
  picture.setAttribute("class", "icon");
  picture.setAttribute("viewBox", "0 0 20 20");
  picture.setAttribute("aria-hidden", "true");
  picture.append(path);
  return picture;
}
