// TKEYF (MDZ/OS manual §3.2): the HDISK flag, the quiet flag, and the master's turnkey command.
import { defineLayout, flag, text } from "#protocol";

export const MASTER_SETTINGS_FILE_NAME = "TKEYF";

export const masterSettings = defineLayout(130, {
  loadsHardDisk: flag(1),
  isQuiet: flag(2),
  /** Ended by a CR. */
  turnkey: text(3, 128),
});

export function masterTurnkeyOf(file: Uint8Array): string {
  return /^[ -~]{0,127}/.exec(masterSettings.read(file).turnkey)?.[0] ?? "";
}
