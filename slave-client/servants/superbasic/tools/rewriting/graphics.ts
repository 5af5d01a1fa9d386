// Turns CHR$(191)+"X"+CHR$(176) into one string that holds the graphics themselves.
import { MAX_STRING_LENGTH } from "../../values.ts";
import { contentOf, isKeyword, isMark, isWord, plain, wholeNumberOf, type Item } from "./items.ts";

export const LAST_GRAPHIC = 191;
export const LAST_SPACE_CODE = 255;
const FIRST_GRAPHIC = 128;
/** CHR$, its parentheses and the code. */
const CALL_LENGTH = 4;

interface Run {
  readonly characters: string;
  /** The item after it. */
  readonly end: number;
  readonly calls: number;
}

function operandAt(items: readonly Item[], start: number, lastCode: number): Run | undefined {
  const [first, open, number, close] = items.slice(start, start + CALL_LENGTH);
  if (first?.kind === "string") {
    return { characters: contentOf(first), end: start + 1, calls: 0 };
  }
  const code = wholeNumberOf(number) ?? 0;
  const isCall = isKeyword(first, "CHR$") && isMark(open, "(") && isMark(close, ")");
  return isCall && code >= FIRST_GRAPHIC && code <= lastCode
    ? { characters: String.fromCharCode(code), end: start + CALL_LENGTH, calls: 1 }
    : undefined;
}

function skipBlank(items: readonly Item[], place: number): number {
  const item = items[place];
  return item && !isWord(item) ? place + 1 : place;
}

/** As many constant strings as are added together from here. */
function runAt(items: readonly Item[], start: number, lastCode: number): Run | undefined {
  let run = operandAt(items, start, lastCode);
  while (run && isKeyword(items[skipBlank(items, run.end)], "+")) {
    const next = operandAt(items, skipBlank(items, skipBlank(items, run.end) + 1), lastCode);
    const characters = run.characters + next?.characters;
    if (!next || characters.length > MAX_STRING_LENGTH) {
      break;
    }
    run = { characters, end: next.end, calls: run.calls + next.calls };
  }
  return run;
}

/** `count` is how many calls of CHR$ have gone. */
export function packCharacters(
  items: readonly Item[],
  lastCode: number,
): { result: Item[]; count: number } {
  const result: Item[] = [];
  let count = 0;
  for (let place = 0; place < items.length;) {
    const run = runAt(items, place, lastCode);
    if (run && run.calls > 0) {
      result.push(plain("string", `"${run.characters}"`));
      count += run.calls;
      place = run.end;
    } else {
      result.push(items[place++]!);
    }
  }
  return { result, count };
}
