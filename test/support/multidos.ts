// A terminal at the MULTIDOS prompt, with a roomy segment of its own as drive 0.
import { openTerminal, startSystem, z80, type TestTerminal } from "./test-system.ts";

/** Each account's home is its drive 0, and TRS80 its drive 1. */
export function startMultidosSystem(homeSectors = 2048) {
  return startSystem({
    sharedSectors: { cpm: 0, microdoz: 0, multidos: 1024 },
    homeSectors: { cpm: 0, microdoz: 0, multidos: homeSectors },
  });
}

/** `model` is as MULTIDOS takes it: 1, 3, 4, max80 or esoteric. */
export async function startMultidos(
  model = "3",
  system = startMultidosSystem(),
  account = "operator",
) {
  const terminal = await openTerminal(system, account);
  const signOn = await terminal.type(`MULTIDOS,5 ${model}`);
  return { system, terminal, signOn, memory: terminal.memory };
}

export const ORIGIN = 0x7000;

/** Calls Z80 code from the prompt with no file, and gives what it shows until it waits again. */
export function callZ80(terminal: TestTerminal, source: string) {
  const { machine } = terminal.slave;
  terminal.memory.write(ORIGIN, z80(` org ${ORIGIN}\n ${source.replaceAll(" / ", "\n ")}`));
  machine.keyboard.isAwaited = false;
  machine.scheduler.interruptWith(ORIGIN);
  return terminal.press("");
}
