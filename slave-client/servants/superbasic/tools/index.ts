// Everything that edits or inspects the program at the prompt.
//
//   line-editor.ts  auto.ts  shorthand.ts           typing and changing single lines
//   search.ts  global-edit.ts  whole-program.ts     commands on the whole program
//   rewriting/                                      their work, as functions from lines to lines
//   debugging/                                      BBASIC, and the Model 4 edition's TRON
import type { Tools } from "../hooks.ts";
import type { Runtime, Statements } from "../runtime.ts";
import { takeLineReference } from "../statements/editing.ts";
import { Char } from "../text-cursor.ts";
import { numberLines } from "./auto.ts";
import { bbasic } from "./debugging/bbasic.ts";
import { numberedTron, type Tron } from "./debugging/tron.ts";
import { globalEdit } from "./global-edit.ts";
import { editFaultyLine, editLine } from "./line-editor.ts";
import { Reference, searchCommands } from "./search.ts";
import { singleKeystrokes, singleLetters } from "./shorthand.ts";
import { REWRITING_LETTERS, rewritingCommands } from "./whole-program.ts";

const EDITING_STATEMENTS: Statements = {
  *EDIT(runtime) {
    const number = takeLineReference(runtime);
    runtime.text.expectStatementEnd();
    yield* editLine(runtime, number);
    runtime.isRunning = false;
  },
  *AUTO(runtime) {
    const first = takeLineReference(runtime);
    const increment = runtime.text.accept(Char.comma) ? takeLineReference(runtime) : undefined;
    runtime.text.expectStatementEnd();
    yield* numberLines(runtime, first, increment);
    runtime.isRunning = false;
  },
};

function toolsWith(runtime: Runtime, debugging: Partial<Tron>): Tools {
  const reference = new Reference(runtime);
  const firstKeys = new Map([...singleKeystrokes(runtime), ...(debugging.firstKeys ?? [])]);
  const directCommands = [
    ...(debugging.directCommands ?? []),
    ...singleLetters(runtime),
    ...searchCommands(runtime, reference),
    ...rewritingCommands(runtime),
    { pattern: /^ *- *$/, run: () => globalEdit(runtime) },
  ];
  return {
    ...debugging,
    // After CMD"W" only Level II's own EDIT and AUTO are left.
    get firstKeys() {
      return runtime.isLevel2 ? undefined : firstKeys;
    },
    get directCommands() {
      return runtime.isLevel2 ? undefined : directCommands;
    },
    statements: { ...EDITING_STATEMENTS, ...debugging.statements },
    carry(state) {
      state.parts({ reference });
      debugging.carry?.(state);
    },
    commandLetters: REWRITING_LETTERS,
    *afterError(error) {
      yield* debugging.showFailure?.() ?? [];
      return error.is("syntax")
        ? yield* editFaultyLine(runtime, runtime.pointers.errorLine)
        : "ready";
    },
  };
}

/** For the program BASIC. */
export function basicTools(runtime: Runtime): Tools {
  return toolsWith(runtime, runtime.hasAddedKeywords ? numberedTron(runtime) : {});
}

/** For the program BBASIC. */
export function bbasicTools(runtime: Runtime): Tools {
  return toolsWith(runtime, bbasic(runtime));
}
