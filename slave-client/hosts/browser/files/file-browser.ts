// One segment's files, as they are or as a snapshot has them. The terminal page and the console share it.
import { MAX_USER } from "#disk-store/formats/cpm/entry";
import type { FileInfo } from "#disk-store/formats/segment-format";
import { KEPT_DAYS } from "#protocol";
import { messageOf } from "../page/api.ts";
import { ask } from "../page/ask.ts";
import { button, element, ignoreSecondClicks } from "../page/dom.ts";
import { icon } from "../page/icons.ts";
import type { Notices } from "../page/notices.ts";
import { download } from "../page/transfer.ts";
import { counted, describeBytes, describeTime } from "../page/wording.ts";
import { Chooser, type Choice } from "./chooser.ts";
import { ErasedFiles } from "./erased-files.ts";
import type { FileIntake } from "./file-intake.ts";
import type { FilesApi, SnapshotSummary, Source } from "./files-api.ts";
import type { Place } from "./place.ts";

export interface View extends Place, Source {
  readonly isWritable: boolean;
  /** Its segment is gone, so there is only the snapshot to see. */
  readonly isOrphan?: boolean;
}

function userAreaChoices(files: readonly FileInfo[]): Choice[] {
  return Array.from({ length: MAX_USER + 1 }, (_, area) => {
    const count = files.filter(({ user }) => user === area).length;
    return [String(area), count > 0 ? `${area} (${counted(count, "file")})` : String(area)];
  });
}

function versionChoices(snapshots: readonly SnapshotSummary[]): Choice[] {
  const earlier = snapshots
    .filter(({ orphan }) => !orphan)
    .map(({ id, created, label }): Choice => [String(id), `${describeTime(created)} ${label}`]);
  return [["", "Now"], ...earlier.reverse()];
}

export class FileBrowser {
  readonly element: HTMLElement;
  /** Told when the user chooses a snapshot, or with undefined the segment as it is now. */
  versionChosen: ((snapshot: number | undefined) => void) | undefined;
  readonly #api: FilesApi;
  readonly #notices: Notices;
  readonly #intake: FileIntake;
  readonly #userArea = new Chooser("User area", (area) => this.#change({ user: Number(area) }));
  readonly #version = new Chooser("Version", (id) => {
    const snapshot = id === "" ? undefined : Number(id);
    this.#change({ snapshot });
    this.versionChosen?.(snapshot);
  });
  readonly #listing = element("div", { tabindex: "-1" });
  readonly #erased: ErasedFiles;
  #view: View | undefined;
  #shown = "";

  /** `choosers` stand before the browser's own. */
  constructor(api: FilesApi, notices: Notices, intake: FileIntake, ...choosers: Chooser[]) {
    this.#api = api;
    this.#notices = notices;
    this.#intake = intake;
    this.#erased = new ErasedFiles(api, notices, () => this.refresh());
    const all = [...choosers, this.#userArea, this.#version].map((chooser) => chooser.element);
    const header = element("div", { class: "choosers" }, ...all);
    this.element = element("div", { class: "files" }, header, this.#erased.element, this.#listing);
    ignoreSecondClicks(this.element);
  }

  /** Where a dropped file goes. */
  get place(): Place | undefined {
    return this.#view?.isOrphan ? undefined : this.#view;
  }

  show(view: View): void {
    this.#view = view;
    void this.refresh();
  }

  async refresh(): Promise<void> {
    const view = this.#view;
    if (!view) {
      return;
    }
    try {
      const [files, snapshots, erased] = await Promise.all([
        this.#api.list(view),
        view.isOrphan ? [] : this.#api.snapshots(view.segment),
        view.snapshot === undefined ? this.#api.erased(view) : [],
      ]);
      if (view === this.#view) {
        this.#userArea.show(view.user === undefined ? [] : userAreaChoices(files), `${view.user}`);
        this.#version.show(versionChoices(snapshots), `${view.snapshot ?? ""}`);
        this.#erased.show(view, erased);
        this.#present([view, files], () => this.#describe(view, files));
      }
    } catch (error) {
      if (view === this.#view) {
        const message = messageOf(error);
        this.#erased.show(view, []);
        this.#present(message, () => [element("p", { class: "problem" }, message)]);
      }
    }
  }

  #change(change: Partial<View>): void {
    if (this.#view) {
      this.show({ ...this.#view, ...change });
    }
  }

  /** Leaves what is unchanged alone, and the keyboard's focus in the list either way. */
  #present(content: unknown, build: () => HTMLElement[]): void {
    const summary = JSON.stringify(content);
    if (summary !== this.#shown) {
      const hadFocus = this.#listing.contains(document.activeElement);
      this.#shown = summary;
      this.#listing.replaceChildren(...build());
      if (hadFocus) {
        this.#listing.focus({ preventScroll: true });
      }
    }
  }

  #describe(view: View, all: readonly FileInfo[]): HTMLElement[] {
    const files = all
      .filter(({ user = 0 }) => user === (view.user ?? 0))
      .sort((one, other) => one.name.localeCompare(other.name));
    const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
    const summary =
      files.length > 0
        ? `${counted(files.length, "file")}, ${describeBytes(bytes)}. A name gives the exact bytes, and “Text” a file for today's editors.`
        : "There are no files here.";
    return [
      ...(view.snapshot === undefined ? this.#tools(view) : []),
      element("p", { class: "aside" }, summary),
      element("ul", {}, ...files.map((file) => this.#row(view, file))),
    ];
  }

  #tools({ segment, isWritable }: View): HTMLElement[] {
    const intake = this.#intake;
    const fetchAll = (): void =>
      void download(this.#api.archiveUrl(segment), segment, this.#notices);
    const archive = button({}, fetchAll, "Get all as ZIP");
    if (!isWritable) {
      return [element("div", { class: "tools" }, archive)];
    }
    const exact = element("input", { type: "checkbox", checked: intake.isExact });
    exact.addEventListener("change", () => (intake.isExact = exact.checked));
    return [
      element(
        "div",
        { class: "tools" },
        button({}, () => intake.choose("files"), "Add files"),
        button({}, () => intake.choose("folder"), "Add folder"),
        archive,
      ),
      element("label", { class: "aside" }, exact, "Add them as they are, byte for byte"),
    ];
  }

  #row(view: View, file: FileInfo): HTMLElement {
    const { name } = file;
    const fetch = (asText: boolean): void =>
      void download(this.#api.fileUrl(view, file, asText), name, this.#notices);
    const row = element(
      "li",
      {},
      button({ class: "quiet name" }, () => fetch(false), name),
      element("span", {}, describeBytes(file.bytes)),
      button({ class: "quiet", "aria-label": `${name} as text` }, () => fetch(true), "Text"),
    );
    if (view.isWritable && view.snapshot === undefined) {
      const attributes = { class: "quiet", title: "Delete", "aria-label": `Delete ${name}` };
      row.append(button(attributes, () => void this.#delete(view, file), icon("delete")));
    } else if (view.isWritable && !view.isOrphan) {
      const attributes = { class: "quiet", "aria-label": `Restore ${name}` };
      row.append(button(attributes, () => void this.#restore(view, file), "Restore"));
    }
    return row;
  }

  async #delete(view: View, file: FileInfo): Promise<void> {
    const kept = `For ${KEPT_DAYS} days you can bring it back from the recently erased files.`;
    if ((await ask(`Delete ${file.name}?`, kept, ["Keep", "Delete"])) === "Delete") {
      await this.#tell(this.#api.delete(view.segment, file), `Deleted ${file.name}.`);
    }
  }

  async #restore(view: View, file: FileInfo): Promise<void> {
    const kept = `If ${view.segment} has a file of that name now, it is replaced, and kept in a snapshot.`;
    if ((await ask(`Restore ${file.name}?`, kept, ["Cancel", "Restore"])) === "Restore") {
      await this.#tell(this.#api.restore(view, file), `Restored ${file.name}.`);
    }
  }

  async #tell(work: Promise<void>, news: string): Promise<void> {
    await work.then(
      () => this.#notices.show("news", news),
      (error: unknown) => this.#notices.show("error", messageOf(error)),
    );
    await this.refresh();
  }
}
