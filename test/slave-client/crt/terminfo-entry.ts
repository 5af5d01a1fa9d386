// A terminal's entry in the terminfo database, through ncurses' own tools.
import { spawnSync } from "node:child_process";

export function readTerminfo(name: string) {
  const listing = spawnSync("infocmp", ["-1", name], { encoding: "latin1" });
  if (listing.status !== 0) {
    console.warn(`Skipping the terminfo checks of ${name}: infocmp does not find the entry.`);
    return undefined;
  }
  const names = (pattern: RegExp) =>
    [...listing.stdout.matchAll(pattern)].map((match) => match[1]!);
  const strings = names(/^\t(\w+)=/gm);
  const others = names(/^\t(\w+)[,#]/gm);
  const known = new Map<string, string>();

  function put(capability: string, ...parameters: number[]) {
    // Without -x, `tput clear` would add a code of its own for the scrollback.
    const words = ["-x", "-T", name, capability, ...parameters.map(String)];
    const key = words.join(" ");
    if (!known.has(key)) {
      const result = spawnSync("tput", words, { encoding: "latin1" });
      if (result.status !== 0) {
        throw new Error(`tput ${key} failed: ${result.stderr}`);
      }
      known.set(key, result.stdout);
    }
    return known.get(key)!;
  }

  const has = (capability: string) => [...strings, ...others].includes(capability);
  return { strings, has, put };
}

export type TerminfoEntry = NonNullable<ReturnType<typeof readTerminfo>>;
