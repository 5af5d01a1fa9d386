// What MicroDoZ remembers from one boot to the next reset.
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import type { Machine } from "../../board/machine.ts";
import type { Executive, Servant } from "../../executive/executive.ts";
import { CommandBuffer } from "./command-buffer.ts";
import { Console } from "./console.ts";
import { invalid } from "./errors.ts";
import { Files } from "./files.ts";
import { LineEditor } from "./line-editor.ts";
import { MAX_COMMAND_LENGTH, RESIDENT_ENTRY } from "./memory-map.ts";

export type BuiltInProgram = (doz: MicroDoz) => Task<void>;

export class MicroDoz {
  readonly executive: Executive;
  readonly machine: Machine;
  readonly console: Console;
  readonly files: Files;
  readonly commandBuffer: CommandBuffer;
  readonly editor = new LineEditor();
  /** What the resident entry is to run. */
  residentProgram: BuiltInProgram | undefined;

  constructor(executive: Executive) {
    this.executive = executive;
    this.machine = executive.machine;
    this.console = new Console(executive.machine);
    this.files = new Files(executive);
    this.commandBuffer = new CommandBuffer(executive.machine.memory);
  }

  /**
   * Runs a program from MicroDoZ's own trap, so that it needs none of the user's memory. When it
   * ends, the rest of the line is run; when it is refused, the user is told why.
   */
  runResident(program: BuiltInProgram): never {
    this.residentProgram = program;
    return this.machine.jump(RESIDENT_ENTRY);
  }

  /** For MicroDoZ, or a language that uses its drives. */
  servantNamed(name: string): Servant {
    const { files } = this;
    return {
      name,
      currentDrive: () => ({ logicalDrive: files.defaultDrive, label: String(files.defaultDrive) }),
    };
  }

  /** Prompts for a line. Undefined if it is cancelled with Control-C. */
  *readLine(prompt: string): Task<string | undefined> {
    yield* this.console.print(prompt);
    const { text, end } = yield* this.editor.read(this.console, { maxLength: MAX_COMMAND_LENGTH });
    yield* this.console.printLine();
    if (end === "too-long") {
      throw invalid(`A line has at most ${MAX_COMMAND_LENGTH} characters`);
    }
    return end === "cancel" ? undefined : text;
  }

  /** A refusal unless the user agrees. */
  *confirm(question: string): Task<void> {
    if (!(yield* this.agrees(question))) {
      throw invalid("Nothing was changed");
    }
  }

  *agrees(question: string): Task<boolean> {
    return /^Y(ES)?$/i.test(yield* this.ask(`${question} (Y/N)? `));
  }

  /** A refusal if the user cancels. */
  *ask(prompt: string): Task<string> {
    const answer = yield* this.readLine(prompt);
    if (answer === undefined) {
      throw invalid("Stopped");
    }
    return answer.trim();
  }

  carry(state: Carrier): void {
    state.require(this.residentProgram === undefined, "A program is about to start.");
    state.parts({ console: this.console, files: this.files, commandBuffer: this.commandBuffer });
    state.fields(this.editor, "oldLine");
    this.executive.carryServant(state, this.servantNamed("MicroDoZ"));
  }
}

const instances = new WeakMap<Executive, MicroDoz>();

/** The one MicroDoZ of that boot, which every program under it shares. */
export function microdozOf(executive: Executive): MicroDoz {
  const doz = instances.get(executive) ?? new MicroDoz(executive);
  instances.set(executive, doz);
  return doz;
}
