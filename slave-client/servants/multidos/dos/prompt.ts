// The command level.
import type { Task } from "../../../../disk-store/formats/task.ts";
import { bytesOf } from "../../../../protocol/index.ts";
import { LIBRARY } from "../commands/index.ts";
import { Key } from "../machine/keys.ts";
import type { Session } from "../session.ts";
import { BUILT_IN_PROGRAMS } from "../utilities/index.ts";

export function* execute(session: Session, line: string): Task<void> {
  const { memory, at, console } = session;
  memory.write(at.COMBF, bytesOf(`${line}\r`));
  const [, name = "", tail = ""] = /^\s*([A-Za-z\d]*)(.*)$/s.exec(line) ?? [];
  const command = LIBRARY.get(name.toUpperCase()) ?? BUILT_IN_PROGRAMS.get(name.toUpperCase());
  if (command) {
    yield* command(session, tail.trim());
  } else if (line.trim() !== "") {
    yield* console.printLine("Program not found.");
  }
}

export function* runPrompt(session: Session, firstCommand = ""): Task<void> {
  const { machine, console, model, at } = session;
  session.programs.forgetAll();
  for (let line = firstCommand; ;) {
    Object.assign(machine.registers, { sp: at.STKLD, iff1: 1, iff2: 1 });
    yield* execute(session, line);
    session.devices.endPrinting();
    yield* console.endLine();
    yield* console.printLine(`\r${model.system}`);
    const { text, lastKey } = yield* console.readLine({ maxLength: model.commandLength });
    line = lastKey === Key.break ? "" : text;
  }
}
