import { REGISTER_NAMES, type RegisterName } from "#slave-client/debugger/view";
import { hexWord } from "#slave-client/hex";
import { Flag } from "#slave-client/z80/cpu";
import { element, setText } from "../../page/dom.ts";
import { Digits, foldable, HexField, type Section, type Send } from "./section.ts";

const FLAG_NAMES = ["sign", "zero", "halfCarry", "parity", "subtract", "carry"] as const;

function labelOf(name: RegisterName): string {
  return name.replace(/^alternate(.*)/, "$1'").toUpperCase();
}

function describeFlags(af: number): string {
  const names = FLAG_NAMES.filter((name) => af & Flag[name]);
  return `Flags: ${names.join(", ").replace("halfCarry", "half carry") || "none"}`;
}

export function registers(send: Send): Section {
  const fields = REGISTER_NAMES.map((name) => {
    const take = (value: number): void => send({ type: "setRegister", name, value });
    return { name, field: new HexField(labelOf(name), Digits.word, take) };
  });
  const labels = fields.map(({ name, field }) => field.labelled(labelOf(name)));
  const flags = element("p", { class: "aside" });
  return {
    element: foldable("Registers", element("div", { class: "registers" }, ...labels), flags),
    show(view) {
      for (const { name, field } of fields) {
        field.show(hexWord(view.registers[name]));
        field.element.readOnly = view.state === "running";
      }
      setText(flags, describeFlags(view.registers.af));
    },
  };
}
