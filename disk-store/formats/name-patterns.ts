// Names with * for any characters and ? for one, in any case.
import type { SegmentKind } from "#protocol";

/** As in CP/M, a ? also stands for the blank after a name's end. */
function fits(text: string, pattern: string): boolean {
  let places = new Set([0]);
  for (const letter of pattern) {
    const next = [...places].flatMap((place) => {
      if (letter === "*") {
        return Array.from({ length: text.length - place + 1 }, (_, skipped) => place + skipped);
      }
      return letter === "?" || letter === text[place] ? Math.min(place + 1, text.length) : [];
    });
    places = new Set(next);
  }
  return places.has(text.length);
}

/** A name and its type are matched apart. With no type, a pattern that ends in * takes any. */
export function fitsPattern(kind: SegmentKind, fileName: string, wanted: string): boolean {
  const name = fileName.toUpperCase();
  const pattern = wanted.toUpperCase();
  if (name === pattern || pattern === "*" || pattern === "*.*") {
    return true;
  }
  if (kind === "microdoz") {
    return fits(name, pattern);
  }
  const separator = kind === "cpm" ? "." : /[./]/;
  const [stem = "", type = ""] = name.split(separator);
  const [stemPattern = "", typePattern = pattern.endsWith("*") ? "*" : "", ...rest] =
    pattern.split(separator);
  return rest.length === 0 && fits(stem, stemPattern) && fits(type, typePattern);
}
