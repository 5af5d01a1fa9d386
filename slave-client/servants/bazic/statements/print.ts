// PRINT, and the statements that set a device up for it. Each item is a step, so that what comes
// before a fault is still shown.
import { computed, lookedUp, type Value } from "../compiler/builder.ts";
import type { Context, Statements } from "../compiler/context.ts";
import type { Scanner } from "../compiler/scanner.ts";
import { fail, MAX_BYTE, whole } from "../errors.ts";
import { formatNumber, FREE_FORMAT, MAX_FIELD_WIDTH, type Format } from "../numbers/format.ts";
import type { Device } from "../runtime/devices.ts";

const MIN_LINE_WIDTH = 10;
const MAX_LINE_WIDTH = 165;

const FLAGS = new Map([..."AC$Z+#"].map((flag) => [flag, flag]));
const FORMS = new Map((["I", "F", "E"] as const).map((form) => [form, form]));

/** `#n,` or nothing, which means device 0. */
export function deviceClause(context: Context): Value<Device> {
  const { runtime, scanner, build } = context;
  if (!scanner.accept("#")) {
    return lookedUp(() => runtime.device());
  }
  const number = context.numericExpression();
  scanner.accept(",");
  const checked = build.keep(build.apply([number], (index) => runtime.device(index).number));
  return lookedUp(() => runtime.device(checked.get()));
}

function formatClause(scanner: Scanner): Format {
  let flags = "";
  while (FLAGS.has(scanner.peek())) {
    flags += scanner.acceptFrom(FLAGS) ?? "";
  }
  const width = scanner.digits();
  if (width === undefined) {
    const isWhole = scanner.isAtStatementEnd || scanner.peek() === ",";
    return isWhole ? { ...FREE_FORMAT, flags } : fail("FORMAT");
  }
  const form = scanner.acceptFrom(FORMS) ?? fail("FORMAT");
  const decimals = form === "I" ? 0 : (scanner.digits() ?? fail("FORMAT"));
  const isInRange = width >= 1 && width <= MAX_FIELD_WIDTH && decimals <= MAX_FIELD_WIDTH;
  return isInRange ? { form, width, decimals, flags } : fail("FORMAT");
}

function cursorClause(context: Context, device: Value<Device>): void {
  const { scanner, build } = context;
  scanner.inParentheses(() => {
    const row = context.numericExpression();
    scanner.expect(",");
    build.task([device, row, context.numericExpression()], (to, down, across) =>
      to.moveCursor(whole(down, MAX_BYTE), whole(across, MAX_BYTE)),
    );
  });
}

function printValue(context: Context, device: Value<Device>, format: Format | undefined): void {
  const { runtime, scanner, build } = context;
  if (scanner.accept("TAB")) {
    const column = scanner.inParentheses(() => context.numericExpression());
    build.task([device, column], (to, place) => to.tab(whole(place, MAX_BYTE)));
  } else if (scanner.isAtString) {
    build.task([device, context.stringExpression()], (to, text) => to.print(text));
  } else {
    const { digits } = runtime.arithmetic;
    build.task([device, context.numericExpression()], (to, value) =>
      to.printUnbroken(formatNumber(value, format ?? runtime.defaultFormat, digits)),
    );
  }
}

function print(context: Context): void {
  const { runtime, scanner, build } = context;
  const device = deviceClause(context);
  let format: Format | undefined;
  let endsLine = true;
  while (!scanner.isAtStatementEnd) {
    if (scanner.accept("@")) {
      cursorClause(context, device);
      endsLine = !scanner.accept(",");
      continue;
    }
    if (scanner.accept("%")) {
      const chosen = formatClause(scanner);
      format = chosen;
      if (chosen.flags.includes("#")) {
        build.emit(() => (runtime.defaultFormat = chosen));
      }
    } else {
      printValue(context, device, format);
    }
    endsLine = !scanner.accept(",");
    if (endsLine && !scanner.isAtStatementEnd) {
      fail("SYNTAX");
    }
  }
  if (endsLine) {
    build.task([device], (to) => to.printLine());
  }
}

function lineWidth(context: Context): void {
  const device = deviceClause(context);
  const width = context.numericExpression();
  const wraps = context.scanner.accept(",") ? context.numericExpression() : computed(() => 1);
  context.build.action([device, width, wraps], (target, columns, wrapping) => {
    target.width =
      columns < MIN_LINE_WIDTH ? fail("OUT OF BOUNDS") : whole(columns, MAX_LINE_WIDTH);
    target.wraps = wrapping !== 0;
  });
}

export const printStatements: Statements = {
  PRINT: print,
  "!": print,
  LINE: lineWidth,
  CLS: (context) => context.build.task([deviceClause(context)], (device) => device.clearScreen()),
};
