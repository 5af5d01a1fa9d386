// The one-byte codes that stand for keywords in a program file. They are stored on users' disks.

/** Each run of words takes consecutive codes. */
const NORTH_STAR_RUNS: readonly (readonly [first: number, words: string])[] = [
  [0x80, "LET FOR PRINT NEXT IF READ INPUT DATA GOTO GOSUB RETURN DIM STOP END RESTORE REM"],
  [0x90, "FN DEF ! ON OUT FILL EXIT OPEN CLOSE WRITE"],
  [0x9b, "CHAIN LINE DESTROY CREATE ERRSET"],
  [0xa1, "LIST MEMSET SCR AUTO LOAD CONT APPEND REN NSAVE SAVE BYE EDIT DEL PSIZE CAT"],
  [0xb0, "STEP TO THEN TAB ELSE CHR$ ASC VAL STR$ NOENDMARK INCHAR$ FILE SIZE FILESIZE FILEPTR"],
  [0xc4, "SQRT"],
  [0xc6, "INT"],
  [0xca, "SGN SIN LEN CALL RND"],
  [0xd2, "ATN"],
  [0xd7, "INFO FREE INP EXAM ABS COS LOG EXP TYP ( ^ * +"],
  [0xe5, "-"],
  [0xe7, "/"],
  [0xec, "AND OR"],
  [0xef, ">= <= <>"],
  [0xf4, "< = > NOT"],
];

/** As the original baZic for CP/M saves them. */
const BAZIC_RUNS: typeof NORTH_STAR_RUNS = [
  [0xa0, "CLS"],
  [0xd5, "ADDR INSTAT"],
];

/** Codes that both left free. */
const OWN_RUNS: typeof NORTH_STAR_RUNS = [
  [0xc0, "DOSCMD RUN SWAP PAUSE"],
  [0xc5, "LOCK"],
  [0xc7, "UNLOCK"],
  [0xcf, "PANIC OUTSTAT"],
];

/** baZic's codes for words that North Star has too. They are read, and North Star's are written. */
const SECOND_CODES = [
  ["\xd3", "FILESIZE"],
  ["\xd4", "FILEPTR"],
] as const;

/** baZic took North Star's code for RUN as CLS. A program has RUN only in its remarks. */
export const RUN_IN_REMARKS = "\xa0";

/** Followed by a line number, low byte first. */
export const LINE_REFERENCE = "\x9a";
export const LINE_REFERENCE_LENGTH = 3;
export const MAX_LINE_NUMBER = 0xffff;

/** Tokenised text is kept as a string with one character for each byte. */
export const TOKENS: ReadonlyMap<string, string> = new Map(
  [...NORTH_STAR_RUNS, ...BAZIC_RUNS, ...OWN_RUNS].flatMap(([first, words]) =>
    words.split(" ").map((word, index) => [word, String.fromCharCode(first + index)] as const),
  ),
);

export const KEYWORDS: ReadonlyMap<string, string> = new Map([
  ...[...TOKENS].map(([word, token]) => [token, word] as const),
  ...SECOND_CODES,
]);

export function encodeLineReference(lineNumber: number): string {
  return LINE_REFERENCE + String.fromCharCode(lineNumber & 0xff, lineNumber >> 8);
}

/** The line number of the reference that starts at `position`. */
export function decodeLineReference(text: string, position: number): number {
  return text.charCodeAt(position + 1) | (text.charCodeAt(position + 2) << 8);
}
