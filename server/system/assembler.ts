import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Asm, type AssembledLine } from "z80-asm";

export interface Program {
  /** The address of the first byte. */
  readonly origin: number;
  readonly bytes: Uint8Array;
}

/** z80-asm lets a relative jump that cannot reach its label pass. */
function jumpFault(assembler: Asm, { line, binary, address }: AssembledLine): string | undefined {
  const label = /^(?:\w+:)?\s*(?:jr|djnz)\s+(?:\w+\s*,\s*)?([a-z_]\w*)\s*(?:;|$)/i.exec(line)?.[1];
  const target = label && assembler.scopes[0]?.get(label)?.value;
  const [, displacement = 0] = Int8Array.from(binary);
  const isWrong =
    typeof target === "number" &&
    binary.length > 0 &&
    address + binary.length + displacement !== target;
  return isWrong ? "the label is out of a relative jump's reach" : undefined;
}

/** Assembles Z80 source, with `#include` files from `includeFolder`. Throws at the first error. */
export function assemble(name: string, source: string, includeFolder: string): Program {
  const assembler = new Asm((path) => {
    if (path === name) {
      return source.split(/\r?\n/);
    }
    const include = join(includeFolder, basename(path));
    return existsSync(include) ? readFileSync(include, "utf8").split(/\r?\n/) : undefined;
  });
  const lines = assembler.assembleFile(name)?.assembledLines ?? [];

  const origin = lines.find((line) => line.binary.length > 0)?.address ?? 0;
  const image = new Uint8Array(0x10000);
  let end = origin;
  for (const line of lines) {
    const goesBack = line.binary.length > 0 && line.address < end;
    const fault =
      line.error ??
      jumpFault(assembler, line) ??
      (goesBack ? "this overwrites earlier code" : undefined);
    if (fault) {
      throw new Error(`${line.fileInfo.pathname}: ${fault}: ${line.line.trim()}`);
    }
    if (line.binary.length > 0) {
      image.set(line.binary, line.address);
      end = line.address + line.binary.length;
    }
  }
  return { origin, bytes: image.slice(origin, end) };
}
