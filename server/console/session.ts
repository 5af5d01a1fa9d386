// What every screen works with: the API, live updates and notices.
import { createContext } from "preact";
import { useContext, useEffect, useRef, useState } from "preact/hooks";
import { FileIntake } from "#slave-client/hosts/browser/files/file-intake";
import { FilesApi } from "#slave-client/hosts/browser/files/files-api";
import type { Place } from "#slave-client/hosts/browser/files/place";
import { messageOf, request, requestJson } from "#slave-client/hosts/browser/page/api";
import { Notices } from "#slave-client/hosts/browser/page/notices";
import type { Query, SystemAddress } from "#slave-client/hosts/browser/page/system-address";
import { Live, type LiveState } from "./live.ts";

/** A route under the system's `api/`. Each part may hold any character. */
export type Path = readonly (string | number)[];

export type Method = "POST" | "PUT" | "PATCH" | "DELETE";

export function focusScreen(): void {
  document.querySelector("main")?.focus({ preventScroll: true });
}

export class Session {
  readonly address: SystemAddress;
  readonly account: string;
  readonly notices = new Notices(focusScreen);
  readonly live: Live;
  readonly files: FilesApi;
  readonly intake: FileIntake;
  /** Set by the screen that takes dropped files. */
  dropTarget: { readonly place: Place | undefined } | undefined;
  readonly #underWay = new Map<string, Promise<unknown>>();

  constructor(address: SystemAddress, account: string) {
    this.address = address;
    this.account = account;
    this.live = new Live(address);
    this.files = new FilesApi(address);
    this.intake = new FileIntake(this.files, this.notices, {
      place: () => this.dropTarget?.place,
      whyNowhere: "To add files, open a segment under Disks. For a disk image, press Import image.",
      finished: () => this.live.noteChange(),
    });
  }

  url(path: Path, query?: Query): URL {
    return this.address.route(["api", ...path.map(String)], query);
  }

  get<Answer>(path: Path, query?: Query): Promise<Answer> {
    return requestJson(this.url(path, query));
  }

  /** Whatever is on the screen is fetched again afterwards. A request that is under way is not repeated. */
  send<Answer = void>(
    method: Method,
    path: Path,
    { json, query }: { json?: object; query?: Query } = {},
  ): Promise<Answer> {
    const url = this.url(path, query);
    const body = JSON.stringify(json);
    const key = `${method} ${url.href} ${body}`;
    const perform = async (): Promise<unknown> => {
      const headers = json && { "content-type": "application/json" };
      try {
        const text = await (await request(url, { method, headers, body })).text();
        return text === "" ? undefined : JSON.parse(text);
      } finally {
        this.#underWay.delete(key);
        this.live.noteChange();
      }
    };
    const answer = this.#underWay.get(key) ?? perform();
    this.#underWay.set(key, answer);
    return answer as Promise<Answer>;
  }

  /** For an action without a dialog of its own: a failure becomes a notice. */
  attempt(work: Promise<unknown>): void {
    work.catch((error: unknown) => this.notices.show("error", messageOf(error)));
  }
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  return useContext(SessionContext) as Session;
}

export function useLive(): LiveState {
  const { live } = useSession();
  const [state, setState] = useState(live.state);
  useEffect(() => live.subscribe(setState), [live]);
  return state;
}

export interface Resource<Data> {
  readonly data?: Data;
  readonly problem?: string;
}

/** A route's answer, fetched again whenever the system has stored anything. */
export function useResource<Data>(path: Path, query?: Query): Resource<Data> {
  const session = useSession();
  const { revision } = useLive();
  const [resource, setResource] = useState<Resource<Data>>({});
  const turns = useRef({ asked: 0, shown: 0 }).current;
  useEffect(() => {
    const turn = ++turns.asked;
    // On a slow line no answer may be the latest, so any that is newer than the screen is shown.
    const show = (change: (before: Resource<Data>) => Resource<Data>): void => {
      if (turn > turns.shown) {
        turns.shown = turn;
        setResource(change);
      }
    };
    session.get<Data>(path, query).then(
      (data) => show(() => ({ data })),
      (error: unknown) => show(({ data }) => ({ data, problem: messageOf(error) })),
    );
  }, [session.url(path, query).href, revision]);
  return resource;
}
