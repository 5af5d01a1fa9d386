// A user at the MULTIDOS prompt, with the means to see the screen and both disks from outside.
import { Disk, encodeProgram, isStructural } from "#disk-store/formats/multidos/index";
import { bytesOf, textOf } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import { KeyCode } from "#slave-client/board/key-codes";
import { runNow } from "#task";
import { ORIGIN, startMultidosSystem } from "#test/support/multidos";
import { accountOf, TestTerminal, z80 } from "#test/support/test-system";

export const BREAK = "\x03";
export const MINIDOS = "\x1e";
export const SHIFT_BREAK = String.fromCharCode(KeyCode.f1 + 8);
export const keyFor = (name: keyof typeof KeyCode) => String.fromCharCode(KeyCode[name]);

/** Drive 0 holds 1024K, and drive 1 holds 512K. */
export async function openDesk(
  model = "3",
  system = startMultidosSystem(),
  account = "alice",
  hasScreen = false,
) {
  const host = hasScreen ? { showFrame() {} } : {};
  const terminal = new TestTerminal(connectInProcess(system, accountOf(system, account)), host);
  const { memory } = terminal;
  await terminal.untilWaiting();
  await terminal.type(`MULTIDOS,5 ${model}`);
  const segments = [`${account}-T`, "TRS80"];
  const disk = (drive: number) =>
    new Disk(system.files(accountOf(system, account), segments[drive]!).volume);
  const directory = (drive: number) => runNow(disk(drive).directory());
  const save = (drive: number, name: string, data: string | Uint8Array, attributes = {}) =>
    runNow(
      disk(drive).writeFile(name, typeof data === "string" ? bytesOf(data) : data, attributes),
    );
  return {
    system,
    terminal,
    memory,
    disk,
    directory,
    save,
    saveProgram(name: string, source: string, attributes = {}) {
      const data = z80(
        ` org ${ORIGIN}\n${` ${source}`.replaceAll(" / ", "\n ").replace(/^ (\w+:)/gm, "$1")}`,
      );
      save(
        0,
        name,
        encodeProgram({ blocks: [{ address: ORIGIN, data }], entry: ORIGIN }),
        attributes,
      );
    },
    text: (drive: number, name: string) => textOf(runNow(disk(drive).readFile(name))),
    names: (drive: number) =>
      directory(drive)
        .files.filter((file) => !isStructural(file))
        .map(({ name }) => name)
        .sort(),
    /** A line at a time, as piped input comes. */
    async say(...lines: string[]) {
      let shown = "";
      for (const line of lines) {
        shown += await terminal.type(line);
      }
      return shown;
    },
    /** The 64-column screen. */
    screen: () =>
      textOf(memory.read(0x3c00, 1024))
        .match(/.{64}/gs)!
        .map((row) => row.trimEnd()),
  };
}
