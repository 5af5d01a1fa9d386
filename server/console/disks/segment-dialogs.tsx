// Making, changing and deleting segments.
import type { VNode } from "preact";
import { SECTOR_SIZE, SEGMENT_NAME_LENGTH } from "#protocol";
import { describeSectors } from "#slave-client/hosts/browser/page/wording";
import type { SegmentRow } from "../../http/routes/disk-schemas.ts";
import type { DriveRow } from "../../http/routes/drives.ts";
import type { SegmentOutlook } from "../../http/routes/segment-upkeep.ts";
import type { UserRow } from "../../http/routes/users.ts";
import { linkTo } from "../navigation.ts";
import { confirmLoss, openForm, tell, type FormValues } from "../parts/dialog.tsx";
import { CheckField, SelectField, TextField, type Choice } from "../parts/fields.tsx";
import type { Session } from "../session.ts";
import { withForce } from "./forcing.ts";
import { ACCESS_NAMES, KIND_NAMES } from "./vocabulary.ts";

const SIZE_HINT = "Such as 512K or 2M.";
const SECTORS_PER_KILOBYTE = 1024 / SECTOR_SIZE;

export function SegmentNameField({ initial }: { initial?: string }): VNode {
  const hint = `Up to ${SEGMENT_NAME_LENGTH} letters and digits.`;
  return (
    <TextField label="Name" name="name" {...{ hint, initial }} maxLength={SEGMENT_NAME_LENGTH} />
  );
}

export async function accessFields(session: Session, segment?: SegmentRow): Promise<VNode> {
  const accounts = await session.get<UserRow[]>(["users"]);
  const owners = accounts.filter(({ role, name }) => role !== "guest" || name === segment?.owner);
  const accesses = (["open", "private", "menu", "library"] as const).map((access): Choice => [
    access,
    ACCESS_NAMES[access],
  ]);
  return (
    <>
      <SelectField
        label="Who may use it"
        name="access"
        hint="Operators always may."
        choices={accesses}
        initial={segment?.access}
      />
      <SelectField
        label="Owner"
        name="owner"
        choices={owners.map(({ name }) => [name, name])}
        initial={segment?.owner ?? session.account}
      />
    </>
  );
}

export function accessIn(values: FormValues): { access: string; owner: string } {
  return { access: values.text("access"), owner: values.text("owner") };
}

export async function askToCreate(session: Session, drives: readonly DriveRow[]): Promise<void> {
  const places = drives.map(({ drive, freeSectors }): Choice => [
    drive,
    `Drive ${drive}, ${describeSectors(freeSectors)} free`,
  ]);
  openForm(session, {
    title: "New segment",
    body: (
      <>
        <SegmentNameField />
        <SelectField
          label="For"
          name="kind"
          hint="baZic keeps its files on MicroDoZ segments."
          choices={Object.entries(KIND_NAMES)}
        />
        <TextField label="Size" name="size" initial="2M" hint={`${SIZE_HINT} It can grow later.`} />
        <SelectField
          label="Place"
          name="drive"
          choices={[["", "Where there is room"], ...places]}
        />
        {await accessFields(session)}
      </>
    ),
    verb: "Create",
    async submit(values) {
      const json = {
        name: values.text("name"),
        kind: values.text("kind"),
        size: values.text("size"),
        drive: Number(values.text("drive")) || undefined,
        ...accessIn(values),
      };
      const { name, drive } = await session.send<SegmentRow>("POST", ["segments"], { json });
      return `Created ${name} on drive ${drive}.`;
    },
  });
}

function change(session: Session, { name }: SegmentRow, json: object): Promise<SegmentRow> {
  return withForce((query) => session.send("PATCH", ["segments", name], { json, query }));
}

export function askToRename(session: Session, segment: SegmentRow): void {
  openForm(session, {
    title: `Rename ${segment.name}`,
    body: (
      <>
        <SegmentNameField initial={segment.name} />
        <p>Its files and snapshots are kept. Menu options that name it follow it.</p>
      </>
    ),
    verb: "Rename",
    async submit(values) {
      const { name } = await change(session, segment, { name: values.text("name") });
      location.replace(linkTo("disks", name));
    },
  });
}

function outlookOf(session: Session, name: string): Promise<SegmentOutlook> {
  return session.get(["segments", name, "outlook"]);
}

export async function askToGrow(session: Session, segment: SegmentRow): Promise<void> {
  const { largestSectors } = await outlookOf(session, segment.name);
  const kilobytesIn = (sectors: number): number => Math.floor(sectors / SECTORS_PER_KILOBYTE);
  const largest = kilobytesIn(largestSectors);
  if (largest <= kilobytesIn(segment.sectors)) {
    const reason = "It has the largest size that its kind and the free room allow.";
    return tell(`${segment.name} cannot grow`, <p>{reason}</p>);
  }
  const proposed = `${Math.min(kilobytesIn(2 * segment.sectors), largest)}K`;
  const hint = `${SIZE_HINT} Up to ${largest}K fits.`;
  openForm(session, {
    title: `Grow ${segment.name}`,
    body: (
      <>
        <TextField label="New size" name="size" initial={proposed} hint={hint} />
        <p>
          It has {describeSectors(segment.sectors)} now, and cannot shrink again. Its files are
          kept.
        </p>
      </>
    ),
    verb: "Grow",
    async submit(values) {
      const { name, sectors } = await change(session, segment, { size: values.text("size") });
      return `${name} now has ${describeSectors(sectors)}.`;
    },
  });
}

export async function askForAccess(session: Session, segment: SegmentRow): Promise<void> {
  openForm(session, {
    title: `Access to ${segment.name}`,
    body: (
      <>
        {await accessFields(session, segment)}
        <CheckField name="home" initial={segment.home}>
          Its owner's {KIND_NAMES[segment.kind]} home
        </CheckField>
        <p>A home is the first drive that its owner gets. One that it replaces keeps its files.</p>
      </>
    ),
    verb: "Save",
    async submit(values) {
      const { access, owner } = accessIn(values);
      await change(session, segment, {
        access,
        owner: owner === segment.owner ? undefined : owner,
        // A box that is left alone says nothing, so that giving a home away takes nobody's from them.
        home: values.has("home") === !!segment.home ? undefined : values.has("home"),
      });
    },
  });
}

export function askToEmpty(session: Session, { name }: SegmentRow): void {
  confirmLoss(session, {
    title: `Erase all the files of ${name}?`,
    body: "The segment stays, with an empty directory. Its files are kept in a snapshot.",
    verb: "Erase",
    async submit() {
      await withForce((query) => session.send("POST", ["segments", name, "initialise"], { query }));
      return `Erased the files of ${name}.`;
    },
  });
}

export async function askToDelete(session: Session, { name }: SegmentRow): Promise<void> {
  const { options } = await outlookOf(session, name);
  openForm(session, {
    title: `Delete ${name} and all its files?`,
    body: (
      <>
        <p>
          Its room becomes free. A last snapshot is kept under Backups, from which it can be brought
          back.
        </p>
        {options.map((option) => (
          <p class="problem">
            Option {option.number} of {option.menu}, {option.name}, uses it and will not run.
          </p>
        ))}
      </>
    ),
    isDestructive: true,
    verb: "Delete",
    async submit() {
      await withForce((query) => session.send("DELETE", ["segments", name], { query }));
      location.replace(linkTo("disks"));
      return `Deleted ${name}.`;
    },
  });
}
