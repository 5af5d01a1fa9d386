import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { MenuRow } from "../../http/routes/menus.ts";
import { openForm } from "../parts/dialog.tsx";
import { Options, TextField } from "../parts/fields.tsx";
import { Action, Card, Loaded, Screen } from "../parts/layout.tsx";
import { useResource, useSession, type Session } from "../session.ts";
import { askToClear, editOption } from "./option-dialog.tsx";
import { describeOption } from "./option-wording.ts";
import { Turnkeys } from "./turnkeys.tsx";

const FIRST_MENU = "MENU1";
/** As the menus themselves list them. */
const KEYBOARD_ORDER = [1, 2, 3, 4, 5, 6, 7, 8, 9, 0];

function OptionLine({ menu, number }: { menu: MenuRow; number: number }): VNode {
  const session = useSession();
  const option = menu.options[number];
  const edit = (): void => session.attempt(editOption(session, menu, number));
  return (
    <li class="row" aria-label={`Option ${number}`}>
      <div>
        <span class="key">{number}</span>
        {option?.name ? (
          <div>
            <strong>{option.name}</strong> <span>{option.note}</span>
            <p class="aside">{describeOption(option)}</p>
            {menu.warnings[number]?.map((warning) => (
              <p class="problem">Warning: {warning}</p>
            ))}
          </div>
        ) : (
          <p class="aside">not in use</p>
        )}
      </div>
      <div class="actions">
        <Action act={edit}>{option?.name ? "Edit" : "Add"}</Action>
        {option?.name && <Action act={() => askToClear(session, menu, number)}>Remove</Action>}
      </div>
    </li>
  );
}

function askToCreate(session: Session, show: (name: string) => void): void {
  openForm(session, {
    title: "New menu",
    body: (
      <>
        <TextField label="Name" name="name" hint="Up to 6 letters and digits." maxLength={6} />
        <TextField
          label="Title"
          name="heading"
          hint="Shown above its options."
          maxLength={40}
          isOptional
        />
      </>
    ),
    verb: "Create",
    async submit(values) {
      const json = { name: values.text("name"), title: values.text("heading") };
      const { name } = await session.send<MenuRow>("POST", ["menus"], { json });
      show(name);
      return `Created ${name}. To reach it, give an option of another menu the program ${name},4.`;
    },
  });
}

function MenuCard({ menus }: { menus: readonly MenuRow[] }): VNode {
  const session = useSession();
  const [chosen, setChosen] = useState(FIRST_MENU);
  const menu = menus.find(({ name }) => name === chosen) ?? menus[0];
  if (!menu) {
    return (
      <Card title="Options" about="SYSTEM1 has no menu file. mdzos reinstall brings them back." />
    );
  }
  const flagged = menus
    .filter(({ warnings }) => warnings.flat().length > 0)
    .map(({ name }) => name);
  return (
    <Card
      title="Options"
      about="An option gives a user its drives and starts a program. A program such as SUTIL,4 leads to the menu of that name."
      actions={
        <>
          <select aria-label="Menu" onChange={(event) => setChosen(event.currentTarget.value)}>
            <Options choices={menus.map(({ name }) => [name, name])} initial={menu.name} />
          </select>
          <button onClick={() => askToCreate(session, setChosen)}>New menu</button>
        </>
      }
    >
      {flagged.length > 0 && <p class="problem">There are warnings in {flagged.join(", ")}.</p>}
      <ul class="screen menu">
        {KEYBOARD_ORDER.map((number) => (
          <OptionLine key={number} menu={menu} number={number} />
        ))}
      </ul>
    </Card>
  );
}

export function MenusScreen(): VNode {
  return (
    <Screen title="Menus" about="What users see first, and what they can start from there.">
      <Turnkeys />
      <Loaded resource={useResource<MenuRow[]>(["menus"])}>
        {(menus) => <MenuCard menus={menus} />}
      </Loaded>
    </Screen>
  );
}
