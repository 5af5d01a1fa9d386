// The master's CRT. It is loaded only with its screen, since xterm.js is most of a page by itself.
import { Terminal as Xterm } from "@xterm/xterm";
import "@xterm/xterm/css/xterm.css";
import { COLUMNS, ROWS } from "#slave-client/crt/host-window";
import { PHOSPHORS, themeOf } from "#slave-client/hosts/browser/terminal/phosphors";
import { FONT_FAMILY, loadScreenFont } from "#slave-client/hosts/browser/terminal/screen";

export async function openCrt(glass: HTMLElement): Promise<Xterm> {
  await loadScreenFont();
  const xterm = new Xterm({
    cols: COLUMNS,
    rows: ROWS,
    fontFamily: FONT_FAMILY,
    fontSize: 12,
    theme: themeOf("green"),
  });
  glass.style.background = PHOSPHORS.green.glass;
  xterm.open(glass);
  xterm.textarea?.setAttribute("aria-label", "The master's keyboard. Tab leaves it.");
  xterm.attachCustomKeyEventHandler(({ key }) => key !== "Tab");
  return xterm;
}
