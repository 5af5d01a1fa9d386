// READY: program lines, commands and direct statements.
import { tokenise } from "#disk-store/formats/bazic/line-text";
import { MAX_TEXT_LENGTH, type ProgramLine } from "#disk-store/formats/bazic/program-file";
import { listLine, parseNumberedLine } from "#disk-store/formats/bazic/program-text";
import { KEYWORDS, MAX_LINE_NUMBER, TOKENS } from "#disk-store/formats/bazic/tokens";
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import { COMMANDS, DEFAULT_NUMBERING, numbersIn } from "./commands.ts";
import { compileDirect, compileProgram } from "./compiler.ts";
import { fail } from "./errors.ts";
import { asBazicError, execute, keepExecuting } from "./execution.ts";
import { Rest, type Host } from "./host.ts";
import type { Code } from "./runtime/code.ts";
import type { Device } from "./runtime/devices.ts";
import { Runtime } from "./runtime/runtime.ts";

/** The parts of a command line, between backslashes that are not in quotes. */
const HANDED_OVER_LINE = /(?:"[^"]*"?|[^\\"])+/g;
const BARE_FILE_NAME = /^[^\s,="(!]+(,\d)?$/;

export class Interpreter {
  readonly runtime: Runtime;
  readonly #console: Device;
  /** A program line is taken in silence; everything else is followed by READY. */
  #isReadyDue = true;
  /** The parts of the MicroDoZ command line that are still to be obeyed. */
  #handedOver: string[] = [];
  /** The code that a direct statement is running in. */
  #directCode: Code | undefined;

  constructor(host: Host, digits: number) {
    this.runtime = new Runtime(host, digits, compileProgram);
    this.#console = this.runtime.device();
  }

  /** Never returns: BYE leaves by a jump. `firstInput` is the rest of the MicroDoZ command line. */
  *converse(firstInput: string): Task<void> {
    this.#isReadyDue = true;
    this.#handedOver = [...(firstInput.match(HANDED_OVER_LINE) ?? [])];
    this.#directCode = undefined;
    yield* this.#reportingErrors(this.#takeHandOver());
    yield* this.takeLines();
  }

  /** From a checkpoint that was taken while a program ran. */
  *goOnRunning(): Task<void> {
    yield* this.#reportingErrors(this.#finishRun());
    yield* this.takeLines();
  }

  *takeLines(): Task<void> {
    this.#handedOver = [];
    for (;;) {
      yield* this.runtime.host.offerRest(Rest.ready);
      if (this.#isReadyDue) {
        yield* this.#showReady();
      }
      yield* this.#reportingErrors(this.#takeTypedLine());
    }
  }

  carry(state: Carrier): void {
    const isDirect = this.#directCode !== undefined && this.#directCode === this.runtime.code;
    state.require(!isDirect, "A direct statement is running.");
    this.#isReadyDue = state.value("isReadyDue", this.#isReadyDue);
    this.#handedOver = state.value("handedOver", this.#handedOver);
    state.parts({ runtime: this.runtime });
  }

  *#finishRun(): Task<void> {
    yield* keepExecuting(this.runtime);
    yield* this.#takeHandOver();
  }

  *#takeHandOver(): Task<void> {
    for (let part = this.#handedOver.shift(); part; part = this.#handedOver.shift()) {
      const name = part.trim().toUpperCase();
      const isName = BARE_FILE_NAME.test(name) && !TOKENS.has(name);
      yield* isName ? this.#startProgram(name) : this.#obey(part);
    }
    this.#isReadyDue = true;
  }

  /** A turnkey is not on the screen, so a failure names the program. */
  *#startProgram(name: string): Task<void> {
    try {
      yield* this.runtime.chain(name);
    } catch (error) {
      const cause = asBazicError(error);
      yield* this.#console.printLine(`CANNOT START ${name}`);
      throw cause;
    }
    yield* execute(this.runtime);
  }

  *#showReady(): Task<void> {
    const { channels, host } = this.runtime;
    yield* this.#reportingErrors(channels.settle());
    // Nobody is kept waiting by a stopped program, which therefore cannot go on where it was.
    if (channels.hasLocks) {
      channels.releaseLocks();
      this.runtime.continuation = undefined;
    }
    yield* this.#console.finishLine();
    yield* host.console.releasePrinters();
    yield* this.#console.printLine("READY");
    this.#isReadyDue = false;
  }

  *#reportingErrors(task: Task<void>): Task<void> {
    try {
      yield* task;
    } catch (error) {
      const { report } = asBazicError(error);
      yield* this.#console.finishLine();
      yield* this.#console.printLine(report);
      this.#isReadyDue = true;
    }
  }

  *#readLine(): Task<string | undefined> {
    const line = yield* this.#console.readLine(true);
    yield* this.#console.printLine();
    return line;
  }

  *#takeTypedLine(): Task<void> {
    const line = yield* this.#readLine();
    this.#isReadyDue = line === undefined;
    yield* this.#obey(line ?? "");
  }

  *#obey(typed: string): Task<void> {
    const numbered = parseNumberedLine(typed);
    if (numbered) {
      return this.#store(numbered);
    }
    const line = typed.trim();
    if (line === "") {
      return;
    }
    // As under every servant, it leads back to the menu.
    if (line.toUpperCase() === "EXIT") {
      yield* this.runtime.channels.closeAll();
      return yield* this.runtime.host.reboot();
    }
    const text = tokenise(line);
    const keyword = KEYWORDS.get(text.charAt(0)) ?? "";
    const rest = line.slice(keyword.length).trim();
    if (keyword === "EDIT") {
      return this.#edit(rest);
    }
    this.#isReadyDue = true;
    const command = COMMANDS.get(keyword);
    if (command) {
      yield* command(this.runtime, rest);
    } else {
      yield* keyword === "AUTO" ? this.#numberLines(rest) : this.#runDirect(text);
    }
  }

  #store(line: ProgramLine): void {
    if (line.number > MAX_LINE_NUMBER) {
      fail("LINE NUMBER");
    }
    if (line.text.length > MAX_TEXT_LENGTH) {
      fail("LENGTH");
    }
    const { lines } = this.runtime;
    this.runtime.replaceProgram([
      ...lines.filter(({ number }) => number < line.number),
      ...(line.text === "" ? [] : [line]),
      ...lines.filter(({ number }) => number > line.number),
    ]);
  }

  #edit(text: string): void {
    const [wanted = fail("ARG")] = numbersIn(text, 1);
    const line = this.runtime.lines.find(({ number }) => number === wanted);
    this.#console.template = listLine(line ?? fail("LINE NUMBER"));
  }

  *#numberLines(text: string): Task<void> {
    const [first = DEFAULT_NUMBERING, step = DEFAULT_NUMBERING] = numbersIn(text, 2);
    if (step === 0) {
      fail("ARG");
    }
    for (let number = first; number <= MAX_LINE_NUMBER; number += step) {
      yield* this.#console.print(String(number));
      const typed = yield* this.#readLine();
      if (!typed?.trim()) {
        return;
      }
      this.#store({ number, text: tokenise(typed) });
    }
  }

  /** A stopped program is left as it was, so that CONT still works. */
  *#runDirect(text: string): Task<void> {
    const { runtime } = this;
    const { code, trap } = runtime;
    const { depth } = runtime.stack;
    runtime.nextStep = compileDirect(runtime, text);
    runtime.temporaries = [];
    runtime.trap = undefined;
    this.#directCode = code;
    try {
      yield* execute(runtime);
    } finally {
      this.#directCode = undefined;
      if (runtime.code === code) {
        runtime.stack.cutTo(depth);
        runtime.trap = trap;
      }
    }
  }
}
