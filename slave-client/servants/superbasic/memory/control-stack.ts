// The loops and subroutines under way, on the Z80's stack.
//
//   GOSUB  its token  line (2)  text address (2)
//   FOR    its token  line (2)  text address (2)  variable (2)  type (2)  step (4)  limit (4)
import { Token } from "#disk-store/formats/superbasic/tokens";
import { decodeSingle, encodeSingle } from "../floats/single.ts";
import type { Host, HostMemory } from "../host.ts";
import type { Type } from "../values.ts";
import { needRoom, type Pointers } from "./pointers.ts";
import type { Place } from "./variables.ts";

/** A place in the program. */
export interface Position {
  readonly line: number;
  readonly address: number;
}

export interface Loop {
  readonly body: Position;
  readonly variable: Place;
  readonly step: number;
  readonly limit: number;
}

const Offset = { line: 1, address: 3, variable: 5, type: 7, step: 9, limit: 13 } as const;
const GOSUB_SIZE = 5;
const FOR_SIZE = 17;

export class ControlStack {
  readonly #host: Host;
  readonly #memory: HostMemory;
  readonly #pointers: Pointers;

  constructor(host: Host, pointers: Pointers) {
    this.#host = host;
    this.#memory = host.memory;
    this.#pointers = pointers;
  }

  clear(): void {
    this.#moveTo(this.#pointers.stackTop);
  }

  pushReturn(position: Position): void {
    this.#push(Token.GOSUB, GOSUB_SIZE, position);
  }

  /** Loops that the subroutine left unfinished go with it. */
  popReturn(): Position | undefined {
    let frame = this.#pointers.stack;
    while (this.#holds(frame, Token.FOR)) {
      frame += FOR_SIZE;
    }
    if (!this.#holds(frame, Token.GOSUB)) {
      return undefined;
    }
    const position = this.#positionAt(frame);
    this.#moveTo(frame + GOSUB_SIZE);
    return position;
  }

  pushLoop({ body, variable, step, limit }: Loop): void {
    const frame = this.#push(Token.FOR, FOR_SIZE, body);
    this.#memory.writeWord(frame + Offset.variable, variable.address);
    this.#memory.writeWord(frame + Offset.type, variable.type);
    this.#memory.write(frame + Offset.step, encodeSingle(step));
    this.#memory.write(frame + Offset.limit, encodeSingle(limit));
  }

  /** This subroutine's loop on a variable, or its innermost. Loops within that one are dropped. */
  unwindToLoop(variable?: number): Loop | undefined {
    const memory = this.#memory;
    for (let frame = this.#pointers.stack; this.#holds(frame, Token.FOR); frame += FOR_SIZE) {
      const address = memory.readWord(frame + Offset.variable);
      if (variable === undefined || variable === address) {
        this.#moveTo(frame);
        return this.#loopAt(frame);
      }
    }
    return undefined;
  }

  /** Every open loop, from the outermost. */
  loops(): Loop[] {
    const loops: Loop[] = [];
    for (let frame = this.#pointers.stack; frame < this.#pointers.stackTop;) {
      const isLoop = this.#holds(frame, Token.FOR);
      if (isLoop) {
        loops.unshift(this.#loopAt(frame));
      }
      frame += isLoop ? FOR_SIZE : GOSUB_SIZE;
    }
    return loops;
  }

  /** Drops the loop that `unwindToLoop` has found. */
  popLoop(): void {
    this.#moveTo(this.#pointers.stack + FOR_SIZE);
  }

  #holds(frame: number, token: number): boolean {
    return frame < this.#pointers.stackTop && this.#memory.readByte(frame) === token;
  }

  #loopAt(frame: number): Loop {
    const memory = this.#memory;
    return {
      body: this.#positionAt(frame),
      variable: {
        address: memory.readWord(frame + Offset.variable),
        type: memory.readByte(frame + Offset.type) as Type,
      },
      step: decodeSingle(memory.bytes, frame + Offset.step),
      limit: decodeSingle(memory.bytes, frame + Offset.limit),
    };
  }

  #positionAt(frame: number): Position {
    return {
      line: this.#memory.readWord(frame + Offset.line),
      address: this.#memory.readWord(frame + Offset.address),
    };
  }

  #push(token: number, size: number, { line, address }: Position): number {
    needRoom(this.#pointers, size);
    const frame = this.#pointers.stack - size;
    this.#moveTo(frame);
    this.#memory.writeByte(frame, token);
    this.#memory.writeWord(frame + Offset.line, line);
    this.#memory.writeWord(frame + Offset.address, address);
    return frame;
  }

  #moveTo(address: number): void {
    this.#pointers.stack = address;
    this.#host.setStack(address);
  }
}
