// baZic against Bywater BASIC (Debian's bwbasic).
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expectEqual, type Figure, type Line } from "./harness.ts";
import { MDZOS, runTimed, tool } from "./outside.ts";

/** Enough that starting Node and making a system does not swamp the figure. */
const ROUNDS = 300;

/** `letter` is how the dialect takes one character of a string. */
function program(declaration: string, letter: string): string {
  return `10 DIM F(2000)
20 ${declaration}
30 FOR R=1 TO ${ROUNDS}
100 REM LOOPS
110 FOR I=1 TO 100
120 FOR J=1 TO 50
130 C=C+1
140 NEXT J
150 NEXT I
200 REM ARITHMETIC
210 X=1
220 FOR I=1 TO 3000
230 X=(X*1.01+I/7)/1.5-.25
240 NEXT I
300 REM ARRAYS
310 FOR I=2 TO 2000
320 F(I)=1
330 NEXT I
340 P=0
350 FOR I=2 TO 1000
360 IF F(I)=0 THEN 410
370 P=P+1
380 FOR J=I+I TO 2000 STEP I
390 F(J)=0
400 NEXT J
410 NEXT I
500 REM STRINGS
510 A$="THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG"
520 FOR I=1 TO 50
530 B$=""
540 FOR J=1 TO LEN(A$)
550 B$=${letter}+B$
560 NEXT J
570 S=S+ASC(B$)
580 NEXT I
600 NEXT R
610 PRINT "RESULT";C;INT(X);P;S
`;
}

function figureFor(digits: number): Figure {
  return {
    title: `baZic at ${digits} digits, against bwbasic`,
    unit: "CPU s",
    target: { speedUp: 10 },
  };
}

export const BAZIC_LINE: Line = {
  name: "bazic",
  figures: { short: figureFor(8), long: figureFor(14) },
  rounds: 1,
  prepare(folder) {
    const bwbasic = [tool("bwbasic"), join(folder, "THEIRS.bas")];
    writeFileSync(join(folder, "OURS.bas"), program("DIM A$(50),B$(50)", "A$(J,J)"));
    writeFileSync(join(folder, "THEIRS.bas"), program("REM", "MID$(A$,J,1)"));
    let agreed: string[] | undefined;

    function measure(command: readonly string[], input: string): number {
      const { output, seconds } = runTimed(command, input);
      const result = /RESULT([ \d]+)/.exec(output)?.[1]?.trim().split(/ +/);
      agreed ??= result ?? [];
      expectEqual(result, agreed, `The result of ${command.join(" ")}`);
      return seconds;
    }

    const atDigits = (digits: string): number =>
      measure(
        [...MDZOS, "run", "--os", "bazic", "--digits", digits, "--dir", folder],
        "CHAIN OURS\n",
      );
    return {
      ours: () => ({ short: atDigits("8"), long: atDigits("14") }),
      baseline() {
        const seconds = measure(bwbasic, "quit\n");
        return { short: seconds, long: seconds };
      },
    };
  },
};
