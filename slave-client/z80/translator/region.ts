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
    const sections = divide(steps, findEntries(steps, this.starts));
    return { sections, headroom: findHeadroom(steps) };
  }
}

/** Steps in order of address, which can only be entered at the first. */
export type Section = readonly [Step, ...Step[]];

export interface Plan {
  /** In order of address. Two steps may overlap, as when a jump leads into an operand. */
  readonly sections: readonly Section[];
  /** The most T-states that can pass before an instruction starts, with no jump backwards. */
  readonly headroom: number;
}

export function entriesOf({ sections }: Plan): number[] {
  return sections.map(([first]) => first.address);
}

/** The addresses that something other than a step's own jump may lead to. */
function findEntries(steps: readonly Step[], starts: ReadonlySet<number>): Set<number> {
  const targets = new Set(steps.map(({ target }) => target));
  const entries = steps.filter(({ address }, index) => {
    const previous = steps[index - 1];
    if (previous?.next !== address || isCall(previous)) {
      return true;
    }
    // The far side of a condition is a start too, but nothing else leads there.
    const isExplained = targets.has(address) || previous.jumps === "sometimes";
    return !isExplained && (starts.has(address) || previous.jumps === "always");
  });
  return new Set(entries.map(({ address }) => address));
}

function isCall({ jumps, address, target, instruction }: Step): boolean {
  const stores = contains(instruction.effect, ({ kind }) => kind === "store");
  return stores && jumps !== "never" && target !== address;
}

/** A jump backwards, or past an entry, makes its target an entry too. */
function divide(steps: readonly Step[], entries: Set<number | undefined>): Section[] {
  for (const { address, target } of steps) {
    if (target !== undefined && target <= address) {
      entries.add(target);
    }
  }
  const sections: [Step, ...Step[]][] = [];
  let targets: (number | undefined)[] = [];
  for (const step of steps) {
    if (entries.has(step.address)) {
      sections.push([step]);
      targets.forEach((target) => entries.add(target));
      targets = [];
    } else {
      sections.at(-1)!.push(step);
      targets = targets.filter((target) => target !== step.address);
    }
    targets.push(step.target, step.jumps === "always" ? undefined : step.next);
  }
  return sections;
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
