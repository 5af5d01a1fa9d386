// The fixed field of INPUT@ and INPUT! (MULTIDOS manual, "Model 4 & Max-80 BASIC").
import type { Task } from "#task";
import type { Line } from "../../multidos/index.ts";
import { Key } from "../../trs80/index.ts";
import { Control, type Host } from "../host.ts";
import { Char } from "../text-cursor.ts";

export interface InputField {
  readonly length: number;
  /** The video code that marks the places still empty. */
  readonly filler: number;
  readonly endsWhenFull: boolean;
  accepts(character: string): boolean;
}

/** Reads at the cursor, and leaves it after the answer. */
export function* readField(host: Host, field: InputField, ignoresBreak: boolean): Task<Line> {
  const { screen } = host;
  const start = screen.cursor;
  const screenSize = screen.columns * screen.rows;
  const length = Math.min(field.length, screenSize - start);
  let answer = "";

  function show(filler: number): void {
    for (let index = 0; index < length; index++) {
      screen.writeCell(start + index, index < answer.length ? answer.charCodeAt(index) : filler);
    }
    screen.cursor = Math.min(start + answer.length, screenSize - 1);
  }

  while (!(field.endsWhenFull && answer.length === length)) {
    show(field.filler);
    yield* screen.write(Control.cursorOn);
    const key = yield* host.keyboard.readKey();
    yield* screen.write(Control.cursorOff);
    const character = String.fromCharCode(key);
    if (key === Key.enter) {
      break;
    } else if (key === Key.break && !ignoresBreak) {
      return { text: answer, lastKey: key };
    } else if (key === Key.left || key === Key.shiftLeft) {
      answer = key === Key.left ? answer.slice(0, -1) : "";
    } else if (key >= Char.space && answer.length < length && field.accepts(character)) {
      answer += character;
    }
  }
  show(Char.space);
  return { text: answer, lastKey: Key.enter };
}
