// Test data and third-party programs that are not part of the project.
import { existsSync } from "node:fs";
import { join } from "node:path";

function locate(variable: string, parts: string[]) {
  const root = process.env[variable];
  if (root && existsSync(join(root, ...parts))) {
    return join(root, ...parts);
  }
  console.warn(`Skipping what needs ${join(...parts)}: ${variable} does not lead to it.`);
  return undefined;
}

/** A path in the test corpus, or undefined (with a notice) when it is not there. */
export function corpusPath(path: string) {
  return locate("MDZOS_CORPUS", [path]);
}

/** A file in a checkout of `repository`, at `owner/name`, `owner+name` or `name` under the root. */
export function softwarePath(repository: string, path: string) {
  const root = process.env.MDZOS_SOFTWARE ?? "";
  const folders = [repository, repository.replace("/", "+"), repository.replace(/.*\//, "")];
  const folder = folders.find((candidate) => existsSync(join(root, candidate, path)));
  return locate("MDZOS_SOFTWARE", [folder ?? repository, path]);
}
