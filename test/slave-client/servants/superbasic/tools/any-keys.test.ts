import fc from "fast-check";
import { expect, test } from "vitest";
import { basicTools, bbasicTools } from "#slave-client/servants/superbasic/tools/index";
import { KEYS, ToolBasic } from "#test/support/superbasic-tools";

// prettier-ignore
const FRAGMENTS = [
  ...Object.values(KEYS), ...`.,/;:@-+*$#%'"<> 0159ACDEFHIKLMNOPQSX`,
  "\r", "\r", "\r", "\r\r\r", "-\r", "Y\r", "E10\r", "RUN\r", "NEW\r", "20", "99999", "<PRINT>",
  'CMD"C"\r', 'CMD"P"\r', 'CMD"U"\r', 'CMD"X"\r', "TRON 2:TRON 5\r",
];

test("no keys crash the tools, and BREAK always leads back to the prompt", () => {
  const keys = fc.array(fc.constantFrom(...FRAGMENTS), { minLength: 20, maxLength: 60 });
  const edition = fc.constantFrom("level2" as const, "model4" as const);
  const toolkit = fc.constantFrom(basicTools, bbasicTools);
  fc.assert(
    fc.property(keys, fc.record({ edition, toolkit }), (typed, options) => {
      const basic = new ToolBasic(options);
      basic.patience = 1_000_000;
      basic.enter('A=1:PRINT "A";CHR$(191)', "IF A THEN 30 ELSE 10' X", "DATA A:PRNT");
      typed.forEach((each) => basic.press(each));
      basic.patience = Infinity;
      [1, 2, 3].forEach(() => basic.press(KEYS.break));
      expect(basic.press("TROFF:PRINT 6*7\r")).toMatch(/\n 42 \nREADY\n>$/);
    }),
    { numRuns: 100 },
  );
});
