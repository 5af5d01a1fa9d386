// A person's keyboard, as a byte stream gives it: keys, pastes and the escape key's commands.
import type { Terminal } from "../../terminal.ts";
import { watchEscapeKey, type EscapeActions } from "./escape-key.ts";

const WORD = /^[ -~]+[\r\n]?$/;
/** A slow link can bunch up the repeats of a few keys that steer a game. */
const MOST_KEYS_HELD = 4;

export interface KeyboardOptions extends Pick<EscapeActions, "commands" | "escapeKey"> {
  readonly notify: (message: string) => void;
  /** Shown for a command that is not known. */
  readonly hint: string;
}

/** Adds R, B and S to the host's own commands. Returns the function to feed the input to. */
export function interactiveKeys(
  terminal: Terminal,
  options: KeyboardOptions,
): (input: string) => void {
  const { slave } = terminal;
  const { notify } = options;

  /** Nobody types a line end and more in one go, or a word; so that is a paste, as is what follows. */
  function pass(input: string): void {
    const continuesPaste = slave.status.isPasting && input.length > 1;
    const isWord = WORD.test(input) && new Set(input).size > MOST_KEYS_HELD;
    if (/[\r\n]./s.test(input) || isWord || continuesPaste) {
      const warning = terminal.paste(input);
      if (warning) {
        notify(warning);
      }
    } else if (input !== "") {
      terminal.type(input);
    }
  }

  function toggleSpeed(): void {
    const speed = slave.status.speed === "full" ? "period" : "full";
    slave.setSpeed(speed);
    notify(speed === "full" ? "Full speed" : `${slave.status.periodMegahertz} MHz`);
  }

  return watchEscapeKey({
    pass,
    escapeKey: options.escapeKey,
    commands: {
      r: () => slave.reset(),
      b: () => slave.sendBreak(),
      s: toggleSpeed,
      ...options.commands,
    },
    unknown: () => notify(options.hint),
  });
}
