// One line of a program, between what is typed and what is stored. Keywords become tokens wherever
// they stand, even within a name, but not in strings, remarks or DATA. ELSE is stored as `:ELSE`,
// and an apostrophe as `:REM'`.
import { bytesOf, textOf } from "#protocol";
import {
  bytesOfToken,
  keywordOf,
  keywordsOf,
  prefixed,
  Token,
  TOKEN_PREFIX,
  type Edition,
  type Keyword,
} from "./tokens.ts";

export interface ProgramLine {
  readonly number: number;
  /** Tokenised, without the zero that ends it. */
  readonly body: Uint8Array;
}

/** A stretch of a stored line. `code` is whatever lies between the other kinds. */
export interface Piece {
  readonly kind: "keyword" | "string" | "remark" | "data" | "code";
  /** As LIST shows it. */
  readonly text: string;
  /** As it is stored. */
  readonly bytes: Uint8Array;
}

const STRING = /"[^"]*"?/y;
const DATA_ITEMS = /(?:"[^"]*"?|[^":])*/y;
const REST_OF_LINE = /.*/sy;
const CODE = /.[^":\x80-\xff]*/sy;

const OTHER_SPELLINGS: Partial<Record<Keyword, string>> = {
  GOTO: "G *O *T *O",
  PRINT: "PRINT|\\?",
  "[": "\\[|\\^",
};
const OTHER_KEYWORDS: Readonly<Record<string, Keyword>> = { "?": "PRINT", "^": "[" };

const STORED_WITH_COLON: Partial<Record<Keyword, string>> = {
  ELSE: `:${String.fromCharCode(Token.ELSE)}`,
  "'": `:${String.fromCharCode(Token.REM, Token["'"])}`,
};

/** What follows these keywords is kept as it was typed. */
const VERBATIM: Partial<Record<Keyword, { kind: Piece["kind"]; pattern: RegExp }>> = {
  REM: { kind: "remark", pattern: REST_OF_LINE },
  "'": { kind: "remark", pattern: REST_OF_LINE },
  DATA: { kind: "data", pattern: DATA_ITEMS },
};

const KEYWORD_PATTERNS = { level2: keywordPattern("level2"), model4: keywordPattern("model4") };

function keywordPattern(edition: Edition): RegExp {
  const spellings = keywordsOf(edition).map(
    (word) => OTHER_SPELLINGS[word] ?? word.replace(/[$(+*]/, "\\$&"),
  );
  return new RegExp(spellings.join("|"), "iy");
}

function matchAt(pattern: RegExp, text: string, position: number): string {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0] ?? "";
}

function storedForm(keyword: Keyword): string {
  return STORED_WITH_COLON[keyword] ?? textOf(bytesOfToken(Token[keyword]));
}

/** `text` has no line number, and one character for each byte. */
export function tokenise(text: string, edition: Edition): Uint8Array {
  let stored = "";
  let position = 0;
  while (position < text.length) {
    const word = matchAt(KEYWORD_PATTERNS[edition], text, position);
    let kept: string;
    if (word) {
      const keyword = OTHER_KEYWORDS[word] ?? (word.toUpperCase().replaceAll(" ", "") as Keyword);
      const verbatim = VERBATIM[keyword];
      stored += storedForm(keyword);
      position += word.length;
      kept = verbatim ? matchAt(verbatim.pattern, text, position) : "";
    } else {
      kept =
        matchAt(STRING, text, position) ||
        text.charAt(position).replace(/[a-z]/, (letter) => letter.toUpperCase());
    }
    stored += kept;
    position += kept.length;
  }
  return bytesOf(stored.replaceAll("\0", ""));
}

function keywordAt(stored: string, position: number): [Keyword, length: number] | undefined {
  for (const [keyword, form] of Object.entries(STORED_WITH_COLON)) {
    if (stored.startsWith(form, position)) {
      return [keyword as Keyword, form.length];
    }
  }
  const code = stored.charCodeAt(position);
  const isPrefixed = code === TOKEN_PREFIX;
  const keyword = keywordOf(isPrefixed ? prefixed(stored.charCodeAt(position + 1)) : code);
  return keyword && [keyword, isPrefixed ? 2 : 1];
}

/** A colon between statements always starts a `code` piece. */
export function piecesOf(body: Uint8Array): Piece[] {
  const stored = textOf(body);
  const pieces: Piece[] = [];
  let position = 0;

  function add(kind: Piece["kind"], text: string, length: number = text.length): void {
    if (length > 0) {
      pieces.push({ kind, text, bytes: body.slice(position, position + length) });
      position += length;
    }
  }

  while (position < stored.length) {
    const found = keywordAt(stored, position);
    if (found) {
      add("keyword", ...found);
      const verbatim = VERBATIM[found[0]];
      if (verbatim) {
        add(verbatim.kind, matchAt(verbatim.pattern, stored, position));
      }
    } else if (stored[position] === '"') {
      add("string", matchAt(STRING, stored, position));
    } else {
      add("code", matchAt(CODE, stored, position));
    }
  }
  return pieces;
}

export function detokenise(body: Uint8Array): string {
  return piecesOf(body)
    .map((piece) => piece.text)
    .join("");
}

export function listLine({ number, body }: ProgramLine): string {
  return `${number} ${detokenise(body)}`;
}

/** Undefined if the text starts with no number. Of the spaces after it, LIST puts one back. */
export function parseLine(text: string, edition: Edition): ProgramLine | undefined {
  const [, digits, rest = ""] = /^[ \t\n]*(\d+)[ \t]?(.*)$/s.exec(text) ?? [];
  if (digits === undefined) {
    return undefined;
  }
  return { number: Number(digits), body: tokenise(/^[ \t\n]*$/.test(rest) ? "" : rest, edition) };
}
