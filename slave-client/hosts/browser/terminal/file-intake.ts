// The two ways for files to come in: dropped anywhere on the page, or chosen.
import type { CurrentDrive } from "../../../slave.ts";
import { element } from "../page/dom.ts";
import { describeDrive } from "./front-panel.ts";

function carriesFiles({ dataTransfer }: DragEvent): boolean {
  return dataTransfer?.types.includes("Files") ?? false;
}

export class FileIntake {
  readonly element: HTMLElement;
  readonly #hint = element("div", { class: "drop-hint", hidden: true });
  readonly #chooser = element("input", { type: "file", multiple: true, hidden: true });

  constructor(currentDrive: () => CurrentDrive | undefined, receive: (files: File[]) => void) {
    this.element = element("div", {}, this.#hint, this.#chooser);
    this.#chooser.addEventListener("change", () => {
      receive([...(this.#chooser.files ?? [])]);
      // Or choosing the same file again would be no change.
      this.#chooser.value = "";
    });
    window.addEventListener("dragover", (event) => {
      if (carriesFiles(event)) {
        event.preventDefault();
        this.#showHint(currentDrive());
      }
    });
    // The hint covers the page, so the drag can leave it only by leaving the page.
    this.#hint.addEventListener("dragleave", () => (this.#hint.hidden = true));
    this.#hint.addEventListener("pointermove", () => (this.#hint.hidden = true));
    window.addEventListener("drop", (event) => {
      this.#hint.hidden = true;
      if (carriesFiles(event)) {
        event.preventDefault();
        receive([...(event.dataTransfer?.files ?? [])]);
      }
    });
  }

  choose(): void {
    this.#chooser.click();
  }

  #showHint(drive: CurrentDrive | undefined): void {
    if (this.#hint.hidden) {
      const text = drive ? `Drop to put on ${describeDrive(drive)}` : "There is no current drive";
      this.#hint.replaceChildren(element("p", {}, text));
      this.#hint.hidden = false;
    }
  }
}
