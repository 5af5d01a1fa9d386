// The user's choices, remembered by the browser.
import { CRT_MODELS } from "../../../crt/index.ts";
import { DEFAULT_TERMINAL_SETTINGS, type TerminalSettings } from "../../../terminal-settings.ts";
import type { PhosphorName } from "./phosphors.ts";

const STORAGE_KEY = "mdzos.terminal";
const FONT_SIZES = [10, 12, 14, 16, 18, 20, 24, 28, 32, 40];

export interface Settings extends Pick<TerminalSettings, "crt" | "speed" | "backspace" | "arrows"> {
  readonly phosphor: PhosphorName;
  /** In pixels. */
  readonly fontSize: "fit" | number;
  readonly bell: "flash" | "sound" | "off";
  readonly keyRow: "touch" | "always" | "never";
  readonly screenReader: boolean;
  readonly zapple: boolean;
}

export type Choice<Value> = readonly [value: Value, label: string];

export const CHOICES: { readonly [Name in keyof Settings]: readonly Choice<Settings[Name]>[] } = {
  phosphor: [
    ["green", "Green"],
    ["amber", "Amber"],
    ["white", "White"],
    ["paper", "Black on paper"],
  ],
  fontSize: [["fit", "Fit the window"], ...FONT_SIZES.map((size) => [size, `${size} px`] as const)],
  bell: [
    ["flash", "Flash"],
    ["sound", "Beep"],
    ["off", "Off"],
  ],
  crt: CRT_MODELS.map(({ name, label }) => [name, label]),
  speed: [
    ["full", "Full speed"],
    ["period", "4 MHz"],
  ],
  backspace: [
    ["bs", "^H"],
    ["del", "DEL"],
  ],
  arrows: [
    ["terminal", "The CRT's own codes"],
    ["wordstar", "WordStar's ^E ^X ^S ^D"],
  ],
  zapple: [
    [true, "Enters Zapple"],
    [false, "Goes to the program"],
  ],
  keyRow: [
    ["touch", "On touch screens"],
    ["always", "Always"],
    ["never", "Never"],
  ],
  screenReader: [
    [false, "Off"],
    [true, "On"],
  ],
};

const DEFAULTS: Settings = {
  ...DEFAULT_TERMINAL_SETTINGS,
  phosphor: "green",
  fontSize: "fit",
  bell: "flash",
  keyRow: "touch",
  screenReader: false,
  zapple: true,
};

function isOffered([name, value]: [string, unknown]): boolean {
  return (
    Object.hasOwn(CHOICES, name) &&
    CHOICES[name as keyof Settings].some(([offered]) => offered === value)
  );
}

/** Storage may be switched off, or hold anything at all. */
function readStored(): Partial<Settings> {
  try {
    const stored = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "{}") as object;
    return Object.fromEntries(Object.entries(stored).filter(isOffered));
  } catch {
    return {};
  }
}

export class SettingsStore {
  current: Settings = { ...DEFAULTS, ...readStored() };
  readonly #followers: ((settings: Settings) => void)[] = [];

  /** Tells the follower the settings now, and after every change. */
  follow(follower: (settings: Settings) => void): void {
    this.#followers.push(follower);
    follower(this.current);
  }

  change(changes: Partial<Settings>): void {
    this.current = { ...this.current, ...changes };
    try {
      // Only the change is stored, so that it does not undo another tab's.
      localStorage.setItem(STORAGE_KEY, JSON.stringify({ ...readStored(), ...changes }));
    } catch {
      // Without storage, the choice lasts as long as the page.
    }
    for (const follower of this.#followers) {
      follower(this.current);
    }
  }
}
