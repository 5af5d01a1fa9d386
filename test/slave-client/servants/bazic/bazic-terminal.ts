// A terminal at baZic's READY, with programs put on its first drive as text files.
import type { ProgramLine } from "#disk-store/formats/bazic/program-file";
import { bytesOf, type Connect } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import type { System } from "#server/system/system";
import type { Host } from "#slave-client/servants/bazic/host";
import { Interpreter } from "#slave-client/servants/bazic/interpreter";
import { accountOf, startSystem, TestTerminal } from "../../../support/test-system.ts";

export class BazicTerminal extends TestTerminal {
  readonly system: System;

  constructor(system: System, connect: Connect) {
    super(connect);
    this.system = system;
  }

  /** The files on the default drive. */
  get files() {
    return this.system.files(this.system.operator, this.slave.status.drive?.segment ?? "");
  }

  put(name: string, source: string) {
    this.files.put(`${name}.bas`, bytesOf(source), { replace: true });
  }

  /** What the lines bring, with LF line ends, less the first line's echo and the last READY. */
  async say(line: string, ...replies: string[]) {
    let shown = (await this.type(line)).slice(line.length + 2);
    for (const reply of replies) {
      shown += await this.type(reply);
    }
    return shown.replaceAll("\r\n", "\n").replace(/READY\n$/, "");
  }

  run(source: string, ...replies: string[]) {
    this.put("TEST", source);
    return this.say("CHAIN TEST", ...replies);
  }

  /** Starts a program that prints GO when it is under way, and does not wait for its end. */
  async start(source: string) {
    this.put("TEST", source);
    this.output = "";
    this.slave.paste(bytesOf("CHAIN TEST\r"));
    await this.untilShown("GO\r\n");
  }
}

export async function openBazic({ system = startSystem(), digits = 8, account = "alice" } = {}) {
  const terminal = new BazicTerminal(system, connectInProcess(system, accountOf(system, account)));
  await terminal.untilWaiting();
  await terminal.type(`BAZIC${String(digits).padStart(2, "0")},5`);
  return terminal;
}

/** The errors that a program's statements would give if they were all reached. */
export function syntaxFaults(lines: readonly ProgramLine[]) {
  const host = { workspace: { start: 0, end: 0x10000 }, watchPolls() {} } as Host;
  const { runtime } = new Interpreter(host, 8);
  runtime.replaceProgram(lines);
  return runtime.code.faults.map((fault) => fault.report);
}
