// The files of the current drive, or of any other segment that is open to the account.
import { Chooser, type Choice } from "../files/chooser.ts";
import { FileBrowser } from "../files/file-browser.ts";
import { FileIntake } from "../files/file-intake.ts";
import { FilesApi, type SegmentSummary } from "../files/files-api.ts";
import { describePlace } from "../files/place.ts";
import { messageOf } from "../page/api.ts";
import type { Notices } from "../page/notices.ts";
import type { SystemAddress } from "../page/system-address.ts";
import type { BoardStatus } from "../worker/messages.ts";
import type { Panel } from "./dock.ts";

/** A program's writes come in bursts; the list is read again when one has ended. */
const SETTLE_MS = 300;
const CURRENT_DRIVE = "";

export class FilesPanel implements Panel {
  readonly title = "Files";
  readonly icon = "folder";
  readonly element: HTMLElement;
  /** Takes files for what the panel shows while it is open, and otherwise for the current drive. */
  readonly intake: FileIntake;
  readonly #api: FilesApi;
  readonly #notices: Notices;
  readonly #browser: FileBrowser;
  readonly #chooser = new Chooser("Segment", (name) => {
    this.#chosen = name;
    this.#showChosen();
  });
  #segments: readonly SegmentSummary[] = [];
  #chosen = CURRENT_DRIVE;
  #status: BoardStatus | undefined;
  #isOpen = false;
  #settling: number | undefined;

  constructor(address: SystemAddress, notices: Notices, returnFocus: () => void) {
    this.#api = new FilesApi(address);
    this.#notices = notices;
    this.intake = new FileIntake(this.#api, notices, {
      place: () => (this.#isOpen ? this.#browser.place : undefined) ?? this.#status?.drive,
      whyNowhere: "This terminal has no current drive.",
      started: returnFocus,
      finished: () => this.#refresh(),
    });
    this.#browser = new FileBrowser(this.#api, notices, this.intake, this.#chooser);
    this.element = this.#browser.element;
  }

  opened(): void {
    this.#isOpen = true;
    this.#chosen = CURRENT_DRIVE;
    this.#showChosen();
    this.#api.segments().then(
      (segments) => {
        this.#segments = segments;
        this.#showChosen();
      },
      (error: unknown) => this.#notices.show("error", messageOf(error)),
    );
  }

  closed(): void {
    this.#isOpen = false;
  }

  follow(status: BoardStatus): void {
    const before = this.#status;
    this.#status = status;
    const hasMoved = JSON.stringify(status.drive) !== JSON.stringify(before?.drive);
    if (hasMoved && this.#isOpen && this.#chosen === CURRENT_DRIVE) {
      this.#showChosen();
    } else if (status.sectorsWritten !== before?.sectorsWritten) {
      this.#refresh();
    }
  }

  #refresh(): void {
    clearTimeout(this.#settling);
    if (this.#isOpen) {
      this.#settling = setTimeout(() => void this.#browser.refresh(), SETTLE_MS);
    }
  }

  #showChosen(): void {
    const drive = this.#status?.drive;
    const current = drive ? `${describePlace({ ...drive, user: 0 })} (current drive)` : "None";
    const others = this.#segments.map(({ name }): Choice => [name, name]);
    this.#chooser.show([[CURRENT_DRIVE, current], ...others], this.#chosen);

    const name = this.#chosen || drive?.segment;
    const segment = this.#segments.find((candidate) => candidate.name === name);
    const isWritable = segment?.access !== "system" || this.#status?.account?.role === "operator";
    if (this.#chosen !== CURRENT_DRIVE) {
      const user = segment?.kind === "cpm" ? 0 : undefined;
      this.#browser.show({ segment: this.#chosen, user, isWritable });
    } else if (drive) {
      this.#browser.show({ ...drive, isWritable });
    }
  }
}
