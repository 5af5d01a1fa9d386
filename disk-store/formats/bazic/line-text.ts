// The text of one line, between the form that people type and the form that is stored.
import {
  decodeLineReference,
  encodeLineReference,
  KEYWORDS,
  LINE_REFERENCE,
  MAX_LINE_NUMBER,
  RUN_IN_REMARKS,
  TOKENS,
} from "./tokens.ts";

const SPELLINGS = new Map([
  [":", "\\"],
  [";", ","],
  ["[", "("],
  ["]", ")"],
  ["=>", ">="],
  ["=<", "<="],
  ["\t", " "],
]);

const TAKE_A_LINE = new Set(["GOTO", "GOSUB", "THEN", "ELSE", "RESTORE", "EXIT", "ERRSET"]);
const TAKE_A_LIST = new Set(["GOTO", "GOSUB"]);

/** Longest first, so that INPUT is not taken for INP. */
const WORDS = [...TOKENS.keys(), ...SPELLINGS.keys()]
  .sort((first, second) => second.length - first.length)
  .map((word) => word.replace(/[^A-Z\t]/g, "\\$&"));

const TYPED_PIECE = `"[^"]*"?|${WORDS.join("|")}|\\d+|[^]`;
const STATEMENT_PIECE = new RegExp(TYPED_PIECE, "iy");
/** A remark keeps its small letters. */
const REMARK_PIECE = new RegExp(TYPED_PIECE, "y");

const REMARK_TOKENS = new Map([...TOKENS, ["RUN", RUN_IN_REMARKS], ["CLS", "CLS"]]);

const STORED_PIECE = new RegExp(`"[^"]*"?|${LINE_REFERENCE}[^]{2}|[^]`, "g");

function isLineNumber(piece: string): boolean {
  return /^\d+$/.test(piece) && Number(piece) <= MAX_LINE_NUMBER;
}

function isLineReference(piece: string): boolean {
  return piece.length > 1 && piece.startsWith(LINE_REFERENCE);
}

export function tokenise(typed: string): string {
  let stored = "";
  let pattern = STATEMENT_PIECE;
  /** The keyword whose line numbers may come next. */
  let referrer = "";
  for (let position = 0; position < typed.length;) {
    pattern.lastIndex = position;
    const [piece = ""] = pattern.exec(typed) ?? [];
    position += piece.length;
    const keepsCase = pattern === REMARK_PIECE || piece.startsWith('"');
    const spelling = keepsCase ? piece : piece.replace(/[a-z]+/, (small) => small.toUpperCase());
    const word = SPELLINGS.get(spelling) ?? spelling;
    if (referrer && isLineNumber(word)) {
      stored += encodeLineReference(Number(word));
      referrer = TAKE_A_LIST.has(referrer) ? referrer : "";
      continue;
    }
    stored += (pattern === REMARK_PIECE ? REMARK_TOKENS : TOKENS).get(word) ?? word;
    if (word !== " " && !(word === "," && TAKE_A_LIST.has(referrer))) {
      referrer = TAKE_A_LINE.has(word) ? word : "";
    }
    if (word === "REM") {
      pattern = REMARK_PIECE;
    }
  }
  return stored;
}

/** Strings and line references whole, and everything else a byte at a time. */
export function piecesOf(stored: string): string[] {
  return stored.match(STORED_PIECE) ?? [];
}

function spell(piece: string): string {
  if (isLineReference(piece)) {
    return String(decodeLineReference(piece, 0));
  }
  const isUnknownToken = /^[\x80-\xff]$/.test(piece);
  const plain = isUnknownToken ? `{${piece.charCodeAt(0).toString(16).toUpperCase()}}` : piece;
  return KEYWORDS.get(piece) ?? plain;
}

export function detokenise(stored: string): string {
  let text = "";
  let isRemark = false;
  for (const piece of piecesOf(stored)) {
    text += isRemark && piece === RUN_IN_REMARKS ? "RUN" : spell(piece);
    isRemark ||= KEYWORDS.get(piece) === "REM";
  }
  return text;
}

/** References to lines that are not in `newNumbers` stay as they are. */
export function renumberReferences(
  stored: string,
  newNumbers: ReadonlyMap<number, number>,
): string {
  const renumber = (piece: string): string => {
    const number = isLineReference(piece)
      ? newNumbers.get(decodeLineReference(piece, 0))
      : undefined;
    return number === undefined ? piece : encodeLineReference(number);
  };
  return piecesOf(stored).map(renumber).join("");
}
