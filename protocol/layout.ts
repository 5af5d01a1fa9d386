// Byte layouts, declared once and used by master and slave alike.
// Positions count from 1, as the manuals' tables do. Words are little-endian.

export interface Field<Value> {
  get(bytes: Uint8Array): Value;
  set(bytes: Uint8Array, value: Value): void;
}

function unsigned(position: number, length: number): Field<number> {
  const start = position - 1;
  return {
    get(bytes) {
      let value = 0;
      for (let index = length - 1; index >= 0; index--) {
        value = value * 256 + (bytes[start + index] ?? 0);
      }
      return value;
    },
    set(bytes, value) {
      for (let index = 0; index < length; index++) {
        bytes[start + index] = value >>> (8 * index);
      }
    },
  };
}

export function byte(position: number): Field<number> {
  return unsigned(position, 1);
}

export function word(position: number): Field<number> {
  return unsigned(position, 2);
}

export function doubleWord(position: number): Field<number> {
  return unsigned(position, 4);
}

/** A word that holds 65536 minus its value, as disk sizes do. */
export function negatedWord(position: number): Field<number> {
  const stored = word(position);
  return {
    get: (bytes) => -stored.get(bytes) & 0xffff,
    set: (bytes, value) => stored.set(bytes, -value & 0xffff),
  };
}

/** A byte where anything but zero means yes. */
export function flag(position: number): Field<boolean> {
  const stored = byte(position);
  return {
    get: (bytes) => stored.get(bytes) !== 0,
    set: (bytes, value) => stored.set(bytes, value ? 1 : 0),
  };
}

export function block(position: number, length: number): Field<Uint8Array> {
  const start = position - 1;
  return {
    // Not slice(): on a Node Buffer that would share the memory.
    get: (bytes) => new Uint8Array(bytes.subarray(start, start + length)),
    set: (bytes, value) => bytes.set(value.subarray(0, length), start),
  };
}

/** One character a byte, padded with spaces. */
export function text(position: number, length: number): Field<string> {
  const stored = block(position, length);
  return {
    get: (bytes) => textOf(stored.get(bytes)).replace(/ +$/, ""),
    set: (bytes, value) => stored.set(bytes, bytesOf(value.padEnd(length))),
  };
}

export function bytesOf(characters: string): Uint8Array {
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) {
    bytes[index] = characters.charCodeAt(index);
  }
  return bytes;
}

/** A string that grows by one character at a time takes 32 bytes of heap for each. */
const CODES_AT_ONCE = 4096;

export function textOf(bytes: Iterable<number>): string {
  if (
    (bytes instanceof Uint8Array || bytes instanceof Uint16Array) &&
    bytes.length > CODES_AT_ONCE
  ) {
    const pieces: string[] = [];
    for (let start = 0; start < bytes.length; start += CODES_AT_ONCE) {
      const codes = bytes.subarray(start, start + CODES_AT_ONCE);
      pieces.push(Reflect.apply(String.fromCharCode, undefined, codes) as string);
    }
    return pieces.join("");
  }
  let characters = "";
  for (const code of bytes) {
    characters += String.fromCharCode(code);
  }
  return characters;
}

export interface Layout<Values> {
  readonly size: number;
  read(bytes: Uint8Array): Values;
  /** Changes the named fields in place. */
  write(bytes: Uint8Array, values: Partial<Values>): void;
  /** Zeroed bytes with the named fields set. */
  create(values?: Partial<Values>): Uint8Array;
}

export type Fields<Values> = { readonly [Name in keyof Values]: Field<Values[Name]> };
export type ValuesOf<SomeLayout> = SomeLayout extends Layout<infer Values> ? Values : never;

export function defineLayout<Values>(size: number, fields: Fields<Values>): Layout<Values> {
  const names = Object.keys(fields) as (keyof Values)[];

  function read(bytes: Uint8Array): Values {
    const values = {} as Values;
    for (const name of names) {
      values[name] = fields[name].get(bytes);
    }
    return values;
  }

  function write(bytes: Uint8Array, values: Partial<Values>): void {
    for (const name of names) {
      const value = values[name];
      if (value !== undefined) {
        fields[name].set(bytes, value);
      }
    }
  }

  function create(values: Partial<Values> = {}): Uint8Array {
    const bytes = new Uint8Array(size);
    write(bytes, values);
    return bytes;
  }

  return { size, read, write, create };
}

export function recordsIn<Values>(data: Uint8Array, layout: Layout<Values>): Values[] {
  return Array.from({ length: Math.floor(data.length / layout.size) }, (_, index) =>
    layout.read(data.subarray(index * layout.size)),
  );
}
