// Finds folders that import each other, directly or by way of others. Each import is taken as one
// between neighbours: the two entries, files or folders, at which its ends' paths part.

export type Import = readonly [from: string, to: string];

function asNeighbours([from, to]: Import): Import {
  const fromParts = from.split("/");
  const toParts = to.split("/");
  const depth = fromParts.findIndex((part, index) => part !== toParts[index]) + 1;
  return [fromParts.slice(0, depth).join("/"), toParts.slice(0, depth).join("/")];
}

/** The imports that are part of a loop. */
export function findLoopingImports(imports: readonly Import[]): Import[] {
  const arrows = new Map<string, Set<string>>();
  for (const [from, to] of imports.map(asNeighbours)) {
    arrows.set(from, (arrows.get(from) ?? new Set()).add(to));
  }
  return imports.filter((each) => {
    const [from, to] = asNeighbours(each);
    // A set is walked to its end even as it grows.
    const reached = new Set([to]);
    for (const entry of reached) {
      arrows.get(entry)?.forEach((next) => reached.add(next));
    }
    return reached.has(from);
  });
}
