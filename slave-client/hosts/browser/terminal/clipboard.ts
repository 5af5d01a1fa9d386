// Copy and paste. Browsers give the clipboard only to pages on HTTPS or localhost, and a club's
// network is often neither, so each has a second way.
import { ask } from "../page/ask.ts";
import { element } from "../page/dom.ts";
import type { Notices } from "../page/notices.ts";
import type { Screen } from "./screen.ts";

function copyByCommand(text: string): boolean {
  const field = element("textarea", { class: "unseen", readonly: true }, text);
  document.body.append(field);
  field.select();
  const isCopied = document.execCommand("copy");
  field.remove();
  return isCopied;
}

/** Copies the selection, or the whole screen if there is none. */
export async function copyFrom(screen: Screen, notices: Notices): Promise<void> {
  const selection = screen.xterm.getSelection();
  const text = selection || screen.text;
  screen.xterm.clearSelection();
  let isCopied = true;
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    isCopied = copyByCommand(text);
    screen.focus();
  }
  if (isCopied) {
    notices.show("news", selection ? "Copied the selection." : "Copied the screen.");
  } else {
    notices.show("error", "The browser did not allow copying.");
  }
}

export async function readClipboard(): Promise<string> {
  try {
    return await navigator.clipboard.readText();
  } catch {
    const field = element("textarea", { rows: "8", spellcheck: "false", autocapitalize: "off" });
    const body = element("label", {}, "Paste here, and it will be typed for you.", field);
    return (await ask("Paste text", body, ["Cancel", "Type it"])) === "Type it" ? field.value : "";
  }
}

/** Takes a paste before xterm.js can, which would hand it over as keys, all at once. */
export function interceptPaste(screen: Screen, paste: (text: string) => void): void {
  const intercept = (event: ClipboardEvent): void => {
    event.preventDefault();
    event.stopPropagation();
    paste(event.clipboardData?.getData("text/plain") ?? "");
  };
  screen.element.addEventListener("paste", intercept, { capture: true });
}
