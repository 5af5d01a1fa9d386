// Adding and resizing hard drives, and mending the record of their segments.
import type { VNode } from "preact";
import { HARD_DRIVES, SECTOR_SIZE } from "#protocol";
import type { DriveRow } from "../../http/routes/drives.ts";
import type { DriveSize, SegmentFileState } from "../../http/routes/segment-upkeep.ts";
import { confirmLoss, openForm } from "../parts/dialog.tsx";
import { SelectField, type Choice } from "../parts/fields.tsx";
import { Card } from "../parts/layout.tsx";
import { useResource, useSession, type Session } from "../session.ts";

const SIZES: readonly DriveSize["megabytes"][] = [26, 20, 14, 10];
const SECTORS_PER_MEGABYTE = (1024 * 1024) / SECTOR_SIZE;

export function askForDriveSize(session: Session, drives: readonly DriveRow[]): void {
  const places = HARD_DRIVES.map((drive): Choice => {
    const sectors = drives.find((row) => row.drive === drive)?.sectors ?? 0;
    const size = sectors > 0 ? `${sectors / SECTORS_PER_MEGABYTE} MB` : "absent";
    return [drive, `Drive ${drive}, now ${size}`];
  });
  openForm(session, {
    title: "Add or resize a hard drive",
    body: (
      <>
        <SelectField label="Drive" name="drive" choices={places} />
        <SelectField label="Size" name="size" choices={SIZES.map((size) => [size, `${size} MB`])} />
        <p>Its segments are kept. A size that would cut one off is refused.</p>
      </>
    ),
    verb: "Save",
    async submit(values) {
      const json = { megabytes: Number(values.text("size")) };
      await session.send("PUT", ["drives", values.text("drive"), "size"], { json });
      return `Drive ${values.text("drive")} now has ${json.megabytes} MB.`;
    },
  });
}

export function SegmentFileDamage(): VNode | null {
  const session = useSession();
  const damage = useResource<SegmentFileState>(["segment-file"]).data?.damage;
  const askToMend = (): void =>
    confirmLoss(session, {
      title: "Make the SEGMENT file anew?",
      body: "The records that can be read are kept. The room of any other becomes free, and its files can then be overwritten. A snapshot of SYSTEM is taken first.",
      verb: "Mend",
      submit: () => session.send("POST", ["segment-file", "rebuild"]),
    });
  return damage ? (
    <Card
      title="The record of segments is damaged"
      about={`No segment can be added or changed, because ${damage}.`}
      actions={<button onClick={askToMend}>Mend it</button>}
    />
  ) : null;
}
