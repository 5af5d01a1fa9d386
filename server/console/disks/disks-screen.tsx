import type { VNode } from "preact";
import type { DriveRow } from "../../http/routes/drives.ts";
import { Card, Loaded, Screen } from "../parts/layout.tsx";
import { useResource, useSession } from "../session.ts";
import { askForDriveSize, SegmentFileDamage } from "./drive-upkeep.tsx";
import { FloppyDrive } from "./floppy-drive.tsx";
import { HardDrive } from "./hard-drive.tsx";
import { askToImport } from "./image-dialogs.tsx";
import { askToCreate } from "./segment-dialogs.tsx";
import { SegmentScreen } from "./segment-screen.tsx";

function Drives({ drives }: { drives: readonly DriveRow[] }): VNode {
  const session = useSession();
  const hardDrives = drives.filter(({ type }) => type === "hard");
  const floppyDrives = drives.filter(({ type }) => type === "floppy");
  return (
    <Screen
      title="Disks"
      about="Hard drives are divided into segments. To a terminal, each segment is a disk."
      actions={
        <>
          <button onClick={() => askForDriveSize(session, hardDrives)}>Drive sizes</button>
          <button onClick={() => session.attempt(askToImport(session))}>Import image</button>
          <button class="primary" onClick={() => session.attempt(askToCreate(session, hardDrives))}>
            New segment
          </button>
        </>
      }
    >
      <SegmentFileDamage />
      {hardDrives.map((drive) => (
        <HardDrive key={drive.drive} drive={drive} />
      ))}
      <Card title="Floppy drives" about="8-inch drives, which every terminal can use.">
        <ul class="floppies">
          {floppyDrives.map((drive) => (
            <FloppyDrive key={drive.drive} drive={drive} />
          ))}
        </ul>
      </Card>
    </Screen>
  );
}

/** `subject` is a segment's name. */
export function DisksScreen({ subject }: { subject?: string }): VNode {
  return (
    <Loaded resource={useResource<DriveRow[]>(["drives"])}>
      {(drives) =>
        subject ? <SegmentScreen drives={drives} name={subject} /> : <Drives drives={drives} />
      }
    </Loaded>
  );
}
