// PRT: codes that the printer driver is to leave out. FORMS needs no PRT here.
import type { Task } from "#task";
import { askFor, oneOf } from "../dialogue.ts";
import { numberBetween, numberOf } from "../dos/parameters.ts";
import type { Session } from "../session.ts";

const MOST_CODES = 10;
const HIGHEST_CODE = 0xff;

function codeOf(answer: string): number | "none" | undefined {
  const code = numberOf(answer) ?? 0;
  return answer === "" ? "none" : code >= 1 && code <= HIGHEST_CODE ? code : undefined;
}

/** Its answers take the place of any earlier ones. */
function* askSettings(session: Session): Task<void> {
  const { printer } = session.devices;
  const codes: number[] = [];
  while (codes.length < MOST_CODES) {
    const code = yield* askFor(session, "Enter decimal code to be ignored. ", codeOf);
    if (code === "none") {
      break;
    }
    codes.push(code);
  }
  const answer = yield* askFor(
    session,
    "Graphic conversion for EPSON printer (Y/N)? ",
    oneOf("NY"),
  );
  printer.convertsGraphics = answer === "Y";
  printer.ignored.clear();
  codes.forEach((code) => printer.ignored.add(code));
}

export function* prt(session: Session, tail: string): Task<void> {
  const { ignored } = session.devices.printer;
  if (tail === "") {
    yield* askSettings(session);
  }
  (tail.match(/[^\s,]+/g) ?? [])
    .map((word) => numberBetween(word, 1, HIGHEST_CODE, "PRT"))
    .forEach((code) => ignored.add(code));
  yield* session.console.printLine(`Ignored codes: ${[...ignored].join(", ") || "none"}.`);
}
