// The text of a line of commands.

/** Their arguments have commas of their own, so no command can follow them. */
const TAKE_WHOLE_LINE = ["AUTO", "BASIC", "BBASIC", "HELP", "PRT", "SEND"];
/** Their arguments are a message, or a line for later. */
const KEEP_CASE = ["AUTO", "SEND"];

const NAME = /^[A-Za-z\d]*/;
/** As far as a comma that is neither quoted nor in parentheses. */
const ARGUMENTS = /^(?:"[^"]*"?|\([^)]*\)?|[^,])*/;

export function nameOf(command: string): string {
  return NAME.exec(command)?.[0].toUpperCase() ?? "";
}

/** What belongs to the named command, of the text that follows its name. */
export function argumentsOf(name: string, text: string): string {
  const isMessage = name === "PRINT" && text.trimStart().startsWith('"');
  if (isMessage || (TAKE_WHOLE_LINE.includes(name) && !text.startsWith(","))) {
    return text;
  }
  return ARGUMENTS.exec(text)?.[0] ?? "";
}

/** Quoted text keeps its case. */
export function inUpperCase(command: string): string {
  const name = nameOf(command);
  if (KEEP_CASE.includes(name) || /^PRINT\s*"/i.test(command)) {
    return name + command.slice(name.length);
  }
  return command.replace(/"[^"]*"?|[a-z]+/g, (part) =>
    part.startsWith('"') ? part : part.toUpperCase(),
  );
}
