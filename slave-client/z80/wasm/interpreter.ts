// Generates the interpreter. Each page is a jump table over its 256 opcodes.
//
// The main page makes up the loop, which keeps the busiest registers in locals. Every other page is
// a module of its own that works on memory, so that none is compiled before a program needs it.
import { SIGN_OF_BYTE } from "../description/decoder.ts";
import { EXTENDED_PAGE, MAIN_PAGE } from "../description/instruction-set.ts";
import { assigns, byteAt, flatten, temporary, when, wordAt } from "../description/language.ts";
import type { Effect } from "../description/language.ts";
import { OPCODES_IN_PAGE } from "../description/page.ts";
import type { Entry, Immediate, Page } from "../description/page.ts";
import { A, F, fetchCount, HL, PC } from "../description/state.ts";
import { Op } from "./binary-format.ts";
import { arrivalOffset, FunctionCompiler, indexAddress } from "./function-compiler.ts";
import { addressOf, ARRIVALS_START, LARGEST_COUNT, remaining } from "./layout.ts";
import { MappedCompiler } from "./mapped-compiler.ts";

/** For the loop, which otherwise starts with the opcode that it is given. */
export const OPCODE_AT_PC = -1;

/** Bits, extended, indexed and indexed bits. */
export const PREFIXED_PAGE_COUNT = 4;
/** Each has its slot in the table from the time that some code calls it. */
const prefixedPages: Page[] = [];

/** Hosts have few registers: with more locals, the loop runs slower. */
const CACHED_IN_LOOP = [PC, remaining, fetchCount, A, F, HL];

const pageSlot = temporary("pageSlot");
const arrivals = temporary("arrivals");
const opcode = temporary("opcode");
const readOpcode = flatten([opcode.set(byteAt(PC)), PC.set(PC.plus(1))]);
const fetchOpcode = flatten([readOpcode, fetchCount.set(fetchCount.plus(1))]);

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

/** `run(opcode)` returns when `remaining` is spent, or after a jump into translated code. */
export function generateLoop(isMapped = false): Uint8Array {
  const Compiler = isMapped ? MappedCompiler : FunctionCompiler;
  const compiler = new Compiler([opcode.variable], CACHED_IN_LOOP);
  const { code } = compiler;
  compiler.loadCache();
  compiler.effect(when(opcode.equals(OPCODE_AT_PC), fetchOpcode));

  code.open(Op.block);
  code.open(Op.loop);
  dispatch(compiler, MAIN_PAGE, (entry, afterSwitch) => {
    const afterLoop = afterSwitch + 2;
    runEntry(compiler, entry, afterLoop);
    // A check in every case saves a jump over one check that they share.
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
  return compiler.finish();
}

/** `run(indexAddress, slot)` fetches an opcode of the page in `slot`, and runs that instruction. */
export function generatePage(slot: number, isMapped = false): Uint8Array {
  const page = prefixedPages[slot]!;
  const Compiler = isMapped ? MappedCompiler : FunctionCompiler;
  const compiler = new Compiler([indexAddress.variable, pageSlot.variable], []);
  const { leadingImmediate } = page;
  compiler.effect(leadingImmediate ? [fetchImmediate(leadingImmediate), readOpcode] : fetchOpcode);
  dispatch(compiler, page, (entry, afterSwitch) => {
    runEntry(compiler, entry, afterSwitch);
    compiler.code.indexed(Op.branch, afterSwitch);
  });
  return compiler.finish();
}

function leaveIfTranslated(compiler: FunctionCompiler, wayOut: number): void {
  const { code } = compiler;
  compiler.assign(arrivals, () => {
    compiler.expression(arrivalOffset);
    code.access(Op.load32, ARRIVALS_START);
  });
  compiler.expression(arrivals.exceeds(LARGEST_COUNT).tree);
  code.indexed(Op.branchIf, wayOut);
}

function countArrival(compiler: FunctionCompiler): void {
  compiler.expression(arrivalOffset);
  compiler.expression(arrivals.plus(1).and(LARGEST_COUNT).tree);
  compiler.code.access(Op.store32, ARRIVALS_START);
}

function runEntry(compiler: FunctionCompiler, entry: Entry, wayOut: number): void {
  if (entry.kind === "instruction") {
    compiler.effect(entry.immediates.map(fetchImmediate));
    compiler.spend(entry.tStates);
    compiler.statements(entry.effect);
    if (assigns(entry.effect, PC)) {
      leaveIfTranslated(compiler, wayOut);
      countArrival(compiler);
    }
    return;
  }
  if (entry.index) {
    compiler.code.constant(addressOf(entry.index.variable));
  } else {
    compiler.expression(indexAddress.tree);
  }
  if (!prefixedPages.includes(entry.page)) {
    prefixedPages.push(entry.page);
  }
  compiler.callPage(prefixedPages.indexOf(entry.page));
  if (entry.page === EXTENDED_PAGE) {
    // A page cannot end the loop itself, and LDIR could go on for long.
    leaveIfTranslated(compiler, wayOut);
  }
}

/**
 * A switch on the opcode, as nested blocks: branching out of the nth lands on the nth case.
 * `writeCase` must end its case with a branch; it is given the label that leaves the switch.
 */
function dispatch(
  compiler: FunctionCompiler,
  page: Page,
  writeCase: (entry: Entry, afterSwitch: number) => void,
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
    writeCase(entry, last - value);
  });
  code.byte(Op.end);
}
