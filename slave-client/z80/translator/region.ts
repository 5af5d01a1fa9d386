// The code that is translated together: blocks that run from a hot address to the next jump.
import { contains, WORD } from "../description/language.ts";
import type { Engine } from "../wasm/engine.ts";
import { Mark } from "../wasm/layout.ts";
import { addressesOf, endsBlock, isTranslatable, readStep } from "./step.ts";
import type { Step } from "./step.ts";

/** Ends a block in memory that has no jump in it. */
const LONGEST_BLOCK = 200;

export class Region {
  readonly starts = new Set<number>();
  readonly #steps = new Map<number, Step>();
  readonly #engine: Engine;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** In instructions. */
  get size(): number {
    return this.#steps.size;
  }

  addBlock(start: number, longest = LONGEST_BLOCK): void {
    const { addressSpace, marks } = this.#engine;
    const memory = { readByte: (address: number) => addressSpace[address & WORD]! };
    this.starts.add(start);
    let address = start;
    for (let count = 0; count < longest && !this.#steps.has(address); count++) {
      const step = readStep(memory, address);
      if (addressesOf(step).some((each) => marks[each] === Mark.rewritten)) {
        return;
      }
      if (isTranslatable(step)) {
        this.#steps.set(address, step);
      }
      if (endsBlock(step)) {
        return;
      }
      address = step.next;
    }
  }

  addresses(): number[] {
    return [...this.#steps.values()].flatMap(addressesOf);
  }

  plan(): Plan {
    const steps = [...this.#steps.values()].sort((one, other) => one.address - other.address);
    return { steps, labels: findLabels(steps, this.starts), headroom: findHeadroom(steps) };
  }
}

export interface Plan {
  /** In order of address. Two may overlap, as when a jump leads into an operand. */
  readonly steps: readonly Step[];
  /** The addresses that can be jumped to, numbered in order. */
  readonly labels: ReadonlyMap<number, number>;
  /** The most T-states that can pass before an instruction starts, with no jump backwards. */
  readonly headroom: number;
}

export function runsInto(step: Step | undefined, following: Step | undefined): boolean {
  return step !== undefined && step.jumps !== "always" && step.next === following?.address;
}

function findLabels(steps: readonly Step[], starts: ReadonlySet<number>): Map<number, number> {
  const targets = new Set<number | undefined>();
  steps.forEach((step, index) => {
    targets.add(step.target);
    const stores = contains(step.instruction.effect, ({ kind }) => kind === "store");
    const isCall = stores && step.jumps !== "never" && step.target !== step.address;
    // The far side of a condition is a start too, but needs no label, which would slow its loop.
    const isJumpedPast = step.jumps === "never" && starts.has(step.next);
    if (isCall || isJumpedPast || !runsInto(step, steps[index + 1])) {
      targets.add(step.next);
    }
  });
  const labelled = steps.filter(
    (step, index) => targets.has(step.address) || !runsInto(steps[index - 1], step),
  );
  return new Map(labelled.map(({ address }, label) => [address, label]));
}

function findHeadroom(steps: readonly Step[]): number {
  // Going from the last step to the first, only those further on are in here.
  const headroomAt = new Map<number | undefined, number>();
  for (const { address, jumps, next, target, mostTStates } of steps.toReversed()) {
    const successors = jumps === "always" ? [target] : [target, next];
    const onward = successors.map((each) => mostTStates + (headroomAt.get(each) ?? -Infinity));
    headroomAt.set(address, Math.max(0, ...onward));
  }
  return Math.max(0, ...headroomAt.values());
}
