// The keys that xterm.js or the browser would get wrong for a period terminal.
import type { Terminal as Xterm } from "@xterm/xterm";

const CONTROL_MASK = 0x1f;
const HAS_CONTROL_CODE = /^[a-z@[\\\]^_]$/i;
const LETTER = /^[a-z]$/i;

/** There the browser's shortcuts use Command, and Option types characters. */
export const IS_APPLE = /Mac|iPhone|iPad/.test(navigator.userAgent);

export function controlCodeOf(key: string): string | undefined {
  return HAS_CONTROL_CODE.test(key)
    ? String.fromCharCode(key.charCodeAt(0) & CONTROL_MASK)
    : undefined;
}

/** The letter on the key; on a keyboard with no Latin letters, the one in its place. */
function letterOf({ key, code }: KeyboardEvent): string | undefined {
  if (LETTER.test(key)) {
    return key.toUpperCase();
  }
  return /^[ -~]$/.test(key) ? undefined : /^Key([A-Z])$/.exec(code)?.[1];
}

function controlCodeFor(event: KeyboardEvent): string | undefined {
  const { ctrlKey, altKey, shiftKey, metaKey } = event;
  // Ctrl and Alt together are AltGr.
  if (metaKey || ctrlKey === altKey) {
    return undefined;
  }
  const letter = letterOf(event);
  if (!letter) {
    return ctrlKey ? controlCodeOf(event.key) : undefined;
  }
  // Alt stands in for Ctrl, since the browser keeps Ctrl+W, Ctrl+N and Ctrl+T for itself.
  // Going by the letter also mends the iPad, which gives Ctrl+C the key code of Return.
  return shiftKey || (altKey && IS_APPLE) ? undefined : controlCodeOf(letter);
}

function isForBrowser(event: KeyboardEvent): boolean {
  const isLeaving = event.key === "Tab" && event.shiftKey;
  const isPaste = event.ctrlKey && event.shiftKey && letterOf(event) === "V";
  return isLeaving || isPaste || event.key === "F12";
}

function isCopy(event: KeyboardEvent, hasSelection: boolean): boolean {
  const isControlC = event.ctrlKey && !event.altKey && letterOf(event) === "C";
  return isControlC && (event.shiftKey || (hasSelection && !IS_APPLE));
}

export function mendKeys(xterm: Xterm, copy: () => void): void {
  xterm.attachCustomKeyEventHandler((event) => {
    if (event.type !== "keydown") {
      return true;
    }
    if (isForBrowser(event)) {
      return false;
    }
    const controlCode = controlCodeFor(event);
    if (isCopy(event, xterm.hasSelection())) {
      copy();
    } else if (controlCode) {
      xterm.input(controlCode);
    } else {
      return true;
    }
    event.preventDefault();
    return false;
  });
}
