// DIR's mask: ? is any one character or none at the end, * is any run, and a first - turns it round.
import {
  DosCode,
  DosError,
  EXTENSION_LENGTH,
  NAME_LENGTH,
  paddedName,
} from "#disk-store/formats/multidos/index";

const MASK = /^(-?)([\w?*$#@&%!]*)(?:\/([\w?*$#@&%!]*))?$/;

function patternOf(field: string, length: number): string {
  if (field.length > length) {
    throw new DosError(DosCode.improperFileName);
  }
  return field.replaceAll("$", "\\$").replaceAll("?", ".").replace(/\*+/g, ".*");
}

/** Takes NAME/EXT. A mask with no slash leaves the extension open. */
export function matcherOf(mask: string): (fileName: string) => boolean {
  const [whole, minus, name = "", extension = "*"] = MASK.exec(mask) ?? [];
  if (whole === undefined) {
    throw new DosError(DosCode.improperFileName);
  }
  const fields = [patternOf(name || "*", NAME_LENGTH), patternOf(extension, EXTENSION_LENGTH)];
  const pattern = new RegExp(`^${fields.join(" */")} *$`, "i");
  return (fileName) => {
    const padded = paddedName(fileName);
    const isMatch = pattern.test(`${padded.slice(0, NAME_LENGTH)}/${padded.slice(NAME_LENGTH)}`);
    return minus ? !isMatch : isMatch;
  };
}
