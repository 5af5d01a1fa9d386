// The models that a user can choose.
import { ADM3A } from "./models/adm3a.ts";
import { ADM_PROGRAM, ANSI_PROGRAM, AUTO } from "./models/auto.ts";
import { INTERTUBE } from "./models/intertube.ts";
import { KAYPRO } from "./models/kaypro.ts";
import { SOROC } from "./models/soroc.ts";
import { TELEVIDEO } from "./models/televideo.ts";
import { VIEWPOINT } from "./models/viewpoint.ts";
import { VT100, VT52_MODE } from "./models/vt100.ts";
import { Z19, Z19_ANSI } from "./models/z19.ts";
import type { Model } from "./terminal.ts";

export type CrtName =
  "auto" | "z19" | "adm3a" | "soroc" | "viewpoint" | "intertube" | "televideo" | "kaypro" | "vt100";

export const CATALOGUE: Readonly<Record<CrtName, { label: string; model: Model }>> = {
  auto: { label: "Automatic (ADM-3A and ANSI)", model: AUTO },
  z19: { label: "Zenith Z19", model: Z19 },
  adm3a: { label: "Lear Siegler ADM-3A", model: ADM3A },
  soroc: { label: "Soroc IQ-120", model: SOROC },
  viewpoint: { label: "ADDS Viewpoint", model: VIEWPOINT },
  intertube: { label: "Intertec Intertube", model: INTERTUBE },
  televideo: { label: "TeleVideo 912/920", model: TELEVIDEO },
  kaypro: { label: "Kaypro", model: KAYPRO },
  vt100: { label: "VT100/ANSI", model: VT100 },
};

/** With those that a model can change to. */
export const EVERY_MODEL: readonly Model[] = [
  ...Object.values(CATALOGUE).map(({ model }) => model),
  ADM_PROGRAM,
  ANSI_PROGRAM,
  VT52_MODE,
  Z19_ANSI,
];

export function isCrtName(name: string): name is CrtName {
  return Object.hasOwn(CATALOGUE, name);
}

export const CRT_MODELS: readonly { name: CrtName; label: string }[] = Object.keys(CATALOGUE)
  .filter(isCrtName)
  .map((name) => ({ name, label: CATALOGUE[name].label }));
