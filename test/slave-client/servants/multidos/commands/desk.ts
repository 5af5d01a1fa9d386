// Alice at the MULTIDOS prompt, with her files to hand.
import { encodeProgram } from "#disk-store/formats/multidos/index";
import { bytesOf, textOf } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import { addressesOf } from "#slave-client/servants/trs80/entry-points";
import { ORIGIN, startMultidos, startMultidosSystem } from "#test/support/multidos";
import { printedTexts } from "#test/support/printing";
import { accountOf, TestTerminal, z80 } from "#test/support/test-system";

export function programOf(source: string, origin = ORIGIN) {
  const data = z80(` org ${origin}\n ${source.replaceAll(" / ", "\n ")}`);
  return encodeProgram({ blocks: [{ address: origin, data }], entry: origin });
}

function filesOf(system, segment: string) {
  const files = system.files(accountOf(system, "alice"), segment);
  return {
    put(name: string, data: string | Uint8Array) {
      const bytes = typeof data === "string" ? bytesOf(data) : data;
      files.put(name, bytes, { replace: true, binary: true });
    },
    text: (name: string) => textOf(files.get(name)),
    names: () => files.list().map(({ name }) => name),
  };
}

export async function openDesk(model = "3", system = startMultidosSystem()) {
  const { terminal, memory, signOn } = await startMultidos(model, system, "alice");
  const at = addressesOf(model);

  /** What the lines show, without the first one's echo or the last prompt. */
  async function run(...lines: string[]) {
    let shown = "";
    for (const line of lines) {
      shown += await terminal.type(line);
    }
    return shown
      .replaceAll("\r\n", "\n")
      .replace(/^.*\n/, "")
      .replace(/\n*(MULTIDOS|ESOTERIC)\n$/, "");
  }

  /** All that has been printed. The round trip lets the master take the last of it. */
  async function printed() {
    await run("DIR");
    return (await printedTexts(system)).join("");
  }

  const shared = filesOf(system, "TRS80");
  return {
    system,
    terminal,
    memory,
    signOn,
    at,
    run,
    printed,
    shared,
    ...filesOf(system, "ALICE-T"),
  };
}

/** On a Model III with a screen, where listings pause. */
export async function openScreen() {
  const system = startMultidosSystem();
  const connect = connectInProcess(system, accountOf(system, "alice"));
  const terminal = new TestTerminal(connect, { showFrame: () => {} });
  await terminal.untilWaiting();
  await terminal.type("MULTIDOS,5 3 FAST");
  async function press(keys: string) {
    await terminal.press(keys);
    const cells = textOf(terminal.memory.read(0x3c00, 1024));
    return cells.replace(/.{64}/gs, (row) => `${row.trimEnd()}\n`).trimEnd();
  }
  return { press, ...filesOf(system, "ALICE-T") };
}
