import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Menu } from "../../system/menus.ts";
import { Options } from "../parts/fields.tsx";
import { Action, Card, Loaded, Screen } from "../parts/layout.tsx";
import { useResource, useSession } from "../session.ts";
import { askToClear, editOption } from "./option-dialog.tsx";
import { describeOption } from "./option-wording.ts";
import { Turnkeys } from "./turnkeys.tsx";

const FIRST_MENU = "MENU1";
/** As the menus themselves list them. */
const KEYBOARD_ORDER = [1, 2, 3, 4, 5, 6, 7, 8, 9, 0];

function OptionLine({ menu, number }: { menu: Menu; number: number }): VNode {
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

function MenuCard({ menus }: { menus: readonly Menu[] }): VNode {
  const [chosen, setChosen] = useState(FIRST_MENU);
  const menu = menus.find(({ name }) => name === chosen) ?? menus[0];
  if (!menu) {
    return (
      <Card title="Options" about="SYSTEM1 has no menu file. mdzos reinstall brings them back." />
    );
  }
  return (
    <Card
      title="Options"
      about="An option gives a user its drives and starts a program. To make another menu, choose CREATE A MENU in a terminal's SYSTEM UTILITIES."
      actions={
        <select aria-label="Menu" onChange={(event) => setChosen(event.currentTarget.value)}>
          <Options choices={menus.map(({ name }) => [name, name])} initial={menu.name} />
        </select>
      }
    >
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
      <Loaded resource={useResource<Menu[]>(["menus"])}>
        {(menus) => <MenuCard menus={menus} />}
      </Loaded>
    </Screen>
  );
}
