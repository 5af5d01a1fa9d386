// The five pages, and the prefixes that lead from one to another:
//
//   main ─ CB ─────── bits
//        ─ ED ─────── extended
//        ─ DD or FD ─ indexed ─ CB d ─ indexed bits
import { bitRules } from "./bit-rules.ts";
import { EXTENDED_RULES } from "./extended-rules.ts";
import type { Cell } from "./language.ts";
import { mainRules } from "./main-rules.ts";
import { indexedOperands, plainOperands } from "./operands.ts";
import { buildPage, d, displacement, n, rule } from "./page.ts";
import type { Description, Page, Prefix, Rule } from "./page.ts";
import { aftermath, Aftermath, fetchCount, IX, IY, PC, WZ, XY } from "./state.ts";

const PREFIX_T_STATES = 4;
/** Fetching d and adding it take 8 T-states, or fewer if the addition overlaps another fetch. */
const DISPLACEMENT_T_STATES = { alone: 8, beforeImmediate: 5, beforeOpcode: 4 };

const latchIndexedAddress = WZ.set(XY.plus(d));

/** Adds what an index prefix costs, and the address calculation that (IX+d) needs. */
function afterIndexPrefix(plain: Rule, displacementTStates: (mnemonic: string) => number): Rule {
  return {
    ...plain,
    describe(opcode) {
      const description = plain.describe(opcode);
      if ("page" in description) {
        return description;
      }
      const { mnemonic, effect } = description;
      const tStates = description.tStates + PREFIX_T_STATES;
      if (!mnemonic.includes(d.name)) {
        return { mnemonic, tStates, effect };
      }
      return {
        mnemonic,
        tStates: tStates + displacementTStates(mnemonic),
        effect: [latchIndexedAddress, effect],
      };
    },
  };
}

/** DD or FD before another prefix does nothing. That one is given back, to be fetched anew. */
const supersededPrefix: Description = {
  mnemonic: "NOP",
  tStates: PREFIX_T_STATES,
  givesOpcodeBack: true,
  effect: [
    PC.set(PC.minus(1)),
    fetchCount.set(fetchCount.minus(1)),
    aftermath.set(Aftermath.withinPrefixes),
  ],
};

function buildIndexedPage(): Page {
  const { alone, beforeImmediate, beforeOpcode } = DISPLACEMENT_T_STATES;
  const indexedBits = buildPage(
    bitRules(indexedOperands).map((plain) => afterIndexPrefix(plain, () => beforeOpcode)),
    displacement,
  );
  return buildPage([
    rule("11 001 011", () => ({ kind: "prefix", page: indexedBits })),
    rule("11 101 101", () => supersededPrefix),
    rule("11 .11 101", () => supersededPrefix),
    ...mainRules(indexedOperands).map((plain) =>
      afterIndexPrefix(plain, (mnemonic) => (mnemonic.includes(n.name) ? beforeImmediate : alone)),
    ),
  ]);
}

export const EXTENDED_PAGE = buildPage(EXTENDED_RULES);
let indexedPage: Page | undefined;

function indexPrefix(index: Cell): Prefix {
  indexedPage ??= buildIndexedPage();
  return { kind: "prefix", page: indexedPage, index };
}

/** The other pages are reached from this one. */
export const MAIN_PAGE = buildPage([
  rule("11 001 011", () => ({ kind: "prefix", page: buildPage(bitRules(plainOperands)) })),
  rule("11 101 101", () => ({ kind: "prefix", page: EXTENDED_PAGE })),
  rule("11 011 101", () => indexPrefix(IX)),
  rule("11 111 101", () => indexPrefix(IY)),
  ...mainRules(plainOperands),
]);
