import { RefusedError } from "../errors.ts";
import { NAME_LENGTH, TYPE_LENGTH } from "./entry.ts";

const ILLEGAL_CHARACTERS = /[^!-~]|[<>.,;:=?*[\]|/\\]/g;

function legalPart(part: string, length: number): string {
  return part.toUpperCase().normalize("NFKD").replace(ILLEGAL_CHARACTERS, "").slice(0, length);
}

/** The CP/M name for a host file. */
export function cpmNameFor(hostName: string): string {
  const baseName = hostName.replace(/^.*[/\\]/s, "").replace(/^\.+/, "");
  const dot = baseName.includes(".") ? baseName.lastIndexOf(".") : baseName.length;
  const name = legalPart(baseName.slice(0, dot), NAME_LENGTH);
  const type = legalPart(baseName.slice(dot), TYPE_LENGTH);
  if (name === "") {
    throw new RefusedError("invalid", `No CP/M name can be made of "${hostName}".`);
  }
  return type === "" ? name : `${name}.${type}`;
}

/** A program can put any byte in a name, so this is more than the reverse of `cpmNameFor`. */
export function hostNameOf(cpmName: string): string {
  return cpmName.replace(/[^!-~]|[/\\:*?"<>|]|^\.|\.$/g, "_") || "_";
}
