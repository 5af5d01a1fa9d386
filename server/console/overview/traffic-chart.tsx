// The last minute of the FIFO, a bar for each second.
import type { VNode } from "preact";
import type { Traffic } from "../../master/activity.ts";
import { MAX_RATES } from "../live.ts";
import { Card } from "../parts/layout.tsx";

/** So that one stray command does not fill the chart. */
const LEAST_SCALE = 20;
const BAR_WIDTH = 0.7;

const SERIES = [
  ["commands", "Commands"],
  ["reads", "Sectors read"],
  ["writes", "Written"],
] as const;

function Bar({ rate, x }: { rate: Traffic; x: number }): VNode {
  const { commands, reads, writes } = rate;
  return (
    <>
      <rect class="commands" x={x} width={BAR_WIDTH} height={commands} />
      <rect class="reads" x={x} width={BAR_WIDTH} height={reads + writes} />
      <rect class="writes" x={x} width={BAR_WIDTH} height={writes} />
    </>
  );
}

export function TrafficChart(props: { rates: readonly Traffic[]; total: Traffic }): VNode {
  const { rates, total } = props;
  const peak = Math.max(0, ...rates.map(({ commands }) => commands));
  return (
    <Card title="Traffic" about={`What slaves ask of the master. Peak: ${peak} a second.`}>
      <svg
        class="chart"
        viewBox={`0 0 ${MAX_RATES} ${Math.max(peak, LEAST_SCALE)}`}
        preserveAspectRatio="none"
        role="img"
        aria-label="Commands in each second of the last minute"
      >
        {rates.map((rate, index) => (
          <Bar rate={rate} x={MAX_RATES - rates.length + index} />
        ))}
      </svg>
      <dl class="figures">
        {SERIES.map(([kind, label]) => (
          <div class={kind}>
            <dt>{label}</dt>
            <dd>{rates.at(-1)?.[kind] ?? 0}/s</dd>
            <dd class="aside">{total[kind].toLocaleString()} in all</dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}
