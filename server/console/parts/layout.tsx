// The pieces that screens are laid out with.
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Resource } from "../session.ts";

/** More rows than this wait behind a button, so that a long list stays quick. */
const PAGE_LENGTH = 25;

interface Titled {
  readonly title: string;
  /** A sentence for whoever has not met the thing before. */
  readonly about?: ComponentChildren;
  readonly actions?: ComponentChildren;
  readonly children?: ComponentChildren;
}

export function Screen({ title, about, actions, children }: Titled): VNode {
  return (
    <>
      <header class="heading">
        <div>
          <h1>{title}</h1>
          <p>{about}</p>
        </div>
        <div class="actions">{actions}</div>
      </header>
      {children}
    </>
  );
}

export function Card({ title, about, actions, children }: Titled): VNode {
  return (
    <section class="card" aria-label={title}>
      <header class="heading">
        <div>
          <h2>{title}</h2>
          {about && <p>{about}</p>}
        </div>
        <div class="actions">{actions}</div>
      </header>
      {children}
    </section>
  );
}

export function Row(props: Titled & { readonly isFaded?: boolean }): VNode {
  const { title, about, actions, children, isFaded } = props;
  return (
    <li class={isFaded ? "row faded" : "row"} aria-label={title}>
      <div>
        <div class="title">
          <strong>{title}</strong>
          {children}
        </div>
        <p class="aside">{about}</p>
      </div>
      <div class="actions">{actions}</div>
    </li>
  );
}

/** Its rows need keys, so that the keyboard's focus stays with a row that moves. */
export function Rows({ empty, children }: { empty: string; children: VNode[] }): VNode {
  const [shown, setShown] = useState(PAGE_LENGTH);
  const rest = children.length - shown;
  return children.length === 0 ? (
    <p class="empty">{empty}</p>
  ) : (
    <>
      <ul class="rows">{children.slice(0, shown)}</ul>
      {rest > 0 && <button onClick={() => setShown(shown * 2)}>Show more ({rest} left)</button>}
    </>
  );
}

export type Tone = "plain" | "good" | "notable" | "bad";

export function Tag(props: { tone?: Tone; children: ComponentChildren }): VNode {
  return <span class={`tag ${props.tone ?? "plain"}`}>{props.children}</span>;
}

/** A small button in a row. */
export function Action(props: { act: () => void; children: ComponentChildren }): VNode {
  return (
    <button type="button" class="quiet" onClick={() => props.act()}>
      {props.children}
    </button>
  );
}

export function Loaded<Data>(props: {
  resource: Resource<Data>;
  children: (data: Data) => ComponentChildren;
}): VNode {
  const { data, problem } = props.resource;
  if (data !== undefined) {
    return <>{props.children(data)}</>;
  }
  return problem ? <p class="problem">{problem}</p> : <p class="empty loading">Loading…</p>;
}

/** The parts that are there, with dots between them. */
export function dotted(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join(" · ");
}
