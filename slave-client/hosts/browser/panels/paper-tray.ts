// The user's print jobs. The master is asked only while the tray is open or a job is under way.
import { messageOf } from "../page/api.ts";
import { ask } from "../page/ask.ts";
import { element, ignoreSecondClicks, setText } from "../page/dom.ts";
import type { Notices } from "../page/notices.ts";
import type { JobAction, PrintJob, SpoolApi } from "../page/spool-api.ts";
import type { BoardStatus } from "../worker/messages.ts";
import type { Panel } from "./dock.ts";
import { jobRow, nameOf, showSheets } from "./job-row.ts";

/** Long enough for a short job to have ended. */
const AFTER_PRINTING_MS = 300;
const WATCHING_MS = 1500;

const EMPTY_ADVICE =
  "Nothing has been printed yet. Try PIP LST:=NAME.TXT or Control-P under CP/M, " +
  "LI #1 under MicroDoZ, or PRINT#1 in baZic.";
const ADVICE = "A job's name shows its text. Its PDF opens in a new tab.";

function chooser(label: string, choices: Readonly<Record<string, string>>): HTMLSelectElement {
  const options = Object.entries(choices).map(([value, text]) =>
    element("option", { value }, text),
  );
  return element("select", { "aria-label": label }, ...options);
}

export class PaperTray implements Panel {
  readonly title = "Paper tray";
  readonly icon = "printer";
  readonly element = element("div", { class: "paper-tray" });
  readonly #api: SpoolApi;
  readonly #notices: Notices;
  readonly #advice = element("p", { class: "aside" });
  readonly #list = element("ul");
  readonly #paper = chooser("Paper", {
    "": "Usual paper",
    plain: "Plain",
    "green-bar": "Green-bar",
  });
  readonly #pageSize = chooser("Page size", { "": "Usual size", letter: "Letter", a4: "A4" });
  /** By what they show, so that a row that has not changed keeps the focus. */
  #rows = new Map<string, HTMLElement>();
  /** Undefined until the first listing, whose jobs are not news. */
  #jobs: PrintJob[] | undefined;
  #status: BoardStatus | undefined;
  #isOpen = false;
  #isLookDue = false;
  #latestLook = 0;

  constructor(api: SpoolApi, notices: Notices) {
    this.#api = api;
    this.#notices = notices;
    const stationery = element("div", { class: "stationery" }, this.#paper, this.#pageSize);
    stationery.addEventListener("change", () => {
      this.#rows.clear();
      this.#draw();
    });
    ignoreSecondClicks(this.element);
    this.element.append(this.#advice, stationery, this.#list);
  }

  opened(): void {
    this.#isOpen = true;
    void this.#look();
  }

  closed(): void {
    this.#isOpen = false;
  }

  follow(status: BoardStatus): void {
    const before = this.#status;
    this.#status = status;
    if (status.link !== "attached") {
      return;
    }
    if (before?.link !== "attached") {
      void this.#look();
    } else if (status.printRequests !== before.printRequests) {
      this.#lookIn(AFTER_PRINTING_MS);
    }
  }

  #lookIn(delayMs: number): void {
    if (this.#isLookDue) {
      return;
    }
    this.#isLookDue = true;
    setTimeout(() => {
      this.#isLookDue = false;
      if (this.#status?.link === "attached") {
        void this.#look();
      }
    }, delayMs);
  }

  async #look(): Promise<void> {
    const look = ++this.#latestLook;
    try {
      const jobs = await this.#api.ownJobs();
      if (look === this.#latestLook) {
        this.#announce(jobs);
        this.#jobs = jobs;
        this.#draw();
      }
    } catch (error) {
      setText(this.#advice, messageOf(error));
    }
    if (this.#isOpen || this.#jobs?.some(({ state }) => state === "open")) {
      this.#lookIn(WATCHING_MS);
    }
  }

  #announce(jobs: readonly PrintJob[]): void {
    if (!this.#jobs || this.#isOpen) {
      return;
    }
    const known = new Set(this.#jobs.filter(({ state }) => state !== "open").map(({ id }) => id));
    const fresh = jobs.filter(
      ({ id, state, slave }) => state !== "open" && !known.has(id) && slave === this.#status?.slave,
    );
    const [first] = fresh;
    const cut = fresh.find(({ cutShort }) => cutShort);
    if (cut) {
      this.#notices.show(
        "warning",
        `“${nameOf(cut)}” was cut short. The paper tray has its start.`,
      );
    } else if (first) {
      const what = fresh.length === 1 ? `“${nameOf(first)}” is` : `${fresh.length} jobs are`;
      this.#notices.show("news", `${what} in the paper tray.`);
    }
  }

  #draw(): void {
    const jobs = (this.#jobs ?? []).toSorted((one, other) => other.id - one.id);
    setText(this.#advice, jobs.length > 0 ? ADVICE : EMPTY_ADVICE);
    this.#rows = new Map(
      jobs.map((job) => {
        const key = JSON.stringify(job);
        return [key, this.#rows.get(key) ?? this.#row(job)];
      }),
    );
    const rows = [...this.#rows.values()];
    for (const shown of Array.from(this.#list.children)) {
      if (!rows.some((row) => row === shown)) {
        shown.remove();
      }
    }
    for (const [index, row] of rows.entries()) {
      if (!row.parentNode) {
        this.#list.insertBefore(row, this.#list.children[index] ?? null);
      }
    }
  }

  #row(job: PrintJob): HTMLElement {
    const api = this.#api;
    const stationery = {
      paper: this.#paper.value || undefined,
      pageSize: this.#pageSize.value || undefined,
    };
    return jobRow(job, {
      isOperator: this.#status?.account?.role === "operator",
      documentUrl: (query) => api.documentUrl(job.id, { ...query, ...stationery }),
      view: () => this.#attempt(api.text(job.id).then((text) => showSheets(job, text))),
      act: (action) => this.#attempt(this.#act(job, action)),
    });
  }

  async #act(job: PrintJob, action: JobAction): Promise<void> {
    // The button is about to go, and Escape must still close the tray.
    this.element.closest("aside")?.focus();
    if (action === "remove") {
      const loss = `“${nameOf(job)}” cannot be read or printed again after that.`;
      if ((await ask(`Remove job ${job.id}?`, loss, ["Keep it", "Remove"])) !== "Remove") {
        return;
      }
    }
    await this.#api.act(job.id, action);
    await this.#look();
  }

  #attempt(work: Promise<void>): void {
    work.catch((error: unknown) => this.#notices.show("error", messageOf(error)));
  }
}
