// The library commands, by name.
import type { Command } from "../session.ts";

const COMMANDS: Readonly<Record<string, Command>> = {
  CLS: ({ console }) => console.clear(),
  EXIT: ({ executive }) => executive.reboot(),
  *FAST({ machine }) {
    machine.clock.speed = "full";
  },
  *SLOW({ machine }) {
    machine.clock.speed = "period";
  },
  *V64({ display }) {
    display.driver.setColumns(64);
  },
  *V80({ display }) {
    display.driver.setColumns(80);
  },
};

export const LIBRARY: ReadonlyMap<string, Command> = new Map(Object.entries(COMMANDS));
