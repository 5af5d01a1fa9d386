// Generates the interpreter: one function a page, each a jump table over its 256 opcodes.
//
// The main page's function is the loop, and keeps the busiest registers in locals. The other pages
// work on memory: within the loop they would only crowd the host's registers.
import { byteAt, flatten, temporary, when, wordAt } from "../description/language.ts";
import type { Effect } from "../description/language.ts";
import type { Immediate, Instruction, Page, Prefix } from "../description/page.ts";
import { A, BC, DE, F, fetchCount, HL, PC } from "../description/state.ts";
import { encodeModule, Op } from "./binary-format.ts";
import type { DefinedFunction } from "./binary-format.ts";
import { FunctionCompiler, IMPORTS, indexAddress } from "./function-compiler.ts";
import { addressOf, MEMORY_PAGES, remaining } from "./layout.ts";

/** For the exported `execute`, which otherwise starts with the opcode that it is given. */
export const OPCODE_AT_PC = -1;

const CACHED_IN_LOOP = [PC, remaining, fetchCount, A, F, HL, DE, BC];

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
    const label = { loop: 0, exit: 1 };
    this.dispatch(compiler, mainPage);
    compiler.expression(remaining.tree);
    code.constant(0);
    code.byte(Op.signedAtMost);
    code.indexed(Op.branchIf, label.exit);
    compiler.statements(fetchOpcode);
    code.indexed(Op.branch, label.loop);
    code.byte(Op.end);
    code.byte(Op.end);

    compiler.saveCache();
    this.functions.push({ ...compiler.finish(), exportedAs: "execute" });
  }

  /** The function that fetches an opcode of `page` and runs that one instruction. */
  private functionFor(page: Page): number {
    const known = this.functionIndexes.get(page);
    if (known !== undefined) {
      return known;
    }
    const compiler = new FunctionCompiler([indexAddress], []);
    const { leadingImmediate } = page;
    compiler.effect(
      leadingImmediate ? [fetchImmediate(leadingImmediate), readOpcode] : fetchOpcode,
    );
    this.dispatch(compiler, page);

    const index = IMPORTS.length + this.functions.length;
    this.functions.push(compiler.finish());
    this.functionIndexes.set(page, index);
    return index;
  }

  /** A switch is nested blocks: branching out of the nth lands on the code of the nth case. */
  private dispatch(compiler: FunctionCompiler, { entries }: Page): void {
    const { code } = compiler;
    const last = entries.length - 1;
    code.open(Op.block);
    entries.forEach(() => code.open(Op.block));
    compiler.expression(opcode.tree);
    // The last case is the table's default.
    code.indexed(Op.branchTable, last);
    entries.forEach((_, label) => code.unsigned(label));

    entries.forEach((entry, position) => {
      code.byte(Op.end);
      if (entry.kind === "prefix") {
        this.followPrefix(compiler, entry);
      } else {
        runInstruction(compiler, entry);
      }
      code.indexed(Op.branch, last - position);
    });
    code.byte(Op.end);
  }

  private followPrefix(compiler: FunctionCompiler, { page, index }: Prefix): void {
    compiler.expression(
      index ? { kind: "constant", value: addressOf(index.variable) } : indexAddress,
    );
    compiler.call(this.functionFor(page));
  }
}

function runInstruction(compiler: FunctionCompiler, instruction: Instruction): void {
  compiler.effect(instruction.immediates.map(fetchImmediate));
  compiler.spend(instruction.tStates);
  compiler.statements(instruction.effect);
}

/** A module that exports `memory` and `execute(opcode)`, which runs until `remaining` is spent. */
export function generateInterpreter(mainPage: Page): Uint8Array {
  const generator = new InterpreterGenerator();
  generator.addLoop(mainPage);
  return encodeModule(IMPORTS, generator.functions, MEMORY_PAGES);
}
