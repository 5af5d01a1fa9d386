// Turns tokenised lines into steps.
import { Builder, type Label, type Value } from "./compiler/builder.ts";
import type { Context, Statement } from "./compiler/context.ts";
import { numericExpression, stringExpression } from "./compiler/expressions.ts";
import { Scanner } from "./compiler/scanner.ts";
import { BazicError, fail, type ErrorKind } from "./errors.ts";
import { Code } from "./runtime/code.ts";
import type { Runtime } from "./runtime/runtime.ts";
import { assignment, assignmentStatements, readData } from "./statements/assignments.ts";
import { controlStatements, goTo } from "./statements/control.ts";
import { fileStatements, readFile } from "./statements/files.ts";
import { inputStatements } from "./statements/input.ts";
import { loopStatements } from "./statements/loops.ts";
import { machineStatements } from "./statements/machine.ts";
import { printStatements } from "./statements/print.ts";

/** These make sense only in a program. */
const NOT_DIRECT = new Set(
  "FOR NEXT EXIT GOTO GOSUB RETURN ON INPUT DATA DEF FN STOP END ERRSET".split(" "),
);

function requireProgram(context: Context): void {
  if (context.line === undefined) {
    fail("ILLEGAL DIRECT");
  }
}

function read(context: Context): void {
  if (context.scanner.peek() === "#") {
    return readFile(context);
  }
  requireProgram(context);
  readData(context);
}

const STATEMENTS: ReadonlyMap<string, Statement> = new Map(
  Object.entries({
    ...assignmentStatements,
    ...controlStatements,
    ...fileStatements,
    ...inputStatements,
    ...loopStatements,
    ...machineStatements,
    ...printStatements,
    READ: read,
  }),
);

class Compiler implements Context {
  readonly runtime: Runtime;
  readonly code: Code;
  readonly build: Builder;
  readonly openDefinitions: Context["openDefinitions"] = [];
  scanner = new Scanner("");
  line: number | undefined;
  followingLine: number | undefined;
  lineEnd: Label = { step: 0 };
  isConditional = false;

  constructor(runtime: Runtime, code: Code) {
    this.runtime = runtime;
    this.code = code;
    this.build = new Builder(runtime, code);
  }

  numericExpression(): Value<number> {
    return numericExpression(this);
  }

  stringExpression(): Value<string> {
    return stringExpression(this);
  }

  branch(): void {
    this.isConditional = true;
    this.#statement();
  }

  attempt(compile: () => void): void {
    try {
      compile();
    } catch (error) {
      if (!(error instanceof BazicError)) {
        throw error;
      }
      if (this.line !== undefined) {
        this.code.faults.push(new BazicError(error.kind, this.line));
      }
      this.build.emit(() => fail(error.kind));
      this.scanner.skipUntil();
    }
  }

  refuseToStart(kind: ErrorKind, line = this.line): void {
    this.code.definitionFault ??= new BazicError(kind, line);
  }

  compileLine(text: string): void {
    const scanner = new Scanner(text);
    this.scanner = scanner;
    this.lineEnd = { step: 0 };
    while (scanner.peek() !== "") {
      this.isConditional = false;
      this.#statement();
      while (scanner.accept("ELSE")) {
        this.attempt(() => fail("SYNTAX"));
      }
      if (scanner.accept("\\") && this.line === undefined) {
        this.attempt(() => fail("SYNTAX"));
      }
    }
    this.lineEnd.step = this.build.here;
  }

  finish(): void {
    this.build.beginStatement(this.line);
    this.build.emit(() => this.runtime.halt());
  }

  #statement(): void {
    const { scanner } = this;
    this.build.beginStatement(this.line);
    this.attempt(() => {
      const line = this.isConditional ? scanner.lineNumber() : undefined;
      if (line !== undefined || NOT_DIRECT.has(scanner.peek())) {
        requireProgram(this);
      }
      if (line === undefined) {
        (scanner.acceptFrom(STATEMENTS) ?? assignment)(this);
      } else {
        goTo(this, line);
      }
      if (!scanner.isAtStatementEnd) {
        fail("SYNTAX");
      }
    });
  }
}

export function compileProgram(runtime: Runtime): Code {
  const code = new Code();
  const compiler = new Compiler(runtime, code);
  runtime.lines.forEach(({ number, text }, index) => {
    compiler.line = number;
    compiler.followingLine = runtime.lines[index + 1]?.number;
    code.lineStarts.set(number, code.steps.length);
    compiler.compileLine(text);
  });
  compiler.finish();
  for (const { line } of compiler.openDefinitions) {
    compiler.refuseToStart("FUNCTION DEF", line);
  }
  code.programLength = code.steps.length;
  return code;
}

/** Puts a direct statement after the program, in place of the last one. Returns its first step. */
export function compileDirect(runtime: Runtime, text: string): number {
  const { code } = runtime;
  code.steps.length = code.programLength;
  code.origins.length = code.programLength;
  const compiler = new Compiler(runtime, code);
  compiler.compileLine(text);
  compiler.finish();
  return code.programLength;
}
