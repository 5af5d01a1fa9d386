// The files of the current drive, each a click from the user's own disk.
import type { FileInfo } from "../../../../disk-store/formats/segment-format.ts";
import type { CurrentDrive } from "../../../slave.ts";
import { messageOf, type Api } from "../page/api.ts";
import { button, element } from "../page/dom.ts";
import type { Notices } from "../page/notices.ts";
import { describeDrive } from "../terminal/front-panel.ts";
import type { BoardStatus } from "../worker/messages.ts";
import type { Panel } from "./dock.ts";

/** A program's writes come in bursts; the list is read again when one has ended. */
const SETTLE_MS = 300;
/** By then the browser has long since taken the file. */
const OBJECT_URL_MS = 60_000;
const KILOBYTE = 1024;

function save(file: File): void {
  const url = URL.createObjectURL(file);
  element("a", { href: url, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(url), OBJECT_URL_MS);
}

export class DownloadPanel implements Panel {
  readonly title = "Download";
  readonly icon = "download";
  readonly element = element("div", { class: "downloads" });
  readonly #api: Api;
  readonly #notices: Notices;
  #drive: CurrentDrive | undefined;
  #lastSeen = "";
  #isOpen = false;
  #settling: number | undefined;
  #latestListing = 0;

  constructor(api: Api, notices: Notices) {
    this.#api = api;
    this.#notices = notices;
  }

  opened(): void {
    this.#isOpen = true;
    this.element.replaceChildren();
    void this.#list();
  }

  closed(): void {
    this.#isOpen = false;
  }

  follow({ drive, sectorsWritten }: BoardStatus): void {
    const seen = JSON.stringify([drive, sectorsWritten]);
    if (seen !== this.#lastSeen) {
      this.#lastSeen = seen;
      this.#drive = drive;
      this.refresh();
    }
  }

  refresh(): void {
    clearTimeout(this.#settling);
    if (this.#isOpen) {
      this.#settling = setTimeout(() => void this.#list(), SETTLE_MS);
    }
  }

  async #list(): Promise<void> {
    const listing = ++this.#latestListing;
    const content = await this.#describe(this.#drive).catch((error: unknown) => [
      element("p", { class: "problem" }, messageOf(error)),
    ]);
    if (listing === this.#latestListing) {
      this.element.replaceChildren(...content);
    }
  }

  async #describe(drive: CurrentDrive | undefined): Promise<HTMLElement[]> {
    if (!drive) {
      return [element("p", { class: "aside" }, "There is no current drive.")];
    }
    const files = (await this.#api.listFiles(drive.segment))
      .filter(({ user = 0 }) => user === (drive.user ?? 0))
      .sort((one, other) => one.name.localeCompare(other.name));
    const advice =
      files.length > 0
        ? "A name gives the exact bytes. “Text” gives a file for today's editors."
        : "There are no files here. Drop some on the page.";
    return [
      element("h3", {}, describeDrive(drive)),
      element("p", { class: "aside" }, advice),
      element("ul", {}, ...files.map((file) => this.#row(drive.segment, file))),
    ];
  }

  #row(segment: string, file: FileInfo): HTMLElement {
    const download = (asText: boolean): void => {
      this.#api.getFile(segment, file, asText).then(save, (error: unknown) => {
        this.#notices.show("error", `${file.name} was not downloaded.`, [messageOf(error)]);
      });
    };
    return element(
      "li",
      {},
      button({ class: "quiet name" }, () => download(false), file.name),
      element("span", {}, `${Math.ceil(file.bytes / KILOBYTE)} KB`),
      button(
        { class: "quiet", "aria-label": `${file.name} as text` },
        () => download(true),
        "Text",
      ),
    );
  }
}
