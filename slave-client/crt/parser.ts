// The one parser behind every model. It takes a character at a time, so chunks mean nothing to it.
import type { Carrier } from "../board/carrier.ts";
import { control, ESC, type Sequence, type Wanted } from "./model.ts";
import type { Command, Terminal } from "./terminal.ts";

const PADDING = ["\0", "\x7f"];
const ENDS_ANY_SEQUENCE = [ESC, control("X"), control("Z")];

/** CP/M's `A>` or `B12>`, or MicroDoZ's `1>`. */
const PROMPT = /^([A-P]\d{0,2}|\d)>$/;
const LONGEST_PROMPT = "B12>".length;

const SEVEN_BITS = 0x7f;

/** Bit 7 was parity on the line, and programs such as WordStar leave their own marks in it. */
export function toCharacter(byte: number): string {
  return String.fromCharCode(byte & SEVEN_BITS);
}

function* readEscape(terminal: Terminal): Sequence {
  const sequence = terminal.model.escapes[yield "printable"]?.(terminal);
  if (sequence) {
    return yield* sequence;
  }
}

export class Parser {
  private pending: { sequence: Sequence; wanted: Wanted } | undefined;
  /** The text of a line that is so far short and plain enough to be a prompt. */
  private lineStart: string | undefined;

  constructor(private readonly terminal: Terminal) {}

  feed(character: string): void {
    const { pending } = this;
    if (pending?.wanted === "any") {
      this.advance(pending.sequence, character);
    } else if (PADDING.includes(character)) {
      return;
    } else if (character < " ") {
      this.obey(character);
    } else if (pending) {
      this.advance(pending.sequence, character);
    } else {
      this.terminal.print(character);
      this.watchForPrompt(character);
    }
  }

  carry(state: Carrier): void {
    state.require(!this.pending, "An escape sequence is under way.");
    this.lineStart = state.value("lineStart", this.lineStart);
  }

  private obey(code: string): void {
    if (this.pending?.wanted !== "parameter" || ENDS_ANY_SEQUENCE.includes(code)) {
      this.pending = undefined;
    }
    if (code !== "\r") {
      this.lineStart = code === "\n" ? "" : undefined;
    }
    const command: Command | undefined =
      code === ESC ? readEscape : this.terminal.model.controls[code];
    const sequence = command?.(this.terminal);
    if (sequence) {
      this.advance(sequence, "");
    }
  }

  private advance(sequence: Sequence, character: string): void {
    this.pending = undefined;
    const step = sequence.next(character);
    if (!step.done) {
      this.pending = { sequence, wanted: step.value };
      return;
    }
    for (const unused of step.value ?? "") {
      this.feed(unused);
    }
  }

  private watchForPrompt(character: string): void {
    if (this.lineStart !== undefined && this.lineStart.length < LONGEST_PROMPT) {
      this.lineStart += character;
      if (PROMPT.test(this.lineStart)) {
        this.terminal.model.atPrompt?.(this.terminal);
      }
    }
  }
}
