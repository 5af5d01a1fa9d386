// Puts the terminal page together, and joins its parts to the board.
import { CloseCode, DEFAULT_SYSTEM } from "#protocol";
import type { SavingState } from "../../saved-terminal.ts";
import { followFrames } from "./late-frames.ts";
import { Api, messageOf } from "./page/api.ts";
import { ask } from "./page/ask.ts";
import { element } from "./page/dom.ts";
import { Notices } from "./page/notices.ts";
import { showSignIn, signInPageOf } from "./page/sign-in.ts";
import { SpoolApi } from "./page/spool-api.ts";
import type { SystemAddress } from "./page/system-address.ts";
import { DebuggerPanel } from "./panels/debugger-panel.ts";
import { Dock } from "./panels/dock.ts";
import { FilesPanel } from "./panels/files-panel.ts";
import { keysPanel } from "./panels/keys-panel.ts";
import { PaperTray } from "./panels/paper-tray.ts";
import { PasswordForm } from "./panels/password-form.ts";
import { SettingsPanel } from "./panels/settings-panel.ts";
import { Banner } from "./terminal/banner.ts";
import { Bell } from "./terminal/bell.ts";
import { BoardHandle } from "./terminal/board-handle.ts";
import { BoardKeeper } from "./terminal/board-keeper.ts";
import { copyFrom, interceptPaste, readClipboard } from "./terminal/clipboard.ts";
import { keepFitted } from "./terminal/fit.ts";
import { FrontPanel } from "./terminal/front-panel.ts";
import { toggleFullScreen } from "./terminal/full-screen.ts";
import { KeyRow } from "./terminal/key-row.ts";
import { mendKeys } from "./terminal/keyboard.ts";
import { loadScreenFont, Screen } from "./terminal/screen.ts";
import { SettingsStore } from "./terminal/settings.ts";
import { Toolbar } from "./terminal/toolbar.ts";
import type { BoardStatus } from "./worker/messages.ts";

const NOT_SAVED = "The master is not keeping this board at present, so a reload would lose it.";

class TerminalPage {
  readonly #address: SystemAddress;
  readonly #api: Api;
  readonly #board = new BoardHandle();
  readonly #settings = new SettingsStore();
  readonly #screen = new Screen();
  readonly #notices = new Notices(() => this.#screen.focus());
  readonly #keeper: BoardKeeper;
  readonly #files: FilesPanel;
  readonly #paperTray: PaperTray;
  readonly #settingsPanel: SettingsPanel;
  readonly #frontPanel = new FrontPanel({
    setSpeed: (speed) => {
      this.#settings.change({ speed });
      this.#board.send({ type: "speed", speed });
    },
    reset: () => void this.#reset(),
    sendBreak: () => this.#board.send({ type: "break" }),
    released: () => this.#screen.focus(),
  });
  readonly #banner = new Banner({
    tryAgain: () => void this.#reset(),
    cancelPaste: () => this.#board.send({ type: "cancelPaste" }),
    bringBack: () => this.#attempt(this.#keeper.bringBack()),
  });
  readonly #keyRow = new KeyRow(
    (input) => this.#screen.xterm.input(input),
    () => this.#screen.focus(),
  );
  readonly #keysPanel = keysPanel();
  #status: BoardStatus | undefined;
  #hasWorked = false;
  #consoleTool: HTMLElement | undefined;
  #boardsTool: HTMLElement | undefined;

  constructor(address: SystemAddress) {
    this.#address = address;
    this.#api = new Api(address);
    this.#keeper = new BoardKeeper(address, {
      board: this.#board,
      start: (board) => {
        const settings = this.#settings.current;
        this.#board.send({ type: "start", page: address.page, settings, board });
      },
      othersFound: (areThere) => this.#boardsTool?.toggleAttribute("hidden", !areThere),
      reload: () => {
        this.#hasWorked = false;
        location.reload();
      },
      focus: () => this.#screen.focus(),
      attempt: (work) => this.#attempt(work),
    });
    this.#files = new FilesPanel(address, this.#notices, () => this.#screen.focus());
    this.#paperTray = new PaperTray(new SpoolApi(address), this.#notices);
    this.#settingsPanel = new SettingsPanel(this.#settings, new PasswordForm(this.#api), () =>
      this.#attempt(this.#signOut()),
    );
  }

  open(): void {
    this.#layOut();
    this.#connectKeyboard();
    this.#connectBoard();
    this.#watchForLeaving();
    this.#screen.focus();
  }

  #layOut(): void {
    const screen = this.#screen;
    const { system } = this.#address;
    const toolbar = new Toolbar(system === DEFAULT_SYSTEM ? "multi-user Z80 system" : system);
    const dock = new Dock(toolbar, () => screen.focus());
    this.#addTools(toolbar, dock);

    screen.element.append(this.#banner.element, this.#keeper.offer.element);
    const monitor = element("div", { class: "monitor" }, screen.element, this.#frontPanel.element);
    const stage = element("div", { class: "stage" }, monitor);
    const desk = element(
      "main",
      { class: "desk" },
      stage,
      this.#keyRow.element,
      this.#notices.element,
    );
    const room = element("div", { class: "room" }, desk, dock.element);
    document.body.replaceChildren(toolbar.element, room, this.#files.intake.element);

    screen.open();
    this.#settings.follow((settings) => {
      screen.configure(settings);
      this.#keyRow.element.dataset.shown = settings.keyRow;
    });
    keepFitted(screen, monitor, stage, this.#settings);
  }

  #addTools(toolbar: Toolbar, dock: Dock): void {
    const thenType = (act: () => Promise<void>) => (): void => {
      this.#screen.focus();
      this.#attempt(act());
    };
    toolbar.add("Upload", "upload", () => this.#files.intake.choose("files"));
    dock.add(this.#files);
    dock.add(this.#paperTray);
    toolbar.add(
      "Copy",
      "copy",
      thenType(() => copyFrom(this.#screen, this.#notices)),
    );
    toolbar.add(
      "Paste",
      "paste",
      thenType(async () => this.#paste(await readClipboard())),
    );
    if (document.fullscreenEnabled) {
      toolbar.add("Full screen", "fullScreen", thenType(toggleFullScreen));
    }
    this.#boardsTool = toolbar.add("Boards", "boards", () =>
      this.#attempt(this.#keeper.showOffer()),
    );
    this.#boardsTool.hidden = true;
    dock.add(new DebuggerPanel(this.#board));
    dock.add(this.#keysPanel);
    dock.add(this.#settingsPanel);
    // In a tab of its own, since leaving this one would put its board away.
    const { page } = this.#address;
    const consoleUrl = new URL(`console/${new URL(page).search}`, page);
    this.#consoleTool = toolbar.add("Console", "console", () =>
      open(consoleUrl, "_blank", "noopener"),
    );
    this.#consoleTool.hidden = true;
    if (this.#address.account === "guest") {
      toolbar.add("Sign in", "signIn", () => location.assign(signInPageOf(this.#address)));
    }
  }

  #connectKeyboard(): void {
    const screen = this.#screen;
    mendKeys(screen.xterm, () => this.#attempt(copyFrom(screen, this.#notices)));
    interceptPaste(screen, (text) => this.#paste(text));
    screen.xterm.onData((input) => {
      if (input) {
        this.#hasWorked = true;
        this.#keeper.offer.hide();
        this.#board.send({ type: "keys", input: this.#keyRow.applyControl(input) });
      }
    });
  }

  #connectBoard(): void {
    const board = this.#board;
    const screen = this.#screen;
    const bell = new Bell(screen.element);
    screen.xterm.onBell(() => bell.ring(this.#settings.current.bell));
    board.on("output", ({ text }) => {
      screen.write(text, () => board.send({ type: "shown", length: text.length }));
    });
    board.on("columns", ({ columns }) => screen.setColumns(columns));
    const parts = {
      settings: this.#settings,
      keyRow: this.#keyRow,
      keyHelp: this.#keysPanel.element,
    };
    followFrames({ board, screen, ...parts }, (work) => this.#attempt(work));
    board.on("status", ({ status }) => this.#show(status));
    board.on("crt", ({ name }) => this.#settingsPanel.showCrt(name));
    board.on("warning", ({ text }) => this.#notices.show("warning", text));
    board.onFailure((reason) => this.#banner.showFailure(reason));
    board.on("saving", ({ state }) => this.#showSaving(state));
    this.#attempt(this.#keeper.start());
    this.#settings.follow((settings) => board.send({ type: "configure", settings }));
  }

  #watchForLeaving(): void {
    window.addEventListener("beforeunload", (event) => {
      this.#board.send({ type: "saveNow" });
      if (this.#hasWorked && this.#status?.link !== "refused") {
        event.preventDefault();
      }
    });
    window.addEventListener("pagehide", () => this.#keeper.putAway());
    // A phone may end a hidden page without a word.
    document.addEventListener("visibilitychange", () => this.#board.send({ type: "saveNow" }));
    // A page that comes back from the browser's history has put its board away.
    window.addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  }

  async #reset(): Promise<void> {
    const warning = "A program is running. Whatever it has not saved will be lost.";
    const answer = this.#status?.isRunningProgram
      ? await ask("Reset this terminal?", warning, ["Cancel", "Reset"])
      : "Reset";
    if (answer === "Reset") {
      this.#board.send({ type: "reset" });
    }
    this.#screen.focus();
  }

  #show(status: BoardStatus): void {
    if (status.link === "refused" && status.closeCode === CloseCode.notSignedIn) {
      this.#leave();
      showSignIn(this.#address);
      return;
    }
    this.#status = status;
    this.#frontPanel.show(status);
    this.#banner.show(status);
    this.#files.follow(status);
    if (status.account) {
      this.#consoleTool?.toggleAttribute("hidden", status.account.role !== "operator");
    }
    this.#paperTray.follow(status);
    const title = status.account
      ? `${status.account.name} · slave ${status.slave ?? "–"} · mdzos`
      : "mdzos";
    if (document.title !== title) {
      document.title = title;
    }
  }

  #showSaving(state: SavingState): void {
    if (state === "moved") {
      this.#hasWorked = false;
      this.#banner.showMoved();
      if (this.#status) {
        this.#frontPanel.show({ ...this.#status, link: "refused", closeCode: CloseCode.moved });
      }
    } else if (state === "unsaved") {
      this.#notices.show("warning", NOT_SAVED);
    }
  }

  #paste(text: string): void {
    if (text) {
      this.#hasWorked = true;
      this.#screen.xterm.scrollToBottom();
      this.#board.send({ type: "paste", text });
    }
  }

  async #signOut(): Promise<void> {
    const sequel =
      this.#status?.account?.role === "guest"
        ? "Your disks and your paper tray are thrown away."
        : "You will need your password or a sign-in link to come back.";
    const warning = `Your terminals in this browser end, and unsaved work is lost. ${sequel}`;
    if ((await ask("Sign out?", warning, ["Stay", "Sign out"])) === "Sign out") {
      await this.#api.signOut();
      this.#leave();
      location.reload();
    }
  }

  #leave(): void {
    this.#hasWorked = false;
    this.#board.send({ type: "leave" });
  }

  #attempt(work: Promise<void>): void {
    work.catch((error: unknown) => this.#notices.show("error", messageOf(error)));
  }
}

export async function openTerminalPage(address: SystemAddress): Promise<void> {
  // The worker loads while the font does.
  const page = new TerminalPage(address);
  await loadScreenFont();
  page.open();
}
