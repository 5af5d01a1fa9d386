// Takes a part's state into a checkpoint, or brings it back. One method of the part does both, so
// that the two cannot disagree:
//
//   carry(state: Carrier): void {
//     this.#column = state.value("column", this.#column);
//   }
//
// Values are plain data: numbers, text, arrays, typed arrays, maps, sets and objects of no class.
// Two references to one value are still that afterwards.

export interface Carried {
  carry(state: Carrier): void;
}

/** No checkpoint can be taken at this moment, or this one cannot be restored. */
export class NotCarried extends Error {}

export type CarriedState = Record<string, unknown>;

/** While restoring there is no `existing` one, and this must make it. */
export type ObjectCarrier<Value> = (state: Carrier, existing: Value | undefined) => Value;

type Container = Map<unknown, unknown> | Set<unknown> | unknown[] | Uint8Array | Float64Array;

function refill(container: Container, contents: Container): void {
  if (container instanceof Map) {
    container.clear();
    (contents as typeof container).forEach((value, key) => container.set(key, value));
  } else if (container instanceof Set) {
    container.clear();
    (contents as typeof container).forEach((value) => container.add(value));
  } else if (Array.isArray(container)) {
    container.length = 0;
    (contents as unknown[]).forEach((value) => container.push(value));
  } else {
    container.set(contents as typeof container);
  }
}

export class Carrier {
  readonly isRestoring: boolean;
  readonly #state: CarriedState;
  /** From each object to its state while saving, and the other way while restoring. */
  readonly #met: Map<unknown, unknown>;

  private constructor(state: CarriedState, isRestoring: boolean, met: Map<unknown, unknown>) {
    this.#state = state;
    this.isRestoring = isRestoring;
    this.#met = met;
  }

  /** The result shares its values with the part, so it must be copied before that goes on. */
  static save(part: Carried): CarriedState {
    const state = {};
    part.carry(new Carrier(state, false, new Map()));
    return state;
  }

  static restore(part: Carried, state: CarriedState): void {
    part.carry(new Carrier(state, true, new Map()));
  }

  /** For state that cannot be carried. The journal goes on until a better moment. */
  require(condition: boolean, obstacle: string): void {
    if (!condition) {
      throw new NotCarried(obstacle);
    }
  }

  /** Gives `value` while saving, and what was saved while restoring. */
  value<Value>(name: string, value: Value): Value {
    if (!this.isRestoring) {
      this.#state[name] = value;
    }
    this.require(Object.hasOwn(this.#state, name), `The checkpoint has no "${name}".`);
    return this.#state[name] as Value;
  }

  /** For what is needed to make an object again, which is never missing while saving. */
  given<Value>(name: string, value: Value | undefined): Value {
    return this.value(name, value) as Value;
  }

  fields<Owner>(owner: Owner, ...names: (keyof Owner & string)[]): void {
    for (const name of names) {
      owner[name] = this.value(name, owner[name]);
    }
  }

  /** For a container that others hold too, or that is read-only. */
  contents(name: string, container: Container): void {
    const contents = this.value(name, container);
    if (this.isRestoring) {
      refill(container, contents);
    }
  }

  /** For parts that are always there. */
  parts(parts: Readonly<Record<string, Carried>>): void {
    for (const [name, part] of Object.entries(parts)) {
      part.carry(this.#within(this.value(name, {})));
    }
  }

  /** For one of a few constants, such as tables of functions. */
  choice<Value>(name: string, value: Value, choices: readonly Value[]): Value {
    const place = this.value(name, choices.indexOf(value));
    this.require(place in choices, `"${name}" is none of those that can be saved.`);
    return choices[place] as Value;
  }

  /** For an object that comes and goes. One that is met twice is made once. */
  object<Value>(
    name: string,
    object: Value | undefined,
    carry: ObjectCarrier<Value>,
  ): Value | undefined {
    return this.objects(name, object === undefined ? [] : [object], carry)[0];
  }

  objects<Value>(name: string, objects: readonly Value[], carry: ObjectCarrier<Value>): Value[] {
    if (this.isRestoring) {
      const states = this.value<CarriedState[]>(name, []);
      return states.map((state) => this.#once(state, () => carry(this.#within(state), undefined)));
    }
    const saveOne = (object: Value): CarriedState => {
      const state = {};
      carry(this.#within(state), object);
      return state;
    };
    const states = objects.map((object) => this.#once(object, () => saveOne(object)));
    this.value(name, states);
    return [...objects];
  }

  /** For a map from plain data to such objects. */
  objectsIn<Key, Value>(name: string, map: Map<Key, Value>, carry: ObjectCarrier<Value>): void {
    const keys = this.value(`${name} keys`, [...map.keys()]);
    const objects = this.objects(name, [...map.values()], carry);
    if (this.isRestoring) {
      refill(map, new Map(keys.map((key, index) => [key, objects[index]])));
    }
  }

  #within(state: CarriedState): Carrier {
    return new Carrier(state, this.isRestoring, this.#met);
  }

  #once<Result>(key: unknown, make: () => Result): Result {
    if (!this.#met.has(key)) {
      this.#met.set(key, make());
    }
    return this.#met.get(key) as Result;
  }
}
