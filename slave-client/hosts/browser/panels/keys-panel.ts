import { element } from "../page/dom.ts";
import { IS_APPLE } from "../terminal/keyboard.ts";
import type { Panel } from "./dock.ts";

type Help = readonly [keys: readonly string[], meaning: string];

const APPLE_KEYS: readonly Help[] = [
  [["Command+C"], "Copies the selection."],
  [["Command+V"], "Pastes, a line at a time as the program reads."],
];

const OTHER_KEYS: readonly Help[] = [
  [
    ["Alt+W", "Alt+N", "Alt+T"],
    "Type ^W, ^N and ^T, which the browser keeps for itself. Alt does for Ctrl with any letter.",
  ],
  [["Ctrl+Shift+C"], "Copies the selection, or else the screen. Ctrl+C also copies a selection."],
  [["Ctrl+Shift+V"], "Pastes, a line at a time as the program reads. Ctrl+V types ^V."],
];

const COMMON_KEYS: readonly Help[] = [
  [["Shift+PgUp", "Shift+PgDn"], "Look back at earlier lines."],
  [["Shift+Tab"], "Leaves the terminal for the page's buttons."],
  [["Ctrl+\\"], "Stops the program in Zapple, the monitor. G and Return goes on."],
  [["Break"], "Stops a paste and interrupts the program."],
  [["Reset"], "Reboots your slave, whatever it is doing. Files stay; unsaved work is lost."],
];

export function keysPanel(): Panel {
  const help = [...(IS_APPLE ? APPLE_KEYS : OTHER_KEYS), ...COMMON_KEYS];
  const entries = help.flatMap(([keys, meaning]) => [
    element("dt", {}, ...keys.map((key) => element("kbd", {}, key))),
    element("dd", {}, meaning),
  ]);
  return { title: "Keys", icon: "keys", element: element("dl", { class: "key-help" }, ...entries) };
}
