// FORMS: the shape of the printed page.
import type { Task } from "#task";
import { readArguments } from "../dos/arguments.ts";
import { parameterError, type Parameters } from "../dos/parameters.ts";
import { MAX_MARGIN, MAX_NULLS, PLAIN_FORMS, UNLIMITED_WIDTH, type Forms } from "../dos/printer.ts";
import type { Session } from "../session.ts";
import { saveSettings, spellSwitch } from "./saved-settings.ts";

const NAMES = ["I", "M", "W", "T", "P", "N", "L", "C", "OFF", "X"] as const;
const MAX_LINES = 0xff;

/** A length that is not given makes way for the one that is. */
function changed(old: Forms, parameters: Parameters<(typeof NAMES)[number]>): Forms {
  const text = parameters.number("T", 1, MAX_LINES);
  const page = parameters.number("P", 1, MAX_LINES);
  if (text !== undefined && page !== undefined && text > page) {
    throw parameterError("the text is longer than the page");
  }
  return {
    margin: parameters.number("M", 0, MAX_MARGIN) ?? old.margin,
    width: parameters.number("W", 1, UNLIMITED_WIDTH) ?? old.width,
    textLines: text ?? Math.min(old.textLines, page ?? MAX_LINES),
    pageLines: page ?? Math.max(old.pageLines, text ?? 0),
    nulls: parameters.number("N", 0, MAX_NULLS) ?? old.nulls,
    addsLineFeed: parameters.switch("L") ?? old.addsLineFeed,
    printsToSerial: parameters.switch("C") ?? old.printsToSerial,
  };
}

function spell(forms: Forms): string {
  const { margin, width, textLines, pageLines, nulls } = forms;
  const switches = `L=${spellSwitch(forms.addsLineFeed)},C=${spellSwitch(forms.printsToSerial)}`;
  return `(M=${margin},W=${width},T=${textLines},P=${pageLines},N=${nulls},${switches})`;
}

function describe(forms: Forms): string[] {
  return [
    `Left margin (M) = ${forms.margin}`,
    `Width of text (W) = ${forms.width}`,
    `Text length (T) = ${forms.textLines}`,
    `Page length (P) = ${forms.pageLines}`,
    `Nulls (N) = ${forms.nulls}`,
    `Line feed after return (L) = ${spellSwitch(forms.addsLineFeed)}`,
    `Output to RS-232-C (C) = ${spellSwitch(forms.printsToSerial)}`,
  ];
}

export function applySavedForms({ devices }: Session, tail: string): void {
  devices.printer.forms = changed(PLAIN_FORMS, readArguments(tail, 0, NAMES).parameters);
}

export function* forms(session: Session, tail: string): Task<void> {
  const { printer } = session.devices;
  const { parameters } = readArguments(tail, 0, NAMES);
  const isOff = parameters.has("OFF");
  printer.forms = changed(isOff ? PLAIN_FORMS : printer.forms, parameters);
  if (isOff || parameters.has("I")) {
    printer.resetCounters();
  } else {
    yield* session.console.printLines(describe(printer.forms));
  }
  if (parameters.has("X")) {
    yield* saveSettings(session, "FORMS", [spell(printer.forms)]);
  }
}
