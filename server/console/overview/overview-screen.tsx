import type { VNode } from "preact";
import { SLAVE_COUNT } from "#protocol";
import { Screen } from "../parts/layout.tsx";
import { useLive } from "../session.ts";
import { ConsoleLog } from "./console-log.tsx";
import { Locks } from "./locks.tsx";
import { Slot } from "./slot.tsx";
import { TrafficChart } from "./traffic-chart.tsx";

export function OverviewScreen(): VNode {
  const { overview, busy, rates, log } = useLive();
  if (!overview) {
    return <Screen title="Overview" about="Connecting to the master…" />;
  }
  const used = overview.slots.filter(({ slave }) => slave !== null).length;
  const about = `Each terminal is a slave: a Z80 computer of its own. ${used} of ${SLAVE_COUNT} in use.`;
  return (
    <Screen title="Overview" about={about}>
      <ul class="slots" aria-label="Slaves">
        {overview.slots.map((slot) => (
          <Slot key={slot.number} slot={slot} isBusy={busy.includes(slot.number)} />
        ))}
      </ul>
      <div class="columns">
        <div>
          <TrafficChart rates={rates} total={overview.traffic} />
          <Locks locks={overview.locks} />
        </div>
        <ConsoleLog rows={log} />
      </div>
    </Screen>
  );
}
