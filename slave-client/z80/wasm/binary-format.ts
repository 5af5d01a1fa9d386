// As much of WebAssembly's binary format as we write. Every value is a 32-bit integer.

export const Op = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  branch: 0x0c,
  branchIf: 0x0d,
  branchTable: 0x0e,
  call: 0x10,
  callIndirect: 0x11,
  select: 0x1b,
  getLocal: 0x20,
  setLocal: 0x21,
  load32: 0x28,
  load8: 0x2d,
  store32: 0x36,
  store8: 0x3a,
  constant: 0x41,
  equals: 0x46,
  differsFrom: 0x47,
  signedExceeds: 0x4a,
  exceeds: 0x4b,
  plus: 0x6a,
  minus: 0x6b,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shiftLeft: 0x74,
  shiftRight: 0x76,
} as const;

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const Type = { none: 0x40, function: 0x60, functionReference: 0x70, int32: 0x7f } as const;
const External = { function: 0, table: 1, memory: 2 } as const;
const Limits = { minimum: 0, minimumAndMaximum: 1 } as const;
const UNALIGNED = 0;

/** LEB128 numbers: seven bits a byte, lowest first. */
const Leb = { bits: 7, payload: 0x7f, sign: 0x40, more: 0x80 } as const;

const FIRST_CAPACITY = 1024;

export class ByteWriter {
  private buffer = new Uint8Array(FIRST_CAPACITY);
  private length = 0;

  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  byte(value: number): void {
    if (this.length === this.buffer.length) {
      this.makeRoom(1);
    }
    this.buffer[this.length++] = value;
  }

  append(bytes: ArrayLike<number>): void {
    this.makeRoom(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  unsigned(value: number): void {
    while (value > Leb.payload) {
      this.byte((value & Leb.payload) | Leb.more);
      value >>>= Leb.bits;
    }
    this.byte(value);
  }

  signed(value: number): void {
    while (value >= Leb.sign || value < -Leb.sign) {
      this.byte((value & Leb.payload) | Leb.more);
      value >>= Leb.bits;
    }
    this.byte(value & Leb.payload);
  }

  sized(bytes: ArrayLike<number>): void {
    this.unsigned(bytes.length);
    this.append(bytes);
  }

  name(ascii: string): void {
    this.sized([...ascii].map((character) => character.charCodeAt(0)));
  }

  /** An operation on a local, a function or a label. */
  indexed(op: number, index: number): void {
    this.byte(op);
    this.unsigned(index);
  }

  constant(value: number): void {
    this.byte(Op.constant);
    this.signed(value);
  }

  /** A load or a store, at `offset` past the address on the stack. */
  access(op: number, offset: number): void {
    this.byte(op);
    this.byte(UNALIGNED);
    this.unsigned(offset);
  }

  /** Opens a block, a loop or an if. */
  open(op: number): void {
    this.byte(op);
    this.byte(Type.none);
  }

  private makeRoom(count: number): void {
    if (this.length + count > this.buffer.length) {
      const larger = new Uint8Array(2 * (this.length + count));
      larger.set(this.buffer);
      this.buffer = larger;
    }
  }
}

interface Signature {
  readonly parameters: number;
  readonly results: number;
}

export interface ImportedFunction extends Signature {
  readonly name: string;
}

export interface DefinedFunction extends Signature {
  /** Besides the parameters. */
  readonly locals: number;
  readonly code: Uint8Array;
}

/**
 * A module of one function, exported as `run`. From `cpu` it imports `memory`, `table` and the
 * given functions, which are numbered in order and exported again under their names.
 */
export function encodeModule(
  imports: readonly ImportedFunction[],
  definition: DefinedFunction,
  memoryPages: number,
): Uint8Array {
  const module = new ByteWriter();

  function section<Item>(
    id: number,
    items: readonly Item[],
    write: (out: ByteWriter, item: Item, index: number) => void,
  ): void {
    const out = new ByteWriter();
    out.unsigned(items.length);
    items.forEach((item, index) => write(out, item, index));
    module.byte(id);
    module.sized(out.bytes);
  }

  const functions = [...imports, { ...definition, name: "run" }];
  const imported = [
    ...imports.map(({ name }, type) => ({ name, what: [External.function, type] })),
    { name: "table", what: [External.table, Type.functionReference, Limits.minimum, 0] },
    { name: "memory", what: [External.memory, Limits.minimumAndMaximum, memoryPages, memoryPages] },
  ];

  module.append(MAGIC_AND_VERSION);
  // Each function has a type of its own, with the same number.
  section(Section.type, functions, (out, { parameters, results }) => {
    out.byte(Type.function);
    out.sized(new Array<number>(parameters).fill(Type.int32));
    out.sized(new Array<number>(results).fill(Type.int32));
  });
  section(Section.import, imported, (out, { name, what }) => {
    out.name("cpu");
    out.name(name);
    out.append(what);
  });
  section(Section.function, [imports.length], (out, type) => out.unsigned(type));
  section(Section.export, functions, (out, { name }, index) => {
    out.name(name);
    out.indexed(External.function, index);
  });
  section(Section.code, [encodeBody(definition)], (out, body) => out.sized(body));
  return module.bytes;
}

function encodeBody({ locals, code }: DefinedFunction): Uint8Array {
  const body = new ByteWriter();
  const groupsOfLocals = 1;
  body.unsigned(groupsOfLocals);
  body.unsigned(locals);
  body.byte(Type.int32);
  body.append(code);
  body.byte(Op.end);
  return body.bytes;
}
