// The loops, subroutines and user functions that are under way.
import type { Carrier } from "../../../board/carrier.ts";
import { fail } from "../errors.ts";

/** What a frame is reckoned to take of the workspace. */
const FRAME_BYTES = 16;

export interface LoopFrame {
  readonly kind: "loop";
  readonly variable: number;
  readonly limit: number;
  readonly increment: number;
  readonly bodyStep: number;
}

export interface SubroutineFrame {
  readonly kind: "subroutine";
  readonly returnStep: number;
}

export interface FunctionFrame {
  readonly kind: "function";
  readonly returnStep: number;
  readonly isString: boolean;
  readonly savedParameters: readonly (readonly [variable: number, value: number])[];
  readonly callerTemporaries: unknown[];
  readonly resultSlot: number;
}

type Frame = LoopFrame | SubroutineFrame | FunctionFrame;

export class ControlStack {
  readonly #frames: Frame[] = [];
  readonly #requireRoom: (bytes: number) => void;

  constructor(requireRoom: (bytes: number) => void) {
    this.#requireRoom = requireRoom;
  }

  get depth(): number {
    return this.#frames.length;
  }

  get bytes(): number {
    return this.#frames.length * FRAME_BYTES;
  }

  cutTo(depth: number): void {
    this.#frames.splice(depth);
  }

  push(frame: Frame): void {
    this.#requireRoom(FRAME_BYTES);
    this.#frames.push(frame);
  }

  /** From the outermost loop: its variable, negated if it counts down. */
  loopPositions(numbers: Float64Array): number[] {
    return this.#frames
      .filter((frame) => frame.kind === "loop")
      .map(({ variable, increment }) => (numbers[variable] ?? 0) * Math.sign(increment));
  }

  innermostLoop(): LoopFrame {
    const frame = this.#frames[this.#frames.length - 1];
    return frame?.kind === "loop" ? frame : fail("CONTROL STACK");
  }

  leaveLoop(): void {
    this.innermostLoop();
    this.#frames.pop();
  }

  leaveSubroutine(): SubroutineFrame {
    const frame = this.#popPastLoops();
    return frame?.kind === "subroutine" ? frame : fail("CONTROL STACK");
  }

  leaveFunction(): FunctionFrame {
    const frame = this.#popPastLoops();
    return frame?.kind === "function" ? frame : fail("CONTROL STACK");
  }

  carry(state: Carrier): void {
    state.contents("frames", this.#frames);
  }

  #popPastLoops(): Frame | undefined {
    let frame = this.#frames.pop();
    while (frame?.kind === "loop") {
      frame = this.#frames.pop();
    }
    return frame;
  }
}
