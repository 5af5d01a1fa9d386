// The errors, by the number that ERROR takes. ERR gives twice one less than that.
const ERRORS = {
  nextWithoutFor: [1, "NEXT without FOR"],
  syntax: [2, "Syntax error"],
  returnWithoutGosub: [3, "RETURN without GOSUB"],
  outOfData: [4, "Out of data"],
  illegalCall: [5, "Illegal function call"],
  overflow: [6, "Overflow"],
  outOfMemory: [7, "Out of memory"],
  undefinedLine: [8, "Undefined line number"],
  badSubscript: [9, "Subscript out of range"],
  redimensioned: [10, "Redimensioned array"],
  divisionByZero: [11, "Division by zero"],
  illegalDirect: [12, "Illegal direct"],
  typeMismatch: [13, "Type mismatch"],
  outOfStringSpace: [14, "Out of string space"],
  stringTooLong: [15, "String too long"],
  stringTooComplex: [16, "String formula too complex"],
  cannotContinue: [17, "Can't continue"],
  noResume: [18, "No RESUME"],
  resumeWithoutError: [19, "RESUME without error"],
  unprintable: [20, "Unprintable error"],
  missingOperand: [21, "Missing operand"],
  badFileData: [22, "Bad file data"],
  diskBasicOnly: [23, "Disk BASIC only"],
  // MULTIDOS manual, "SUPERBASIC error messages and ERR codes".
  fieldOverflow: [51, "Field organization exceeded the logical record length"],
  internal: [52, 'Internal error, use CMD"E" for specific'],
  badBuffer: [53, "The buffer number is not available or was used improperly"],
  notInDirectory: [54, "File is not in specified directory"],
  badFileMode: [55, "Incorrect file mode"],
  alreadyOpen: [56, "File previously opened"],
  diskRead: [57, 'Disk read error, use CMD"E" for specific'],
  diskWrite: [58, 'Disk write error, use CMD"E" for specific'],
  fileExists: [59, "File already exists"],
  endOfFile: [60, "End of file encountered"],
  driveNotAvailable: [61, "Drive not available"],
  diskFull: [62, "Disk space full"],
  inputPastEnd: [63, '"EOF" reached before any characters read'],
  badRecordNumber: [64, 'Bad "PUT" or "GET" parameter'],
  badFileName: [65, "Improper file name"],
  modeMismatch: [66, "Access mode differs from OPEN mode"],
  bufferOverflow: [67, "I/O buffer overflow"],
  directoryFull: [68, "Directory space full"],
  writeProtected: [69, "Write protected media"],
  accessDenied: [70, "Incorrect password used to access file"],
  cannotExtend: [71, "Full directory. File cannot be extended"],
  notOpen: [72, "The file has not been opened"],
  undefinedFunction: [73, "Undefined function"],
  fileNotFound: [74, "File not found"],
} as const;

export type ErrorKind = keyof typeof ERRORS;

const MESSAGES = new Map<number, string>(Object.values(ERRORS));

/** What Level II shows for errors 1 to 23. */
const SHORT_NAMES = "NF SN RG OD FC OV OM UL BS DD /0 ID TM OS LS ST CN NR RW UE MO FD L3";

export function isErrorNumber(number: number): boolean {
  return MESSAGES.has(number);
}

export class BasicError extends Error {
  readonly number: number;

  constructor(error: ErrorKind | number, message?: string) {
    const number = typeof error === "number" ? error : ERRORS[error][0];
    super(message ?? MESSAGES.get(number) ?? ERRORS.unprintable[1]);
    this.number = number;
  }

  is(kind: ErrorKind): boolean {
    return this.number === ERRORS[kind][0];
  }

  get shortMessage(): string {
    return `?${SHORT_NAMES.split(" ")[this.number - 1] ?? "UE"} Error`;
  }
}

/** BREAK has been pressed while a statement waited. CONT begins that statement again. */
export class Interruption extends Error {}

export function fail(kind: ErrorKind, message?: string): never {
  throw new BasicError(kind, message);
}
