// The ways for files to come in: dropped anywhere on the page, or chosen.
import { messageOf } from "../page/api.ts";
import { element } from "../page/dom.ts";
import type { Notices } from "../page/notices.ts";
import type { FilesApi } from "./files-api.ts";
import { chosenFiles, droppedFiles, type PickedFile } from "./picked-files.ts";
import { describePlace, type Place } from "./place.ts";
import { UploadBatch } from "./uploads.ts";

export interface Destination {
  /** Where files should go just now. */
  place(): Place | undefined;
  /** What to say when there is no such place. */
  readonly whyNowhere: string;
  started?(): void;
  finished(): void;
}

function carriesFiles({ dataTransfer }: DragEvent): boolean {
  return dataTransfer?.types.includes("Files") ?? false;
}

export class FileIntake {
  readonly element: HTMLElement;
  /** Files go in byte for byte: no text is converted and no archive unpacked. */
  isExact = false;
  readonly #api: FilesApi;
  readonly #notices: Notices;
  readonly #destination: Destination;
  readonly #hint = element("div", { class: "drop-hint", hidden: true });
  readonly #chooser = element("input", { type: "file", multiple: true, hidden: true });
  /** Batches go one after another, so that their questions do too. */
  #batches = Promise.resolve();

  constructor(api: FilesApi, notices: Notices, destination: Destination) {
    this.#api = api;
    this.#notices = notices;
    this.#destination = destination;
    this.element = element("div", {}, this.#hint, this.#chooser);
    this.#chooser.addEventListener("change", () => {
      this.#receive(Promise.resolve([...(this.#chooser.files ?? [])]).then(chosenFiles));
      // Or choosing the same file again would be no change.
      this.#chooser.value = "";
    });
    for (const name of ["dragenter", "dragover"] as const) {
      window.addEventListener(name, (event) => {
        if (carriesFiles(event)) {
          event.preventDefault();
          this.#showHint();
        }
      });
    }
    // The hint covers the page, so the drag can leave it only by leaving the page.
    this.#hint.addEventListener("dragleave", () => (this.#hint.hidden = true));
    this.#hint.addEventListener("pointermove", () => (this.#hint.hidden = true));
    window.addEventListener("drop", (event) => {
      this.#hint.hidden = true;
      // A dialog's own file field takes a drop by itself.
      const isForField = event.target instanceof HTMLInputElement && event.target.type === "file";
      if (event.dataTransfer && carriesFiles(event) && !isForField) {
        event.preventDefault();
        this.#receive(droppedFiles(event.dataTransfer));
      }
    });
  }

  choose(what: "files" | "folder"): void {
    this.#chooser.webkitdirectory = what === "folder";
    this.#chooser.click();
  }

  #receive(picking: Promise<PickedFile[]>): void {
    const destination = this.#destination;
    const place = destination.place();
    const batch = place && new UploadBatch(this.#api, this.#notices, place, this.isExact);
    destination.started?.();
    const earlier = this.#batches;
    const send = async (): Promise<void> => {
      const files = await picking;
      await earlier;
      if (!batch) {
        throw new Error(destination.whyNowhere);
      }
      await batch.send(files);
      destination.finished();
    };
    this.#batches = send().catch((error: unknown) => {
      this.#notices.show("error", "Nothing was sent.", [messageOf(error)]);
      return earlier;
    });
  }

  #showHint(): void {
    if (this.#hint.hidden && !document.querySelector("dialog[open]")) {
      const place = this.#destination.place();
      const text = place ? `Drop to put on ${describePlace(place)}` : this.#destination.whyNowhere;
      this.#hint.replaceChildren(element("p", {}, text));
      this.#hint.hidden = false;
    }
  }
}
