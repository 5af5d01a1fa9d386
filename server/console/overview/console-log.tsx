// The master's own screen, and the line for a broadcast.
import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { MAX_MESSAGE_LENGTH } from "#protocol";
import { counted } from "#slave-client/hosts/browser/page/wording";
import type { ConsoleRow } from "../../http/routes/messages.ts";
import { FormValues } from "../parts/dialog.tsx";
import { Card } from "../parts/layout.tsx";
import { useSession } from "../session.ts";

/** Scrolled back by less than this many pixels, the log still follows its end. */
const NEAR_THE_END = 24;

function speakerOf({ source, slave, account }: ConsoleRow): string {
  if (source === "broadcast") {
    return `${account} to all`;
  }
  return source === "slave" ? `${account} at ${slave}` : source;
}

function Broadcast(): VNode {
  const session = useSession();
  async function send(form: HTMLFormElement): Promise<void> {
    const json = { text: new FormValues(form).text("text") };
    const { slaves } = await session.send<{ slaves: number[] }>("POST", ["broadcast"], { json });
    form.reset();
    session.notices.show("news", `Sent to ${counted(slaves.length, "terminal")}.`);
  }
  return (
    <form
      class="one-line"
      onSubmit={(event) => {
        event.preventDefault();
        session.attempt(send(event.currentTarget));
      }}
    >
      <input
        name="text"
        aria-label="A message for every terminal"
        placeholder="A message for everyone"
        maxLength={MAX_MESSAGE_LENGTH}
        autocomplete="off"
        required
      />
      <button>Broadcast</button>
    </form>
  );
}

export function ConsoleLog({ rows }: { rows: readonly ConsoleRow[] }): VNode {
  const glass = useRef<HTMLDivElement>(null);
  const isFollowing = useRef(true);
  useLayoutEffect(() => {
    if (isFollowing.current) {
      glass.current?.scrollTo(0, glass.current.scrollHeight);
    }
  }, [rows]);
  const lines = useMemo(
    () =>
      rows.map((row) => (
        <p key={row.id}>
          <span>
            {new Date(row.time).toLocaleTimeString([], { hour12: false })} {speakerOf(row)}:
          </span>{" "}
          {row.text}
        </p>
      )),
    [rows],
  );
  return (
    <Card title="Console log" about="Messages for the operator since the master started.">
      <div
        class="screen log"
        role="log"
        aria-label="Console log"
        tabIndex={0}
        ref={glass}
        onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
          isFollowing.current = scrollHeight - scrollTop - clientHeight < NEAR_THE_END;
        }}
      >
        {lines.length > 0 ? lines : <span>Nothing yet.</span>}
      </div>
      <Broadcast />
    </Card>
  );
}
