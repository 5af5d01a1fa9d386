import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { describeTime } from "#slave-client/hosts/browser/page/wording";
import type { AuditRow } from "../../http/routes/audit.ts";
import { Loaded, Screen } from "../parts/layout.tsx";
import { useResource } from "../session.ts";

const PAGE_LENGTH = 50;

function Entries({ entries }: { entries: readonly AuditRow[] }): VNode {
  return (
    <table class="audit">
      <thead>
        <tr>
          <th>When</th>
          <th>Who</th>
          <th>What</th>
          <th>From</th>
        </tr>
      </thead>
      <tbody>
        {entries.map(({ id, time, kind, account, action, detail, address }) => (
          <tr key={id}>
            <td>{describeTime(time)}</td>
            <td>{account || "–"}</td>
            <td class={kind === "failed-sign-in" ? "problem" : ""}>
              {action} <span class="aside">{detail}</span>
            </td>
            <td>{address}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function AuditScreen(): VNode {
  const [search, setSearch] = useState("");
  // The id at which each newer page ended.
  const [pageEnds, setPageEnds] = useState<readonly number[]>([]);
  const query = { search, before: pageEnds.at(-1), limit: PAGE_LENGTH + 1 };
  const resource = useResource<AuditRow[]>(["audit"], query);
  const page = resource.data?.slice(0, PAGE_LENGTH) ?? [];
  const hasOlder = resource.data !== undefined && resource.data.length > PAGE_LENGTH;
  return (
    <Screen
      title="Audit trail"
      about="Sign-ins, every change made here, in the file panel or from the command line, and what operators change at terminals."
      actions={
        <input
          type="search"
          aria-label="Search"
          placeholder="Search"
          onInput={(event) => {
            setSearch(event.currentTarget.value.trim());
            setPageEnds([]);
          }}
        />
      }
    >
      <section class="card" aria-label="Entries">
        <Loaded resource={resource}>
          {() =>
            page.length > 0 ? <Entries entries={page} /> : <p class="empty">Nothing found.</p>
          }
        </Loaded>
        <div class="actions">
          {pageEnds.length > 0 && (
            <button onClick={() => setPageEnds(pageEnds.slice(0, -1))}>Newer</button>
          )}
          {hasOlder && (
            <button onClick={() => setPageEnds([...pageEnds, page.at(-1)?.id ?? 0])}>Older</button>
          )}
        </div>
      </section>
    </Screen>
  );
}
