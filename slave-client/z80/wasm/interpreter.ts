// Generates the interpreter. Each page is a jump table over its 256 opcodes.
//
// The main and CB pages make up the loop, which keeps the busiest registers in locals. Every other
// page is a function that works on memory. Hosts have few registers: with more pages or more
// locals in the loop, it runs slower.
import { byteAt, flatten, temporary, when, wordAt } from "../description/language.ts";
import type { Effect } from "../description/language.ts";
import { OPCODES_IN_PAGE } from "../description/page.ts";
import type { Entry, Immediate, Page } from "../description/page.ts";
import { A, F, fetchCount, HL, PC } from "../description/state.ts";
import { encodeModule, Op } from "./binary-format.ts";
import type { DefinedFunction } from "./binary-format.ts";
import { FunctionCompiler, IMPORTS, indexAddress } from "./function-compiler.ts";
import { addressOf, MEMORY_PAGES, remaining } from "./layout.ts";

/** For the exported `execute`, which otherwise starts with the opcode that it is given. */
export const OPCODE_AT_PC = -1;

const CACHED_IN_LOOP = [PC, remaining, fetchCount, A, F, HL];
const PREFIX_IN_LOOP = 0xcb;

const opcode = temporary("opcode");
const readOpcode = flatten([opcode.set(byteAt(PC)), PC.set(PC.plus(1))]);
const fetchOpcode = flatten([readOpcode, fetchCount.set(fetchCount.plus(1))]);

const SIGN_OF_BYTE = 0x80;
const signedByteAtPc = byteAt(PC).xor(SIGN_OF_BYTE).minus(SIGN_OF_BYTE);

function fetchImmediate({ cell, encoding }: Immediate): Effect {
  switch (encoding) {
    case "byte":
      return [cell.set(byteAt(PC)), PC.set(PC.plus(1))];
    case "signed byte":
      return [cell.set(signedByteAtPc), PC.set(PC.plus(1))];
    case "word":
      return [cell.set(wordAt(PC)), PC.set(PC.plus(2))];
  }
}

class InterpreterGenerator {
  readonly functions: DefinedFunction[] = [];
  private readonly functionIndexes = new Map<Page, number>();

  addLoop(mainPage: Page): void {
    const compiler = new FunctionCompiler([opcode.variable], CACHED_IN_LOOP);
    const { code } = compiler;
    compiler.loadCache();
    compiler.effect(when(opcode.equals(OPCODE_AT_PC), fetchOpcode));

    code.open(Op.block);
    code.open(Op.loop);
    dispatch(compiler, mainPage, (entry, value, afterSwitch) => {
      if (entry.kind === "prefix" && value === PREFIX_IN_LOOP) {
        this.runPage(compiler, entry.page);
      } else {
        this.runEntry(compiler, entry);
      }
      // A check in every case saves a jump over one check that they share.
      const afterLoop = afterSwitch + 2;
      compiler.expression(remaining.tree);
      code.constant(0);
      code.byte(Op.signedExceeds);
      code.indexed(Op.branchIf, afterSwitch);
      code.indexed(Op.branch, afterLoop);
    });
    compiler.statements(fetchOpcode);
    const loopAgain = 0;
    code.indexed(Op.branch, loopAgain);
    code.byte(Op.end);
    code.byte(Op.end);

    compiler.saveCache();
    this.functions.push({ ...compiler.finish(), exportedAs: "execute" });
  }

  /** Fetches an opcode of `page` and runs that one instruction. */
  private runPage(compiler: FunctionCompiler, page: Page): void {
    const { leadingImmediate } = page;
    compiler.effect(
      leadingImmediate ? [fetchImmediate(leadingImmediate), readOpcode] : fetchOpcode,
    );
    dispatch(compiler, page, (entry, _, afterSwitch) => {
      this.runEntry(compiler, entry);
      compiler.code.indexed(Op.branch, afterSwitch);
    });
  }

  private runEntry(compiler: FunctionCompiler, entry: Entry): void {
    if (entry.kind === "instruction") {
      compiler.effect(entry.immediates.map(fetchImmediate));
      compiler.spend(entry.tStates);
      compiler.statements(entry.effect);
      return;
    }
    if (entry.index) {
      compiler.code.constant(addressOf(entry.index.variable));
    } else {
      compiler.expression(indexAddress);
    }
    compiler.call(this.functionFor(entry.page));
  }

  private functionFor(page: Page): number {
    const known = this.functionIndexes.get(page);
    if (known !== undefined) {
      return known;
    }
    const compiler = new FunctionCompiler([indexAddress], []);
    this.runPage(compiler, page);

    const index = IMPORTS.length + this.functions.length;
    this.functions.push(compiler.finish());
    this.functionIndexes.set(page, index);
    return index;
  }
}

/**
 * A switch on the opcode, as nested blocks: branching out of the nth lands on the nth case.
 * `writeCase` must end its case with a branch; it is given the label that leaves the switch.
 */
function dispatch(
  compiler: FunctionCompiler,
  page: Page,
  writeCase: (entry: Entry, value: number, afterSwitch: number) => void,
): void {
  const { code } = compiler;
  const entries = Array.from({ length: OPCODES_IN_PAGE }, (_, value) => page.entry(value));
  const last = entries.length - 1;
  code.open(Op.block);
  entries.forEach(() => code.open(Op.block));
  compiler.expression(opcode.tree);
  // The last case is the table's default.
  code.indexed(Op.branchTable, last);
  entries.forEach((_, label) => code.unsigned(label));

  entries.forEach((entry, value) => {
    code.byte(Op.end);
    writeCase(entry, value, last - value);
  });
  code.byte(Op.end);
}

/** A module that exports `memory` and `execute(opcode)`, which runs until `remaining` is spent. */
export function generateInterpreter(mainPage: Page): Uint8Array {
  const generator = new InterpreterGenerator();
  generator.addLoop(mainPage);
  return encodeModule(IMPORTS, generator.functions, MEMORY_PAGES);
}
