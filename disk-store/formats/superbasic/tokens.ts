// The keywords, and the bytes that stand for them in a program.

/** `level2` runs on the Model I and III; `model4` on the Model 4, the MAX-80 and ESOTERIC. */
export type Edition = "level2" | "model4";

/** One byte each, from 80H. The order also decides which of two overlapping words is meant. */
// prettier-ignore
const LEVEL_2_KEYWORDS = [
  "END", "FOR", "RESET", "SET", "CLS", "CMD", "RANDOM", "NEXT",
  "DATA", "INPUT", "DIM", "READ", "LET", "GOTO", "RUN", "IF",
  "RESTORE", "GOSUB", "RETURN", "REM", "STOP", "ELSE", "TRON", "TROFF",
  "DEFSTR", "DEFINT", "DEFSNG", "DEFDBL", "LINE", "EDIT", "ERROR", "RESUME",
  "OUT", "ON", "OPEN", "FIELD", "GET", "PUT", "CLOSE", "LOAD",
  "MERGE", "NAME", "KILL", "LSET", "RSET", "SAVE", "SYSTEM", "LPRINT",
  "DEF", "POKE", "PRINT", "CONT", "LIST", "LLIST", "DELETE", "AUTO",
  "CLEAR", "CLOAD", "CSAVE", "NEW", "TAB(", "TO", "FN", "USING",
  "VARPTR", "USR", "ERL", "ERR", "STRING$", "INSTR", "POINT", "TIME$",
  "MEM", "INKEY$", "THEN", "NOT", "STEP", "+", "-", "*",
  "/", "[", "AND", "OR", ">", "=", "<", "SGN",
  "INT", "ABS", "FRE", "INP", "POS", "SQR", "RND", "LOG",
  "EXP", "COS", "SIN", "TAN", "ATN", "PEEK", "CVI", "CVS",
  "CVD", "EOF", "LOC", "LOF", "MKI$", "MKS$", "MKD$", "CINT",
  "CSNG", "CDBL", "FIX", "LEN", "STR$", "VAL", "ASC", "CHR$",
  "LEFT$", "RIGHT$", "MID$", "'",
] as const;

/** The manual gives these no codes. Ours are FFH and a byte from 80H, so no Level II code moves. */
// prettier-ignore
const ADDED_KEYWORDS = [
  "LABEL", "EXIT", "SORT", "IND(", "ERASE", "ZERO", "LPOS", "HEX$", "BIN$", "CALL", "WPEEK",
] as const;

export type Keyword = (typeof LEVEL_2_KEYWORDS)[number] | (typeof ADDED_KEYWORDS)[number];

export const FIRST_TOKEN = 0x80;
export const TOKEN_PREFIX = 0xff;
export const MAX_LINE_NUMBER = 65529;

const TOKEN_LIST = [
  ...LEVEL_2_KEYWORDS.map((word, index) => [word, FIRST_TOKEN + index] as const),
  ...ADDED_KEYWORDS.map((word, index) => [word, prefixed(FIRST_TOKEN + index)] as const),
];
const KEYWORDS_BY_TOKEN = new Map(TOKEN_LIST.map(([word, token]) => [token, word]));

export const Token = Object.fromEntries(TOKEN_LIST) as Readonly<Record<Keyword, number>>;

/** The token that the prefix and this byte make. */
export function prefixed(code: number): number {
  return (TOKEN_PREFIX << 8) | code;
}

export function keywordOf(token: number): Keyword | undefined {
  return KEYWORDS_BY_TOKEN.get(token);
}

/** In the order of their tokens. */
export function keywordsOf(edition: Edition): readonly Keyword[] {
  return edition === "level2" ? LEVEL_2_KEYWORDS : [...LEVEL_2_KEYWORDS, ...ADDED_KEYWORDS];
}

export function bytesOfToken(token: number): number[] {
  return token > TOKEN_PREFIX ? [TOKEN_PREFIX, token & 0xff] : [token];
}

/** Turns a table by keyword into one by token. */
export function byToken<Entry>(table: Partial<Record<Keyword, Entry>>): Map<number, Entry> {
  return new Map(Object.entries(table).map(([word, entry]) => [Token[word as Keyword], entry]));
}
