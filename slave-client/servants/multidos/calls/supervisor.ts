// SUPV, at address 0 of the models without a ROM: the screen's size and the function keys.
import { FUNCTION_KEYS, VideoCode } from "../../trs80/index.ts";
import { keepingRegisters, returnInA } from "../dos/registers.ts";
import type { Session } from "../session.ts";

const Request = { clear: 0, narrow: 1, wide: 2, setKey: 3, lastShiftKey: 6 } as const;

function setFunctionKey({ machine, keyboard }: Session): void {
  const { b: number, de: address } = machine.registers;
  const key = FUNCTION_KEYS[number - 1];
  if (number === 0) {
    FUNCTION_KEYS.forEach((each) => keyboard.chords.delete(each));
  } else if (key) {
    keyboard.chords.set(key, () =>
      keepingRegisters(machine, function* () {
        yield* machine.call(address);
        return machine.registers.a;
      }),
    );
  }
  returnInA(machine, number);
}

export function supervise(session: Session): void {
  const { machine, model, display } = session;
  const { a } = machine.registers;
  if (a === Request.clear || (a <= Request.wide && model.system === "ESOTERIC")) {
    display.driver.clear();
    returnInA(machine, VideoCode.eraseToEnd);
  } else if (a <= Request.wide) {
    display.driver.setColumns(a === Request.narrow ? 64 : 80);
    returnInA(machine, 0);
  } else if (a === Request.setKey) {
    setFunctionKey(session);
  } else {
    returnInA(machine, Math.max(a - Request.lastShiftKey, 0));
  }
}
