// What each slave runs when it boots.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { MAX_TURNKEY_LENGTH } from "#disk-store/formats/turnkey-file";
import type { TurnkeysRow } from "../../http/routes/menus.ts";
import { openForm } from "../parts/dialog.tsx";
import { SelectField, SLAVE_NUMBERS, SlavesField, TextField } from "../parts/fields.tsx";
import { Action, Card, Loaded, Row, Rows, Tag } from "../parts/layout.tsx";
import { capitalised, describeSlaves } from "../parts/wording.ts";
import { useResource, useSession, type Session } from "../session.ts";
import { saveEdit } from "./saving.ts";

/** No command has a line end in it. */
const OTHER = "\n";

/** What the common commands do, by command. */
function presetsOf({ usual }: TurnkeysRow): Map<string, string> {
  return new Map([
    [usual, "The menus"],
    ["BOOTCPM,5", "CP/M"],
    ["BAZIC10,5", "baZic"],
    ["", "MicroDoZ's prompt"],
  ]);
}

/** The slaves that have each command. */
function groupsOf({ commands }: TurnkeysRow, slaves = SLAVE_NUMBERS): [string, number[]][] {
  const commandOf = (slave: number): string => commands[slave - 1] ?? "";
  return [...new Set(slaves.map(commandOf))].map((command) => [
    command,
    slaves.filter((slave) => commandOf(slave) === command),
  ]);
}

function CommandFields(props: { presets: Map<string, string>; command: string }): VNode {
  const { presets, command } = props;
  const [choice, setChoice] = useState(presets.has(command) ? command : OTHER);
  return (
    <>
      <SelectField
        label="Start with"
        name="preset"
        choices={[...presets, [OTHER, "Another command"]]}
        initial={choice}
        changed={setChoice}
      />
      {choice === OTHER && (
        <TextField
          label="Command"
          name="command"
          hint="A line for MicroDoZ. What follows a \ is typed into the program that it starts."
          initial={command}
          maxLength={MAX_TURNKEY_LENGTH}
        />
      )}
    </>
  );
}

function editTurnkey(session: Session, original: TurnkeysRow, group: [string, number[]]): void {
  openForm(session, {
    title: "Change a turnkey",
    body: (
      <>
        <CommandFields presets={presetsOf(original)} command={group[0]} />
        <SlavesField legend="At these slaves" initial={group[1]} />
      </>
    ),
    verb: "Save",
    async submit(values) {
      const slaves = values.numbers("slaves");
      if (slaves.length === 0) {
        throw new Error("Choose at least one slave.");
      }
      const command = values.text(values.has("command") ? "command" : "preset");
      const changed = ({ version, commands }: TurnkeysRow): object => ({
        version,
        commands: commands.map((old, index) => (slaves.includes(index + 1) ? command : old)),
      });
      await saveEdit({
        original,
        read: () => session.get<TurnkeysRow>(["turnkeys"]),
        write: (onto) => session.send("PUT", ["turnkeys"], { json: changed(onto) }),
        partOf: (file) => groupsOf(file, slaves),
        describe: (file) =>
          groupsOf(file, slaves)
            .map(([theirs, those]) => `Now at ${describeSlaves(those)}: ${theirs || "no command"}.`)
            .join(" "),
      });
      return `Saved. It takes effect at the next boot of ${describeSlaves(slaves)}.`;
    },
  });
}

export function Turnkeys(): VNode {
  const session = useSession();
  return (
    <Card title="Turnkeys" about="What each slave runs when its terminal connects or reboots.">
      <Loaded resource={useResource<TurnkeysRow>(["turnkeys"])}>
        {(turnkeys) => (
          <Rows empty="">
            {groupsOf(turnkeys).map(([command, slaves]) => (
              <Row
                key={command}
                title={capitalised(describeSlaves(slaves))}
                about={command}
                actions={
                  <Action act={() => editTurnkey(session, turnkeys, [command, slaves])}>
                    Change
                  </Action>
                }
              >
                <Tag tone="good">{presetsOf(turnkeys).get(command) ?? "A command"}</Tag>
              </Row>
            ))}
          </Rows>
        )}
      </Loaded>
    </Card>
  );
}
