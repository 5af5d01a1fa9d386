// SUPERBASIC on the bare host, with its tools.
import { listLine } from "#disk-store/formats/superbasic/line-text";
import { Runtime } from "#slave-client/servants/superbasic/runtime";
import { basicTools } from "#slave-client/servants/superbasic/tools/index";
import { Key } from "#slave-client/servants/trs80/keys";
import { TestBasic, type BasicOptions } from "./superbasic.ts";

/** Each key as text. */
export const KEYS = Object.fromEntries(
  Object.entries(Key).map(([name, code]) => [name, String.fromCharCode(code)]),
) as Record<keyof typeof Key, string>;

export class ToolBasic extends TestBasic {
  constructor(options: BasicOptions = {}) {
    super({ toolkit: basicTools, ...options });
  }

  /** The program in memory. Unlike LIST, this leaves the current line alone. */
  get listing() {
    return new Runtime(this.host).program.lines().map(listLine);
  }

  /** What has been put straight into a row of the screen. */
  row(number: number) {
    const { cells, columns } = this.screen;
    return String.fromCharCode(...cells.subarray(number * columns, (number + 1) * columns)).trim();
  }
}

export function withProgram(...lines: string[]) {
  return new ToolBasic().enter(...lines);
}

export function onModel4(...lines: string[]) {
  return new ToolBasic({ edition: "model4" }).enter(...lines);
}
