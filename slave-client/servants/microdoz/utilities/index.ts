// The built-in programs on SYSTEM, by the name of the trap in each one's file.
import type { BuiltInProgram } from "../microdoz.ts";
import { overlayCrt, overlayIo } from "./overlays.ts";
import { assign, help, welcome } from "./welcome.ts";

export const UTILITIES: Readonly<Record<string, BuiltInProgram>> = {
  "microdoz.welcome": welcome,
  "microdoz.help": help,
  "microdoz.assign": assign,
  "microdoz.olay1": overlayCrt,
  "microdoz.olay2": overlayIo,
};
