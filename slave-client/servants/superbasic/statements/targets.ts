// The line that a statement refers to: by number, or in the Model 4 edition by label.
import { LINE_HEADER_SIZE } from "#disk-store/formats/superbasic/program-file";
import { Token } from "#disk-store/formats/superbasic/tokens";
import { Cost } from "../costs.ts";
import { fail } from "../errors.ts";
import type { Runtime } from "../runtime.ts";
import { Char, isDigit, TextCursor } from "../text-cursor.ts";

export type Target = number | string;

function isAtLabel({ text, hasAddedKeywords }: Runtime): boolean {
  return hasAddedKeywords && text.peek() === Char.quote;
}

export function isAtTarget(runtime: Runtime): boolean {
  return isDigit(runtime.text.peek()) || isAtLabel(runtime);
}

export function takeTarget(runtime: Runtime): Target {
  const { text } = runtime;
  runtime.meter.charge(Cost.lineNumber);
  text.accept(Token.LABEL);
  if (!isAtLabel(runtime)) {
    return text.takeLineNumber();
  }
  text.take();
  return text.takeQuoted();
}

function findLabel({ program, memory, meter }: Runtime, label: string): number | undefined {
  const line = new TextCursor(memory.bytes);
  return program.addresses().find((address) => {
    meter.charge(Cost.linePassed);
    line.address = address + LINE_HEADER_SIZE;
    return line.accept(Token.LABEL) && line.accept(Char.quote) && line.takeQuoted() === label;
  });
}

/** A later line is sought from the present one, which is why programs kept subroutines first. */
function findNumber(
  { program, pointers, memory, text }: Runtime,
  number: number,
): number | undefined {
  const isAhead = number > pointers.currentLine;
  const nextLine = isAhead ? memory.bytes.indexOf(Char.endOfLine, text.address) + 1 : undefined;
  return program.find(number, nextLine);
}

/** The line's address. */
export function locate(runtime: Runtime, target: Target): number {
  runtime.meter.charge(Cost.jump);
  const address =
    typeof target === "string" ? findLabel(runtime, target) : findNumber(runtime, target);
  return address ?? fail("undefinedLine");
}

export function goTo(runtime: Runtime): void {
  runtime.jumpTo(locate(runtime, takeTarget(runtime)));
}
