import { InvalidArgumentError, Option, type Command } from "commander";
import { SPEEDS } from "#slave-client/board/board-clock";
import { CRT_MODELS } from "#slave-client/crt/catalogue";
import { ESCAPE_HINT } from "#slave-client/hosts/node/escape-key";
import { BAZIC_DIGITS, RUNNABLE_SYSTEMS, TRS80_MODELS } from "../runnable-systems.ts";
import { dataCommand, lazily } from "./options.ts";

/** A week. */
const MAX_TIMEOUT_SECONDS = 604_800;

/** `choices` are in lower case. */
function inAnyCase(option: Option, choices: readonly string[]): Option {
  const check = option.choices(choices).parseArg?.bind(option);
  return option.argParser((value, previous) => check?.(value.toLowerCase(), previous));
}

function gather(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function seconds(text: string): number {
  if (!(Number(text) > 0 && Number(text) <= MAX_TIMEOUT_SECONDS)) {
    throw new InvalidArgumentError(
      `Expected more than 0 seconds, and at most ${MAX_TIMEOUT_SECONDS}.`,
    );
  }
  return Number(text);
}

function withTerminalOptions(command: Command): Command {
  const crtNames = CRT_MODELS.map((model) => model.name);
  return command
    .addOption(
      new Option("--crt <model>", "the terminal to emulate").choices(crtNames).default("auto"),
    )
    .addOption(
      new Option("--speed <speed>", "period is a true 4 MHz").choices(SPEEDS).default("full"),
    )
    .addOption(
      new Option("--backspace <code>", "what Backspace sends").choices(["bs", "del"]).default("bs"),
    )
    .addOption(
      new Option("--arrows <codes>", "what the arrow keys send")
        .choices(["terminal", "wordstar"])
        .default("terminal"),
    )
    .option("--no-zapple", "give Control-\\ to programs, in place of entering the monitor")
    .option("--no-translate", "only interpret the Z80's code, to compare speeds")
    .addHelpText("after", `\nAt a terminal, ${ESCAPE_HINT}`);
}

export function addConsoleCommands(program: Command): void {
  withTerminalOptions(
    dataCommand(program, "attach [url]", "a board in this terminal, joined to a running master")
      .option("--master", "sit at the master's own CRT instead, as an operator")
      .option("--resume", "go on with the saved board that was left last"),
  ).action(lazily(async () => (await import("../commands/attach.ts")).attach));

  withTerminalOptions(
    program
      .command("run [command...]")
      .description("run a program on a folder's files, with a throwaway master")
      .addOption(
        new Option("--os <system>", "the operating system")
          .choices(Object.keys(RUNNABLE_SYSTEMS))
          .default("cpm"),
      )
      .option("--dir <dir>", "the folder that becomes the first drive (default: this one)", gather)
      .option("--drive <letter=dir>", "a further CP/M drive, as in B=tools", gather)
      .addOption(
        inAnyCase(new Option("--memory <map>", "large gives CP/M programs 62K"), [
          "normal",
          "large",
        ]).default("normal"),
      )
      .option("--strict", "stop and fail at an unknown command, a BDOS error or a return code")
      .option("--timeout <seconds>", "stop and fail if it runs for longer", seconds)
      .option("--quiet", "print only the programs' own output")
      .option("--lower", "give new files names in lower case")
      .addOption(
        new Option("--digits <digits>", "baZic's precision").choices(BAZIC_DIGITS).default("8"),
      )
      .addOption(
        inAnyCase(new Option("--model <model>", "MULTIDOS's TRS-80"), TRS80_MODELS).default("3"),
      )
      .passThroughOptions(),
  ).action(lazily(async () => (await import("../commands/run.ts")).run));
}
