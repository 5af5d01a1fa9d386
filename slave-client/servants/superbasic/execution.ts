// The statement loop. Between statements the cursor rests on a colon or on the zero that ends a line.
import { LINE_HEADER_SIZE } from "#disk-store/formats/superbasic/program-file";
import { byToken, Token, type Keyword } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import { Cost } from "./costs.ts";
import { BasicError, fail, Interruption } from "./errors.ts";
import type { Tools } from "./hooks.ts";
import { Rest } from "./host.ts";
import { Address } from "./memory/pointers.ts";
import type { Runtime, Statement } from "./runtime.ts";
import { arrayStatements } from "./statements/arrays.ts";
import { assignment, assignmentStatements } from "./statements/assignments.ts";
import { cmdStatement } from "./statements/cmd.ts";
import { controlStatements, end, stop } from "./statements/control.ts";
import { dataStatements } from "./statements/data.ts";
import { editingStatements } from "./statements/editing.ts";
import { errorStatements, isInErrorHandler, trap } from "./statements/error-trapping.ts";
import { fileStatements } from "./statements/files.ts";
import { inputStatements } from "./statements/input.ts";
import { loopStatements } from "./statements/loops.ts";
import { machineStatements } from "./statements/machine.ts";
import { printStatements } from "./statements/print.ts";
import { programFileStatements } from "./statements/program-files.ts";
import { Char, isLetter } from "./text-cursor.ts";

/** About a sixtieth of a second: time is paid, and BREAK is looked for, this often. */
const T_STATES_PER_TURN = 30_000;

// prettier-ignore
const DISK_KEYWORDS: readonly Keyword[] = [
  "CMD", "DEF", "LINE", "OPEN", "FIELD", "GET", "PUT", "CLOSE",
  "LOAD", "MERGE", "NAME", "KILL", "LSET", "RSET", "SAVE", "MID$",
];
const DISK_TOKENS = new Set(DISK_KEYWORDS.map((keyword) => Token[keyword]));

export class Execution {
  readonly #runtime: Runtime;
  readonly #tools: Tools;
  readonly #statements: ReadonlyMap<number, Statement>;

  constructor(runtime: Runtime, tools: Tools) {
    this.#runtime = runtime;
    this.#tools = tools;
    this.#statements = byToken({
      ...arrayStatements,
      ...assignmentStatements,
      ...controlStatements,
      ...dataStatements,
      ...editingStatements,
      ...errorStatements,
      ...fileStatements,
      ...inputStatements,
      ...loopStatements,
      ...machineStatements,
      ...printStatements,
      ...programFileStatements,
      CMD: cmdStatement(tools.commandLetters),
      ...tools.statements,
    });
  }

  /** Runs from the cursor until the program stops. Throws any error that no handler takes. */
  *run(): Task<void> {
    this.#runtime.isRunning = true;
    yield* this.keepRunning();
  }

  *keepRunning(): Task<void> {
    const runtime = this.#runtime;
    while (runtime.isRunning) {
      yield* runtime.host.offerRest?.(Rest.running) ?? [];
      try {
        // First, so that a program which does nothing but trap errors can still be stopped.
        if (runtime.meter.owed >= T_STATES_PER_TURN) {
          yield* this.#rest();
        }
        yield* this.#takeTurn();
      } catch (error) {
        yield* this.#recover(error);
      }
    }
  }

  *#rest(): Task<void> {
    const runtime = this.#runtime;
    yield* runtime.host.spend(runtime.meter.take());
    if (yield* runtime.isBreakPressed()) {
      yield* this.#heedBreak();
    }
  }

  *#recover(error: unknown): Task<void> {
    const runtime = this.#runtime;
    runtime.abandonExpression();
    runtime.meter.charge(Cost.statement);
    if (error instanceof Interruption) {
      runtime.text.address = runtime.pointers.statement;
      return yield* this.#heedBreak();
    }
    if (!(error instanceof BasicError)) {
      throw error;
    }
    if (!trap(runtime, error)) {
      runtime.text.address = runtime.pointers.statement;
      runtime.suspend();
      throw error;
    }
  }

  *#heedBreak(): Task<void> {
    const runtime = this.#runtime;
    if (runtime.pointers.stopHandler === 0 || runtime.isDirect) {
      yield* stop(runtime);
    } else {
      runtime.jumpTo(runtime.pointers.stopHandler);
    }
  }

  *#takeTurn(): Task<void> {
    const runtime = this.#runtime;
    const { text, pointers, meter, memory } = runtime;
    while (runtime.isRunning && meter.owed < T_STATES_PER_TURN) {
      text.expectStatementEnd();
      pointers.statement = text.address;
      const isLineStart = text.take() === Char.endOfLine;
      if (isLineStart && !this.#enterLine()) {
        return yield* this.#finish();
      }
      if (isLineStart && memory.readByte(Address.trace) !== 0 && !this.#tools.ownsTrace) {
        yield* runtime.screen.write(`<${pointers.currentLine}>`);
      }
      const observation = this.#tools.beforeStatement?.(isLineStart);
      if (observation) {
        yield* observation;
      }
      do {
        runtime.hasConsequent = false;
        meter.charge(Cost.statement);
        const task = runtime.isRunning ? this.#takeStatement()?.(runtime) : undefined;
        if (task) {
          yield* task;
        }
      } while (runtime.hasConsequent);
    }
  }

  /** False at the end of the program, or of the direct statement. */
  #enterLine(): boolean {
    const { text, memory, pointers, program } = this.#runtime;
    if (memory.readWord(text.address) === 0 || text.address >= memory.bytes.length) {
      return false;
    }
    pointers.currentLine = program.numberAt(text.address);
    text.address += LINE_HEADER_SIZE;
    return true;
  }

  *#finish(): Task<void> {
    const runtime = this.#runtime;
    runtime.text.address = runtime.pointers.statement;
    if (runtime.isDirect) {
      runtime.isRunning = false;
    } else if (isInErrorHandler(runtime)) {
      fail("noResume");
    } else {
      yield* end(runtime);
    }
  }

  #takeStatement(): Statement | undefined {
    const { text, isLevel2 } = this.#runtime;
    if (isLetter(text.peek())) {
      return assignment;
    }
    if (text.isAtStatementEnd) {
      return undefined;
    }
    const token = text.take();
    if (isLevel2 && DISK_TOKENS.has(token)) {
      fail("diskBasicOnly");
    }
    return this.#statements.get(token) ?? fail("syntax");
  }
}
