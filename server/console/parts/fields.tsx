// A form's labelled fields. They keep their own values, which are read when the form is sent.
// A field's name hides the form's own property of that name, so none may be called remove or reset.
import type { ComponentChildren, VNode } from "preact";
import { useId } from "preact/hooks";
import { SLAVE_COUNT } from "#protocol";

export type Choice = readonly [value: string | number, text: string];

export const SLAVE_NUMBERS = Array.from({ length: SLAVE_COUNT }, (_, index) => index + 1);

interface Labelled {
  readonly label: string;
  readonly name: string;
  readonly hint?: string;
}

/** Gives the control the attributes that tie it to its label and hint. */
export function Field(props: Labelled & { children: (attributes: object) => VNode }): VNode {
  const { label, name, hint } = props;
  const id = useId();
  return (
    <div class="form-field">
      <label for={id}>{label}</label>
      {props.children({ id, name, "aria-describedby": hint && `${id}-hint` })}
      {hint && (
        <p class="aside" id={`${id}-hint`}>
          {hint}
        </p>
      )}
    </div>
  );
}

export function TextField(
  props: Labelled & { initial?: string; maxLength?: number; isOptional?: boolean },
): VNode {
  return (
    <Field {...props}>
      {(attributes) => (
        <input
          {...attributes}
          defaultValue={props.initial}
          maxLength={props.maxLength}
          required={!props.isOptional}
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
        />
      )}
    </Field>
  );
}

export function PasswordField(props: Labelled): VNode {
  return (
    <Field {...props}>
      {(attributes) => <input {...attributes} type="password" autocomplete="new-password" />}
    </Field>
  );
}

export function FileField(props: Labelled): VNode {
  return <Field {...props}>{(attributes) => <input {...attributes} type="file" required />}</Field>;
}

export function Options(props: { choices: readonly Choice[]; initial?: string | number }): VNode {
  return (
    <>
      {props.choices.map(([value, text]) => (
        <option key={value} value={value} selected={value === props.initial}>
          {text}
        </option>
      ))}
    </>
  );
}

export function SelectField(
  props: Labelled & {
    choices: readonly Choice[];
    initial?: string | number;
    changed?: (value: string) => void;
  },
): VNode {
  return (
    <Field {...props}>
      {(attributes) => (
        <select {...attributes} onChange={(event) => props.changed?.(event.currentTarget.value)}>
          <Options choices={props.choices} initial={props.initial} />
        </select>
      )}
    </Field>
  );
}

export function CheckField(props: {
  name: string;
  value?: number;
  initial?: boolean;
  children: ComponentChildren;
}): VNode {
  const { name, value = "on", initial, children } = props;
  return (
    <label class="check">
      <input type="checkbox" name={name} value={value} defaultChecked={initial} />
      {children}
    </label>
  );
}

export function SlavesField(props: { legend: string; initial: readonly number[] }): VNode {
  const setAll = (event: Event, isChecked: boolean): void => {
    const boxes = (event.target as Element).closest("fieldset")?.querySelectorAll("input");
    boxes?.forEach((box) => (box.checked = isChecked));
  };
  return (
    <fieldset>
      <legend>{props.legend}</legend>
      <div class="slave-boxes">
        {SLAVE_NUMBERS.map((number) => (
          <CheckField name="slaves" value={number} initial={props.initial.includes(number)}>
            {number}
          </CheckField>
        ))}
      </div>
      <div>
        <button type="button" class="quiet" onClick={(event) => setAll(event, true)}>
          All
        </button>
        <button type="button" class="quiet" onClick={(event) => setAll(event, false)}>
          None
        </button>
      </div>
    </fieldset>
  );
}
