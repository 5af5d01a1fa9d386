// How a run of CP/M commands ends, and what of it is shown, for a script or a Makefile.
import type { CommandEvent } from "../../executive/command-events.ts";

/** As timeout(1) has it. */
export const TIMED_OUT = 124;
const FAILED = 1;

export interface ScriptOptions {
  /** The first command that fails ends the run. */
  readonly strict?: boolean;
  /** Prompts and commands are not shown. */
  readonly quiet?: boolean;
  /** In seconds. */
  readonly timeout?: number;
}

/** CP/M 3 counts FF00H as a failure, and C programs count 1 as one. */
function exitStatusOf(returnCode: number): number {
  return returnCode === 0 ? 0 : returnCode & 0xff || FAILED;
}

export class ScriptRules {
  /** That of the latest command. */
  exitStatus = 0;

  readonly #options: ScriptOptions;
  readonly #stop: (status: number, reason: string) => void;
  readonly #warn: (message: string) => void;
  readonly #timer: NodeJS.Timeout | undefined;
  #isAtPrompt = true;
  #hasRunCommand = false;
  /** The board runs on to the end of its slice. */
  #isStopped = false;

  constructor(
    options: ScriptOptions,
    end: (status: number) => void,
    warn: (message: string) => void,
  ) {
    this.#options = options;
    this.#warn = warn;
    this.#stop = (status, reason) => {
      this.#isStopped = true;
      warn(reason);
      end(status);
    };
    const { timeout } = options;
    if (timeout !== undefined) {
      const stop = (): void => this.#stop(TIMED_OUT, `It was still running after ${timeout} s.`);
      this.#timer = setTimeout(stop, timeout * 1000).unref();
    }
  }

  get hidesOutput(): boolean {
    return this.#isStopped || (this.#options.quiet === true && this.#isAtPrompt);
  }

  /** Whether a run under any of these options is back at the prompt, where nobody is there to type. */
  get isOver(): boolean {
    const { strict, quiet, timeout } = this.#options;
    const isForScript = strict === true || quiet === true || timeout !== undefined;
    return isForScript && this.#hasRunCommand && this.#isAtPrompt;
  }

  hear(event: CommandEvent): void {
    const { strict, quiet } = this.#options;
    if (this.#isStopped) {
      return;
    }
    switch (event.type) {
      case "prompt":
        this.#isAtPrompt = true;
        if (strict && this.exitStatus !== 0) {
          this.#stop(this.exitStatus, `The program ended with status ${this.exitStatus}.`);
        }
        break;
      case "started":
        this.#isAtPrompt = false;
        this.#hasRunCommand = true;
        this.exitStatus = 0;
        break;
      case "return-code":
        this.exitStatus = exitStatusOf(event.code);
        break;
      case "failed":
        this.#hasRunCommand = true;
        if (strict) {
          this.#stop(FAILED, event.message);
        } else if (quiet && this.#isAtPrompt) {
          this.#warn(event.message);
        }
        break;
    }
  }

  close(): void {
    clearTimeout(this.#timer);
  }
}
