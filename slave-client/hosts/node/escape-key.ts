// Control-] and a letter, as in telnet, since every other key belongs to the board.

const ESCAPE_KEY = "\x1d";

export const ESCAPE_HINT = "Control-] and then Q leaves; R resets, B sends BREAK, S changes speed.";

export interface EscapeActions {
  /** Keys for the board. */
  readonly pass: (input: string) => void;
  /** By lower-case letter. */
  readonly commands: Readonly<Record<string, () => void>>;
  readonly unknown: () => void;
}

/** Returns the function to feed the keyboard's input to. */
export function watchEscapeKey({
  pass,
  commands,
  unknown,
}: EscapeActions): (input: string) => void {
  let isEscaped = false;
  return (input) => {
    let keys = "";
    for (const key of input) {
      if (isEscaped && key !== ESCAPE_KEY) {
        pass(keys);
        keys = "";
        (commands[key.toLowerCase()] ?? unknown)();
      } else if (isEscaped || key !== ESCAPE_KEY) {
        keys += key;
      }
      isEscaped = !isEscaped && key === ESCAPE_KEY;
    }
    pass(keys);
  };
}
