// Control-] and a letter, as in telnet, since every other key belongs to the board.

export const ESCAPE_KEY = "\x1d";

export const ESCAPE_HINT = "Control-] and then Q leaves; R resets, B sends BREAK, S changes speed.";

export interface EscapeActions {
  /** Keys for the board. */
  readonly pass: (input: string) => void;
  /** By lower-case letter. */
  readonly commands: Readonly<Record<string, () => void>>;
  readonly unknown: () => void;
  readonly escapeKey?: string;
}

const CONTROL_BIT = 0x40;

export function nameOfKey(controlKey: string): string {
  return `Control-${String.fromCharCode(controlKey.charCodeAt(0) | CONTROL_BIT)}`;
}

/** Returns the function to feed the keyboard's input to. */
export function watchEscapeKey({
  pass,
  commands,
  unknown,
  escapeKey = ESCAPE_KEY,
}: EscapeActions): (input: string) => void {
  let isEscaped = false;
  return (input) => {
    let keys = "";
    for (const key of input) {
      if (isEscaped && key !== escapeKey) {
        pass(keys);
        keys = "";
        (commands[key.toLowerCase()] ?? unknown)();
      } else if (isEscaped || key !== escapeKey) {
        keys += key;
      }
      isEscaped = !isEscaped && key === escapeKey;
    }
    pass(keys);
  };
}
