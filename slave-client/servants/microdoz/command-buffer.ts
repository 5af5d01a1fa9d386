// The common command buffer at 0080H (MicroDoZ manual §3, §3.5.1). When a program starts, it holds
// the line from that program's command on:
//
//   COPYFILE,5 A B\LI 2<CR>
//             ^   ^ call 30
//             HL
import { bytesOf } from "#protocol";
import type { Carrier } from "../../board/carrier.ts";
import type { Memory } from "../../z80/index.ts";
import { invalid } from "./errors.ts";
import { COMMAND_BUFFER, MAX_COMMAND_LENGTH } from "./memory-map.ts";
import { textAt } from "./text.ts";

const SEPARATOR = /[\\:]/;

export interface Split {
  readonly command: string;
  /** What follows the first separator. */
  readonly rest: string;
}

export function splitCommand(line: string): Split {
  const end = line.search(SEPARATOR);
  return end < 0
    ? { command: line, rest: "" }
    : { command: line.slice(0, end), rest: line.slice(end + 1) };
}

export class CommandBuffer {
  /** What followed the running program's name and drive in its own command, as it was typed. */
  arguments = "";

  readonly #memory: Memory;
  #rest = "";
  #argumentsAddress = COMMAND_BUFFER;

  constructor(memory: Memory) {
    this.#memory = memory;
  }

  get text(): string {
    return textAt(this.#memory, COMMAND_BUFFER, MAX_COMMAND_LENGTH);
  }

  /** Puts a program's line in the buffer, and returns the address of its `tail` of arguments. */
  handOver({ command, rest }: Split, tail: string): number {
    const line = rest === "" ? command : `${command}\\${rest}`;
    if (line.length > MAX_COMMAND_LENGTH) {
      throw invalid(`A line has at most ${MAX_COMMAND_LENGTH} characters`);
    }
    this.#memory.write(COMMAND_BUFFER, bytesOf(`${line}\r`));
    this.arguments = tail.trim();
    this.#rest = rest;
    this.#argumentsAddress = COMMAND_BUFFER + command.length - tail.length;
    return this.#argumentsAddress;
  }

  /** The commands after the program's own. MicroDoZ runs them afterwards unless they are taken. */
  takeRest(): string {
    const rest = this.#rest;
    this.#rest = "";
    return rest;
  }

  /** Takes only the first of them, as OLAY1 takes its file's name. */
  takeNextCommand(): string {
    const { command, rest } = splitCommand(this.#rest);
    this.#rest = rest;
    return command.trim();
  }

  /** Call 30. A program that asks has taken charge of the rest of the line. */
  takeNextSeparator(): number {
    this.takeRest();
    const room = COMMAND_BUFFER + MAX_COMMAND_LENGTH - this.#argumentsAddress;
    const { command } = splitCommand(textAt(this.#memory, this.#argumentsAddress, room));
    return this.#argumentsAddress + command.length;
  }

  carry(state: Carrier): void {
    state.fields(this, "arguments");
    this.#rest = state.value("rest", this.#rest);
    this.#argumentsAddress = state.value("argumentsAddress", this.#argumentsAddress);
  }
}
