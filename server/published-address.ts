// Leaves an operator's token for each system in the data folder, where the commands find it.
import { DEFAULT_SYSTEM } from "#protocol";
import { writeMasterAddress } from "./settings/data-folder.ts";
import type { System } from "./system/system.ts";
import type { Systems } from "./system/systems.ts";

function issueToken(system: System, wanted?: string): string {
  return system.store.evenIfFull("vital", () => {
    system.accounts.revokeAllTokens("start-up");
    return system.accounts.issueToken(system.operator, "start-up", wanted);
  });
}

/** Returns the main system's token, which is `wanted` if that is given. */
export function publishAddress(
  systems: Systems,
  dataFolder: string,
  url: string,
  wanted?: string,
): string {
  const tokens = new Map<string, string>();

  function write(): string {
    const { [DEFAULT_SYSTEM]: token = "", ...systemTokens } = Object.fromEntries(tokens);
    systems.reserve.spend("vital", () =>
      writeMasterAddress(dataFolder, { url, token, systemTokens }),
    );
    return token;
  }

  function keepAnOperatorsToken(name: string, system: System): void {
    tokens.set(name, issueToken(system, name === DEFAULT_SYSTEM ? wanted : undefined));
    system.accounts.onChange(() => {
      if (system.accounts.findByToken(tokens.get(name) ?? "")?.role !== "operator") {
        tokens.set(name, issueToken(system));
        write();
      }
    });
  }

  systems.running.forEach((system, name) => keepAnOperatorsToken(name, system));
  systems.listen({
    opened(name, system) {
      keepAnOperatorsToken(name, system);
      write();
    },
    removed(name) {
      tokens.delete(name);
      write();
    },
  });
  return write();
}
