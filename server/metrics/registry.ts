// Prometheus metrics. Each is read from the systems when it is asked for, and costs nothing till then.
import { collectDefaultMetrics, Counter, Gauge, Registry } from "prom-client";
import { traitsOf } from "../master/commands/index.ts";
import type { Master } from "../master/master.ts";
import type { System } from "../system/system.ts";

type Sample = [labels: Record<string, string>, value: number];

interface Definition {
  readonly name: string;
  readonly help: string;
  readonly labels?: readonly string[];
  readonly read: (master: Master) => Sample[];
}

function slavesOf({ slots }: Master): Sample[] {
  const away = slots.filter((slot) => slot.channel === undefined).length;
  return [
    [{ state: "attached" }, slots.length - away],
    [{ state: "away" }, away],
  ];
}

function commandsOf({ counts }: Master): Sample[] {
  return [...counts.commands].map(([number, count]) => [
    { command: traitsOf(Uint8Array.of(number)) ? String(number) : "illegal" },
    count,
  ]);
}

const DEFINITIONS: readonly Definition[] = [
  { name: "mdzos_slaves", help: "Slots in use.", labels: ["state"], read: slavesOf },
  {
    name: "mdzos_commands_total",
    help: "Commands answered.",
    labels: ["command"],
    read: commandsOf,
  },
  {
    name: "mdzos_master_tstates_total",
    help: "T-states that the master's Z80 has run.",
    read: ({ state }) => [[{}, state.processor.tStates]],
  },
  {
    name: "mdzos_commits_total",
    help: "Batches of commands that changed something.",
    read: ({ counts }) => [[{}, counts.commits]],
  },
  {
    name: "mdzos_commit_seconds_total",
    help: "Time taken to run and commit those batches.",
    read: ({ counts }) => [[{}, counts.commitSeconds]],
  },
  {
    name: "mdzos_failed_batches_total",
    help: "Batches that failed and were undone.",
    read: ({ counts }) => [[{}, counts.failures]],
  },
  {
    name: "mdzos_store_failing",
    help: "1 while the host's disk refuses commits.",
    read: ({ isStoreFailing }) => [[{}, Number(isStoreFailing)]],
  },
];

/** Node's own metrics belong to the process, and watch it from now on. */
const processRegistry = new Registry();
collectDefaultMetrics({ register: processRegistry });

/** As things stand now. */
export function gatherMetrics(systems: ReadonlyMap<string, System>): Registry {
  const registry = new Registry();
  for (const { name, help, labels = [], read } of DEFINITIONS) {
    const Metric = name.endsWith("_total") ? Counter : Gauge;
    const metric = new Metric({
      name,
      help,
      labelNames: ["system", ...labels],
      registers: [registry],
    });
    for (const [system, { master }] of systems) {
      read(master).forEach(([values, amount]) => metric.inc({ system, ...values }, amount));
    }
  }
  return Registry.merge([registry, processRegistry]);
}
