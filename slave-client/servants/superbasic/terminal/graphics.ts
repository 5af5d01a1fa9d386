// The points of SET, RESET and POINT.
import { BLOCKS_ACROSS, BLOCKS_DOWN } from "../../trs80/index.ts";
import type { HostScreen } from "../host.ts";
import { asIntegerIn, type Value } from "../values.ts";

export function asPoint({ columns, rows }: HostScreen, x: Value, y: Value): [number, number] {
  return [
    asIntegerIn(x, 0, columns * BLOCKS_ACROSS - 1),
    asIntegerIn(y, 0, rows * BLOCKS_DOWN - 1),
  ];
}
