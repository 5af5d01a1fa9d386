// Whether strangers may come in, and what they may change.
import type { VNode } from "preact";
import type { GuestSwitch } from "../../http/routes/users.ts";
import { confirmLoss, openForm } from "../parts/dialog.tsx";
import { Card } from "../parts/layout.tsx";
import { useSession, type Session } from "../session.ts";

function switching(session: Session, json: Partial<GuestSwitch>): () => Promise<void> {
  return async () => void (await session.send("PUT", ["guests"], { json }));
}

function describeRights(mayWrite: boolean): string {
  return mayWrite
    ? "They can change the files of open segments and floppies."
    : "They can read what is shared, but cannot change it.";
}

function askToLetIn(session: Session, mayWrite: boolean): void {
  openForm(session, {
    title: "Let guests in?",
    body: (
      <p>
        Anyone who can reach this page then gets a terminal, with disks and a paper tray of their
        own for the visit. {describeRights(mayWrite)}
      </p>
    ),
    verb: "Let them in",
    submit: switching(session, { allowed: true }),
  });
}

function askToKeepOut(session: Session): void {
  confirmLoss(session, {
    title: "Keep guests out?",
    body: "Guests who are here now are disconnected, and lose what they have not saved. Their disks are thrown away as after any visit.",
    verb: "Keep them out",
    submit: switching(session, { allowed: false }),
  });
}

function askAboutWriting(session: Session, mayWrite: boolean): void {
  confirmLoss(session, {
    title: mayWrite ? "Let guests change shared files?" : "Keep guests to their own disks?",
    body: mayWrite
      ? "Any stranger can then post on the bulletin board and join the game, but also erase the files of open segments and floppies."
      : "The terminals of guests who are here now are rebooted. Their saved files are kept.",
    verb: mayWrite ? "Let them" : "Keep them to those",
    submit: switching(session, { mayWrite }),
  });
}

export function Guests({ allowed, mayWrite }: GuestSwitch): VNode {
  const session = useSession();
  return allowed ? (
    <Card
      title="Guests"
      about={`Guests are let in: anyone gets a terminal without signing in. ${describeRights(mayWrite)}`}
      actions={
        <>
          <button onClick={() => askAboutWriting(session, !mayWrite)}>
            {mayWrite ? "Protect shared files" : "Let them write"}
          </button>
          <button onClick={() => askToKeepOut(session)}>Keep guests out</button>
        </>
      }
    />
  ) : (
    <Card
      title="Guests"
      about="Guests are kept out: everyone must sign in."
      actions={<button onClick={() => askToLetIn(session, mayWrite)}>Let guests in</button>}
    />
  );
}
