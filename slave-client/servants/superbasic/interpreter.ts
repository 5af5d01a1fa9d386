// The READY loop: one visit to BASIC, from the DOS command that starts it until it is left.
import { parseLine, tokenise } from "#disk-store/formats/superbasic/line-text";
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import { Key } from "../trs80/index.ts";
import { BasicError, fail, Interruption } from "./errors.ts";
import { Execution } from "./execution.ts";
import type { Sequel, Toolkit, Tools } from "./hooks.ts";
import { Rest, type Host } from "./host.ts";
import { Address, DIRECT_LINE } from "./memory/pointers.ts";
import { Runtime } from "./runtime.ts";
import { isIntact, layOutMemory, parseStartOptions, programLeftInMemory } from "./start-up.ts";
import { report } from "./statements/control.ts";
import { enterLine, listLines } from "./statements/editing.ts";
import { startLine, writeLine } from "./terminal/outputs.ts";
import { Char } from "./text-cursor.ts";
import { MAX_STRING_LENGTH } from "./values.ts";

/** The end of a line, and the link that says that no other follows. */
const END_OF_PROGRAM = [0, 0, 0];

export class Interpreter {
  readonly runtime: Runtime;
  readonly #tools: Tools;
  readonly #execution: Execution;
  /** What the prompt is doing, or did last. */
  #sequel: Sequel = "ready";

  constructor(host: Host, toolkit?: Toolkit) {
    this.runtime = new Runtime(host);
    this.#tools = toolkit?.(this.runtime) ?? {};
    this.#execution = new Execution(this.runtime, this.#tools);
  }

  /** `commandTail` is what followed BASIC in the DOS command. */
  *converse(commandTail: string): Task<void> {
    const { runtime } = this;
    let sequel: Sequel;
    try {
      sequel = yield* this.#start(commandTail.trim());
    } catch (error) {
      if (!(error instanceof BasicError)) {
        throw error;
      }
      return yield* writeLine(runtime.screen, error.message);
    }
    yield* this.#keepConversing(this.#follow(sequel));
  }

  /** From a checkpoint that was taken at that place. */
  goOnFrom(place: keyof typeof Rest): Task<void> {
    const isRunning = place === "running";
    return this.#keepConversing(
      isRunning ? this.#finishRun(this.#execution.keepRunning()) : this.#follow(this.#sequel),
    );
  }

  carry(state: Carrier): void {
    this.#sequel = state.value("sequel", this.#sequel);
    state.parts({ runtime: this.runtime });
    this.#tools.carry?.(state);
  }

  *#keepConversing(firstStep: Task<Sequel>): Task<void> {
    const { runtime } = this;
    let step = firstStep;
    while (!runtime.isLeaving) {
      try {
        step = this.#follow(yield* step);
      } catch (error) {
        if (!(error instanceof BasicError || error instanceof Interruption)) {
          throw error;
        }
        step = this.#explain(error);
      }
    }
    runtime.pointers.currentLine = DIRECT_LINE;
    yield* startLine(runtime.screen);
  }

  *#start(commandTail: string): Task<Sequel> {
    const { runtime } = this;
    if (commandTail === "*") {
      return yield* this.#recover();
    }
    const captures = commandTail === "!" || commandTail === "#";
    const options = parseStartOptions(captures ? "" : commandTail);
    if (captures) {
      const protectedFrom = isIntact(runtime) ? runtime.pointers.top + 1 : options.protectedFrom;
      layOutMemory(runtime, { ...options, protectedFrom }, programLeftInMemory(runtime));
    } else {
      layOutMemory(runtime, options);
    }
    if (options.command) {
      return { line: options.command };
    }
    const { stack, free } = runtime.pointers;
    yield* writeLine(runtime.screen, `SUPERBASIC, ${stack - free} bytes free`);
    return "ready";
  }

  *#recover(): Task<Sequel> {
    const { runtime } = this;
    const { host, pointers, screen } = runtime;
    if (!isIntact(runtime)) {
      fail("cannotContinue", "There is no BASIC program to recover");
    }
    host.setStack(pointers.stack);
    // After a reset in mid-run, the statement that was under way is done again.
    if (!runtime.isDirect) {
      runtime.text.address = pointers.statement;
      runtime.suspend();
    }
    yield* screen.write("Continue? ");
    const { text: answer } = yield* host.keyboard.readLine();
    return /^ *Y/i.test(answer) ? { line: "CONT" } : "ready";
  }

  *#follow(sequel: Sequel): Task<Sequel> {
    const { screen, printer, pointers, host } = this.runtime;
    this.#sequel = sequel;
    yield* host.offerRest?.(Rest.prompt) ?? [];
    pointers.currentLine = DIRECT_LINE;
    if (typeof sequel === "object") {
      return yield* this.#obey(sequel.line);
    }
    yield* startLine(screen);
    if (sequel === "ready") {
      yield* startLine(printer);
      host.endPrinting();
      yield* writeLine(screen, "READY");
    }
    return yield* this.#prompt();
  }

  *#prompt(): Task<Sequel> {
    const { host, screen } = this.runtime;
    const { firstKeys } = this.#tools;
    yield* screen.write(">");
    const { text, lastKey } = yield* host.keyboard.readLine({
      *endsAtOnce(key) {
        return !host.keyboard.isScripted && (firstKeys?.has(key) ?? false);
      },
    });
    const shortcut = text === "" ? firstKeys?.get(lastKey) : undefined;
    if (shortcut) {
      return yield* shortcut();
    }
    return lastKey === Key.break || text.trim() === "" ? "prompt" : { line: text };
  }

  *#obey(typed: string): Task<Sequel> {
    const { runtime } = this;
    for (const command of this.#tools.directCommands ?? []) {
      const match = command.pattern.exec(typed);
      if (match) {
        return yield* command.run(match);
      }
    }
    const line = parseLine(typed, runtime.host.edition);
    if (!line) {
      return yield* this.#runDirect(typed);
    }
    // MULTIDOS manual, "Single keystroke commands": a number alone lists its line.
    if (line.body.length === 0) {
      const found = runtime.program.lines().find(({ number }) => number === line.number);
      yield* listLines(runtime, [found ?? fail("undefinedLine")]);
    } else {
      yield* enterLine(runtime, line);
    }
    return "prompt";
  }

  *#runDirect(typed: string): Task<Sequel> {
    const { memory, text, host } = this.runtime;
    const body = tokenise(typed.slice(0, MAX_STRING_LENGTH), host.edition);
    memory.write(Address.directStatement, [Char.colon, ...body, ...END_OF_PROGRAM]);
    text.address = Address.directStatement;
    return yield* this.#finishRun(this.#execution.run());
  }

  *#finishRun(run: Task<void>): Task<Sequel> {
    try {
      yield* run;
      return "ready";
    } finally {
      this.#eraseIfExecuteOnly();
    }
  }

  /** Its bytes go too, or RENUMBER would recover them. */
  #eraseIfExecuteOnly(): void {
    const { runtime } = this;
    const { programStart, variables } = runtime.pointers;
    if (runtime.isExecuteOnly) {
      runtime.isExecuteOnly = false;
      runtime.memory.fill(programStart, variables - programStart, 0);
      runtime.program.store([]);
      runtime.clearVariables();
    }
  }

  *#explain(error: BasicError | Interruption): Task<Sequel> {
    const { runtime } = this;
    if (!(error instanceof BasicError)) {
      return "ready";
    }
    runtime.pointers.errorLine = runtime.pointers.currentLine;
    if (!runtime.isDirect) {
      runtime.pointers.dotLine = runtime.pointers.currentLine;
    }
    yield* report(runtime, runtime.isLevel2 ? error.shortMessage : error.message);
    runtime.pointers.currentLine = DIRECT_LINE;
    return this.#tools.afterError ? yield* this.#tools.afterError(error) : "ready";
  }
}
