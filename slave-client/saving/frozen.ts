// A copy of plain data that nothing can change any more: its structure as text, and its arrays apart.
import { DevalueError, parse, stringify } from "devalue";
import { NotCarried } from "../board/carrier.ts";

export interface Frozen {
  readonly text: string;
  readonly arrays: readonly Uint8Array[];
}

const ARRAY_KINDS = [Uint8Array, Uint16Array, Uint32Array, Int32Array, Float64Array];

/** Throws `NotCarried` at a function, or at an object of a class. */
export function freeze(data: unknown): Frozen {
  const arrays: Uint8Array[] = [];
  function setApart(value: unknown): [kind: number, place: number] | undefined {
    if (!ArrayBuffer.isView(value)) {
      return undefined;
    }
    const kind = ARRAY_KINDS.findIndex((candidate) => value instanceof candidate);
    const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    return kind < 0 ? undefined : [kind, arrays.push(bytes.slice()) - 1];
  }
  try {
    return { text: stringify(data, { array: setApart }), arrays };
  } catch (error) {
    throw error instanceof DevalueError ? new NotCarried(`${error.path} is not plain.`) : error;
  }
}

export function thaw({ text, arrays }: Frozen): unknown {
  return parse(text, {
    array: ([kind, place]: [number, number]) =>
      new ARRAY_KINDS[kind]!(arrays[place]!.slice().buffer),
  });
}
