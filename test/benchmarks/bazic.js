// baZic against Bywater BASIC (Debian's bwbasic), in user CPU time of the whole process.
// Usage: npm run build && node test/benchmarks/bazic.js
/* global console, process, URL */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const MDZOS = fileURLToPath(new URL("../../dist/server/cli/main.js", import.meta.url));
const REQUIRED_RATIO = 10;
/** Enough that starting Node and making a system does not swamp the figure. */
const ROUNDS = 300;

/** `letter` is how the dialect takes one character of a string. */
function program(declaration, letter) {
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

function measure(command, input) {
  const timed = ["-c", 'TIMEFORMAT=%3U; time "$@"', "bash", ...command];
  const { stdout, stderr } = spawnSync("bash", timed, { input, encoding: "utf8" });
  const result = /RESULT([ \d]+)/.exec(stdout)?.[1].trim().split(/ +/).join(" ");
  if (!result) {
    throw new Error(`${command.join(" ")} did not finish:\n${stdout}${stderr}`);
  }
  return { result, seconds: Number(stderr.trim().split("\n").at(-1)) };
}

const folder = mkdtempSync(join(tmpdir(), "mdzos-benchmark-"));
try {
  writeFileSync(join(folder, "OURS.bas"), program("DIM A$(50),B$(50)", "A$(J,J)"));
  writeFileSync(join(folder, "THEIRS.bas"), program("REM", "MID$(A$,J,1)"));
  const baseline = measure(["bwbasic", join(folder, "THEIRS.bas")], "quit\n");
  console.log(`bwbasic  ${baseline.seconds.toFixed(2)} s`);
  for (const digits of ["8", "14"]) {
    const options = ["--os", "bazic", "--digits", digits, "--dir", folder];
    const run = [process.execPath, MDZOS, "run", ...options];
    const start = measure(run, '!"RESULT",0\n').seconds;
    const { result, seconds } = measure(run, "CHAIN OURS\n");
    if (result !== baseline.result) {
      throw new Error(`baZic gave ${result}, and bwbasic ${baseline.result}.`);
    }
    const ratio = baseline.seconds / seconds;
    console.log(
      `BAZIC${digits.padStart(2, "0")}  ${seconds.toFixed(2)} s, of which ${start.toFixed(2)} s ` +
        `to start a system: ${ratio.toFixed(1)} times as fast`,
    );
    process.exitCode ||= ratio < REQUIRED_RATIO ? 1 : 0;
  }
} finally {
  rmSync(folder, { recursive: true });
}
