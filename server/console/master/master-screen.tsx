// The master's own CRT, and its Z80 at work.
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { counted } from "#slave-client/hosts/browser/page/wording";
import type { PanelRow } from "../../http/routes/master.ts";
import { Card, dotted, Screen } from "../parts/layout.tsx";
import { useSession } from "../session.ts";
import { sitAt } from "./sitting.ts";

const RUNS_SHOWN = 12;

function Crt({ show }: { show: (panel: PanelRow) => void }): VNode {
  const session = useSession();
  const glass = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const element = glass.current as HTMLDivElement;
    const sitting = import("./crt.ts")
      .then(({ openCrt }) => openCrt(element))
      .then((xterm) => sitAt(xterm, session, show));
    session.attempt(sitting);
    return () => session.attempt(sitting.then((leave) => leave()));
  }, []);
  return <div class="master-crt" ref={glass} />;
}

function aboutCrt({ model, baud, quiet, keysWaiting }: PanelRow["crt"]): string {
  return dotted(
    model,
    `${baud} baud`,
    quiet && "quiet mode is on",
    keysWaiting > 0
      ? `${counted(keysWaiting, "key")} waiting for a slave to read`
      : "a slave's INPUT#5 reads what you type here",
  );
}

function Processor({ panel }: { panel: PanelRow }): VNode {
  const { registers, place, tStates, queue } = panel;
  const waiting = queue.waiting.map(({ slave, commands }) => `${commands} from slave ${slave}`);
  return (
    <Card title="Z80" about={`Halted at ${place}, after ${tStates.toLocaleString()} T-states.`}>
      <dl class="readings registers">
        {Object.entries(registers).map(([name, value]) => (
          <div key={name}>
            <dt>{name.toUpperCase()}</dt>
            <dd>{value.toString(16).toUpperCase().padStart(4, "0")}</dd>
          </div>
        ))}
      </dl>
      <p class="aside">Commands in the queue: {waiting.join(", ") || "none"}.</p>
      <p class="aside">Slaves last taken from it: {queue.served.join(" ") || "none"}.</p>
    </Card>
  );
}

function Runs({ runs }: Pick<PanelRow, "runs">): VNode {
  return (
    <Card title="Latest commands">
      <table class="runs">
        <thead>
          <tr>
            <th>Slave</th>
            <th>Command</th>
            <th>Routine</th>
            <th>T-states</th>
          </tr>
        </thead>
        <tbody>
          {runs.slice(0, RUNS_SHOWN).map(({ id, slave, command, routine, tStates, fault }) => (
            <tr key={id}>
              <td>{slave}</td>
              <td>{command}</td>
              <td>
                {routine} {fault && <span class="problem">undone: it {fault}</span>}
              </td>
              <td>{tStates.toLocaleString()}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}

function Routines({ routines }: Pick<PanelRow, "routines">): VNode {
  return (
    <Card title="Routines" about="How often each has run since the master started.">
      <dl class="readings">
        {routines.map(({ routine, count }) => (
          <div key={routine}>
            <dt>{routine}</dt>
            <dd>{count.toLocaleString()}</dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}

export function MasterScreen(): VNode {
  const [panel, setPanel] = useState<PanelRow>();
  return (
    <Screen
      title="Master"
      about="The master is a Z80 too. It runs JOEMAST, which carries out every slave's commands."
    >
      <div class="master">
        <div>
          <Card title="CRT" about={panel ? aboutCrt(panel.crt) : "Connecting to the master…"}>
            <Crt show={setPanel} />
          </Card>
          {panel && <Routines routines={panel.routines} />}
        </div>
        <div>
          {panel && <Processor panel={panel} />}
          {panel && <Runs runs={panel.runs} />}
        </div>
      </div>
    </Screen>
  );
}
