// One of the 16 slots, and what can be done to its slave.
import type { VNode } from "preact";
import type { SlaveRow, SlotRow } from "../../http/routes/overview.ts";
import { linkTo } from "../navigation.ts";
import { confirmLoss } from "../parts/dialog.tsx";
import { Action } from "../parts/layout.tsx";
import { driveLetter } from "../parts/wording.ts";
import { useSession, type Session } from "../session.ts";

const LOSS = "Work that is not saved yet is lost. Their files are kept, and their locks are freed.";

function askToReboot(session: Session, number: number, { account }: SlaveRow): void {
  confirmLoss(session, {
    title: `Reboot ${account} at slave ${number}?`,
    body: `Their terminal starts afresh. ${LOSS}`,
    verb: "Reboot",
    async submit() {
      await session.send("POST", ["slaves", number, "reboot"], { query: { account } });
      return `Rebooted slave ${number}.`;
    },
  });
}

function askToDisconnect(session: Session, number: number, { account }: SlaveRow): void {
  confirmLoss(session, {
    title: `Disconnect ${account} at slave ${number}?`,
    body: `${LOSS} They may connect again; to keep them out, revoke the account.`,
    verb: "Disconnect",
    async submit() {
      await session.send("DELETE", ["slaves", number], { query: { account } });
      return `Disconnected slave ${number}.`;
    },
  });
}

function Drives({ slave }: { slave: SlaveRow }): VNode {
  const hasLetters = /CP\/M|TPM/.test(slave.servant ?? "");
  return (
    <ul class="drives">
      {slave.drives.map(({ logical, segment, readOnly }) => (
        <li key={logical}>
          <span>{hasLetters ? driveLetter(logical) : logical}</span>{" "}
          <a href={linkTo("disks", segment)} tabIndex={-1}>
            {segment}
          </a>
          {readOnly && <abbr title="read-only"> R/O</abbr>}
        </li>
      ))}
    </ul>
  );
}

export function Slot({ slot, isBusy }: { slot: SlotRow; isBusy: boolean }): VNode {
  const session = useSession();
  const { number, slave, pinnedTo } = slot;
  if (!slave) {
    return (
      <li class="slot free" aria-label={`Slave ${number}`}>
        <span class="number">{number}</span>
        <span>{pinnedTo ? `kept for ${pinnedTo}` : "free"}</span>
      </li>
    );
  }
  const [light, state] = slave.away ? ["lost", "Away"] : isBusy ? ["busy", "Busy"] : ["live", "On"];
  const { commands, reads, writes } = slave.traffic;
  return (
    <li class="slot" aria-label={`Slave ${number}`}>
      <header>
        <span class="number">{number}</span>
        <strong title={slave.account}>{slave.account}</strong>
        <span
          class={`light ${light}`}
          title={`${commands} commands: ${reads} sectors read, ${writes} written`}
        >
          {state}
        </span>
      </header>
      <div class="screen">
        <p>{slave.servant ?? "…"}</p>
        <Drives slave={slave} />
      </div>
      <footer>
        <Action act={() => askToReboot(session, number, slave)}>Reboot</Action>
        <Action act={() => askToDisconnect(session, number, slave)}>Disconnect</Action>
      </footer>
    </li>
  );
}
