// A stored line as a row of words, numbers and marks, which can be rearranged and stored again.
import { piecesOf } from "#disk-store/formats/superbasic/line-text";
import { Token, type Keyword } from "#disk-store/formats/superbasic/tokens";
import { bytesOf, textOf } from "#protocol";

export interface Item {
  readonly kind: "keyword" | "string" | "remark" | "data" | "name" | "number" | "blank" | "mark";
  /** As LIST shows it, but for the sign of an exponent. */
  readonly text: string;
  /** One character for each byte. */
  readonly stored: string;
}

const SIGNS = String.fromCharCode(Token["+"], Token["-"]);
const DECIMAL = `[\\d.](?:[ \\t\\n]*[\\d.])*(?:[ED][${SIGNS}]?\\d*)?[%!#]?`;

/** BASIC reads on through blanks, so they may lie within a name or a number. */
const FORMS: readonly (readonly [Item["kind"], RegExp])[] = [
  ["blank", /[ \t\n]+/y],
  ["name", /[A-Z](?:[ \t\n]*[A-Z\d])*(?:[ \t\n]*[$%!#])?/y],
  ["number", new RegExp(`&[HO]?[\\dA-F]*|${DECIMAL}`, "y")],
];

export function plain(kind: Item["kind"], text: string): Item {
  return { kind, text, stored: text };
}

export const COLON = plain("mark", ":");
export const SPACE = plain("blank", " ");

export function isKeyword(item: Item | undefined, ...keywords: Keyword[]): boolean {
  return item?.kind === "keyword" && keywords.includes(item.text as Keyword);
}

export function isMark(item: Item | undefined, mark: string): boolean {
  return item?.kind === "mark" && item.text === mark;
}

export function isWord(item: Item): boolean {
  return item.kind !== "blank";
}

/** The value of a constant that is nothing but digits. */
export function wholeNumberOf(item: Item | undefined): number | undefined {
  const digits = item?.kind === "number" ? item.text.replace(/\s/g, "") : "";
  return /^\d+$/.test(digits) ? Number(digits) : undefined;
}

/** What lies between a string's quotes. The second may be left off at the end of a line. */
export function contentOf({ text }: Item): string {
  return text.replaceAll('"', "");
}

/** FIELD's AS has no token, and would pass for the start of a name. */
function isAtFieldAs(before: readonly Item[], stored: string, position: number): boolean {
  return (
    stored.startsWith("AS", position) &&
    !isMark(before.findLast(isWord), ",") &&
    isKeyword(
      before.findLast((item) => isMark(item, ":") || isKeyword(item, "FIELD", "ELSE")),
      "FIELD",
    )
  );
}

function codeItemAt(stored: string, position: number): Item {
  for (const [kind, pattern] of FORMS) {
    pattern.lastIndex = position;
    const [text] = pattern.exec(stored) ?? [];
    if (text) {
      return plain(kind, text);
    }
  }
  return plain("mark", stored.charAt(position));
}

export function itemsOf(body: Uint8Array): Item[] {
  const stored = textOf(body);
  const items: Item[] = [];
  let position = 0;
  let pieceEnd = 0;
  for (const { kind, text, bytes } of piecesOf(body)) {
    pieceEnd += bytes.length;
    // An exponent's sign is a token, so a number can reach into the pieces after its own.
    while (position < pieceEnd) {
      let item: Item;
      if (kind !== "code") {
        item = { kind, text, stored: textOf(bytes) };
      } else if (isAtFieldAs(items, stored, position)) {
        item = plain("mark", "AS");
      } else {
        item = codeItemAt(stored, position);
      }
      items.push(item);
      position += item.stored.length;
    }
  }
  return items;
}

export function bodyOf(items: readonly Pick<Item, "stored">[]): Uint8Array {
  return bytesOf(items.map((item) => item.stored).join(""));
}

/** Without the colons between them. ELSE and an apostrophe start no new one. */
export function statementsOf(items: readonly Item[]): Item[][] {
  const statements: Item[][] = [[]];
  for (const item of items) {
    if (isMark(item, ":")) {
      statements.push([]);
    } else {
      statements.at(-1)?.push(item);
    }
  }
  return statements;
}

export function joinStatements(statements: readonly (readonly Item[])[]): Item[] {
  return statements.flatMap((statement, index) => (index > 0 ? [COLON, ...statement] : statement));
}

/** Without the blanks and colons at either end. */
export function trimmed(items: readonly Item[]): Item[] {
  const counts = (item: Item): boolean => isWord(item) && !isMark(item, ":");
  return items.slice(items.findIndex(counts), items.findLastIndex(counts) + 1);
}
