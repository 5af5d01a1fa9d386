// One floppy drive, and the operator's hands on it.
import type { VNode } from "preact";
import { describeSectors } from "#slave-client/hosts/browser/page/wording";
import type { DriveRow } from "../../http/routes/drives.ts";
import { linkTo } from "../navigation.ts";
import { confirmLoss, openForm } from "../parts/dialog.tsx";
import { SelectField } from "../parts/fields.tsx";
import { Action, dotted } from "../parts/layout.tsx";
import { useSession, type Session } from "../session.ts";
import { withForce } from "./forcing.ts";
import { askToMountImage } from "./image-dialogs.tsx";
import { KIND_NAMES } from "./vocabulary.ts";

function askToMountBlank(session: Session, drive: number): void {
  const kinds = Object.entries(KIND_NAMES);
  openForm(session, {
    title: `Put a blank floppy in drive ${drive}`,
    body: <SelectField label="Format it for" name="kind" choices={kinds} />,
    verb: "Mount",
    async submit(values) {
      const json = { kind: values.text("kind") };
      await session.send("POST", ["drives", drive, "floppy"], { json });
    },
  });
}

function askToEject(session: Session, drive: number): void {
  confirmLoss(session, {
    title: `Eject the floppy from drive ${drive}?`,
    body: "Its files are kept in a snapshot, under Backups. To take it away as a disk image, open it and export it first.",
    verb: "Eject",
    submit: () =>
      withForce((query) => session.send("DELETE", ["drives", drive, "floppy"], { query })),
  });
}

function FloppyPicture({ kind }: { kind: string }): VNode {
  return (
    <svg class={`floppy-picture ${kind}`} viewBox="0 0 64 64" aria-hidden="true">
      <rect class="jacket" x="1" y="1" width="62" height="62" rx="3" />
      <rect class="label" x="6" y="6" width="30" height="10" rx="1" />
      <circle cx="32" cy="32" r="8" />
      <circle cx="42" cy="24" r="1.5" />
      <rect x="29" y="44" width="6" height="15" rx="3" />
    </svg>
  );
}

export function FloppyDrive({ drive: row }: { drive: DriveRow }): VNode {
  const session = useSession();
  const { drive, writeProtected, locked } = row;
  const [floppy] = row.segments;
  const toggleProtection = (): void => {
    const json = { writeProtected: !writeProtected };
    session.attempt(session.send("PATCH", ["drives", drive, "floppy"], { json }));
  };
  return (
    <li aria-label={`Floppy drive ${drive}`}>
      <FloppyPicture kind={floppy?.kind ?? "absent"} />
      <div>
        <strong>Drive {drive}</strong>{" "}
        {floppy && <a href={linkTo("disks", floppy.name)}>{floppy.name}</a>}
        <p class="aside">
          {dotted(
            floppy ? KIND_NAMES[floppy.kind] : "empty",
            floppy && describeSectors(floppy.sectors),
            writeProtected && "write protected",
            locked && "locked",
          )}
        </p>
      </div>
      {floppy ? (
        <div class="actions">
          <Action act={toggleProtection}>{writeProtected ? "Unprotect" : "Protect"}</Action>
          <Action act={() => askToEject(session, drive)}>Eject</Action>
        </div>
      ) : (
        <div class="actions">
          <Action act={() => session.attempt(askToMountImage(session, drive))}>Mount image</Action>
          <Action act={() => askToMountBlank(session, drive)}>Blank</Action>
        </div>
      )}
    </li>
  );
}
