// What has been erased or overwritten in a place, with the buttons that bring it back.
import { KEPT_DAYS } from "#protocol";
import { messageOf } from "../page/api.ts";
import { ask } from "../page/ask.ts";
import { button, element } from "../page/dom.ts";
import type { Notices } from "../page/notices.ts";
import { counted, describeBytes, describeTime } from "../page/wording.ts";
import type { ErasedFile, FilesApi, Undeleted } from "./files-api.ts";
import type { Place } from "./place.ts";

/** A longer list would be slow to draw at each change. */
const MOST_SHOWN = 200;

export class ErasedFiles {
  readonly element = element("details", { class: "erased", hidden: true });
  readonly #heading = element("summary", {});
  readonly #body = element("div", { tabindex: "-1" });
  readonly #api: FilesApi;
  readonly #notices: Notices;
  readonly #refresh: () => Promise<void>;
  #shown = "";
  #isBusy = false;

  constructor(api: FilesApi, notices: Notices, refresh: () => Promise<void>) {
    this.#api = api;
    this.#notices = notices;
    this.#refresh = refresh;
    this.element.append(this.#heading, this.#body);
  }

  show(place: Place & { readonly isWritable: boolean }, versions: readonly ErasedFile[]): void {
    const summary = JSON.stringify([place, versions]);
    if (summary === this.#shown) {
      return;
    }
    const hadFocus = this.#body.contains(document.activeElement);
    const gone = new Set(versions.filter(({ exists }) => !exists).map(({ name }) => name));
    const bringAll = (): void => void this.#undelete(place);
    const all = button({}, bringAll, `Bring back ${counted(gone.size, "erased file")}`);
    const cut = versions.length > MOST_SHOWN ? ` These are the latest ${MOST_SHOWN}.` : "";
    const rows = versions
      .slice(0, MOST_SHOWN)
      .map((each) => this.#row(place, each, place.isWritable));
    this.#shown = summary;
    this.element.hidden = versions.length === 0;
    this.#heading.textContent = `Recently erased or overwritten (${versions.length})`;
    this.#body.replaceChildren(
      element("p", { class: "aside" }, `They are kept for ${KEPT_DAYS} days.${cut}`),
      ...(place.isWritable && gone.size > 0 ? [element("div", { class: "tools" }, all)] : []),
      element("ul", {}, ...rows),
    );
    if (hadFocus) {
      this.#body.focus({ preventScroll: true });
    }
  }

  #row(place: Place, file: ErasedFile, isWritable: boolean): HTMLElement {
    const { name, bytes, fate, account, time } = file;
    const story = `${describeBytes(bytes)}, ${fate} by ${account}, ${describeTime(time)}`;
    const row = element("li", {}, element("div", {}, name, element("small", {}, story)));
    if (isWritable) {
      const attributes = { class: "quiet", "aria-label": `Bring back ${name}` };
      row.append(button(attributes, () => void this.#choose(place, file), "Bring back"));
    }
    return row;
  }

  async #choose(place: Place, file: ErasedFile): Promise<void> {
    const kept = "The file that is there now will be kept in this list.";
    if (
      !file.exists ||
      (await ask(`Replace ${file.name}?`, kept, ["Cancel", "Replace"])) === "Replace"
    ) {
      await this.#undelete(place, file);
    }
  }

  /** With no file, all that are not on the disk. */
  async #undelete(place: Place, file?: ErasedFile): Promise<void> {
    if (this.#isBusy) {
      return;
    }
    this.#isBusy = true;
    try {
      this.#report(await this.#api.undelete(place, file));
    } catch (error) {
      this.#notices.show("error", messageOf(error));
    }
    await this.#refresh();
    this.#isBusy = false;
  }

  #report(results: readonly Undeleted[]): void {
    const back = results.filter(({ outcome }) => outcome === "restored" || outcome === "replaced");
    const [trouble, ...others] = results.filter(({ message }) => message);
    if (back.length > 0) {
      const what = back.length === 1 ? back[0]?.name : counted(back.length, "file");
      this.#notices.show("news", `Brought back ${what}.`);
    }
    if (trouble) {
      const more =
        others.length > 0 ? ` ${counted(others.length, "other file")} had trouble too.` : "";
      this.#notices.show("error", `${trouble.name}: ${trouble.message}${more}`);
    } else if (back.length === 0) {
      this.#notices.show("warning", "That is on the disk again already.");
    }
  }
}
