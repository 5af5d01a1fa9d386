import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Asm, type AssembledLine } from "z80-asm";

export interface Program {
  /** The address of the first byte. */
  readonly origin: number;
  readonly bytes: Uint8Array;
  /** Every label and constant. */
  readonly symbols: Readonly<Record<string, number>>;
  /** The names that are labels, in the order of the source. */
  readonly labels: readonly string[];
}

/** Whatever editor saved it: with a byte-order mark, any line ends, or CP/M's Control-Z. */
function linesOf(source: string): string[] {
  const [text = ""] = source.replace(/^\uFEFF/, "").split("\x1a");
  return text.split(/\r\n|\r|\n/);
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

function errorAt({ fileInfo, lineNumber, line }: AssembledLine, fault: string): Error {
  const place = lineNumber === undefined ? "" : `, line ${lineNumber + 1}`;
  return new Error(`${basename(fileInfo.pathname)}${place}: ${fault}: ${line.trim()}`);
}

function symbolsOf(assembler: Asm): Record<string, number> {
  const symbols = [...(assembler.scopes[0]?.symbols.values() ?? [])];
  return Object.fromEntries(symbols.map(({ name, value }) => [name, value]));
}

/** Assembles Z80 source. An `#include` is from the first folder that has it. Throws at an error. */
export function assemble(name: string, source: string, ...includeFolders: string[]): Program {
  const assembler = new Asm((path) => {
    if (path === name) {
      return linesOf(source);
    }
    const include = includeFolders.map((folder) => join(folder, basename(path))).find(existsSync);
    return include === undefined ? undefined : linesOf(readFileSync(include, "utf8"));
  });
  const lines = assembler.assembleFile(name)?.assembledLines ?? [];

  // Every name that a missing file would have defined is an error too, and may come first.
  const missing = lines.find(({ line, error }) => error && line.startsWith("#include"));
  if (missing) {
    throw errorAt(missing, "there is no such file");
  }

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
      throw errorAt(line, fault);
    }
    if (line.binary.length > 0) {
      image.set(line.binary, line.address);
      end = line.address + line.binary.length;
    }
  }
  const labels = lines.flatMap(({ line }) => /^(\w+):/.exec(line)?.[1] ?? []);
  return { origin, bytes: image.slice(origin, end), symbols: symbolsOf(assembler), labels };
}
