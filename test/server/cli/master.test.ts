import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { JOEMAST_FOLDER } from "#server/master/processor/source";
import { mdzos, startMdzos } from "../../support/command-line.ts";
import { startTestMaster, temporaryFolder } from "../../support/running-master.ts";
import { openTerminal } from "../../support/test-system.ts";

test("attach --master shows the CRT and types at it, for an operator alone", async () => {
  const master = await startTestMaster({ systemOptions: { turnkey: "BAZIC10,5" } });
  const data = ["--data", master.dataFolder];
  const sitting = startMdzos(["attach", "--master", ...data]);
  const ada = await openTerminal(master.system, "ada");
  await sitting.untilPrinted(/SLAVE 1 BOOTED/);

  await ada.type('10 INPUT#5,"NAME? ",N$\\PRINT "HELLO ",N$');
  void ada.type("RUN");
  await sitting.untilPrinted(/NAME\? /);
  sitting.child.stdin.end("GRACE\r\n");
  expect(await sitting.ended).toMatchObject({ code: 0, stdout: expect.stringMatching(/\? GRACE/) });
  expect(ada.output).toContain("HELLO GRACE");
  expect(master.system.master.state.keyboard.waiting).toBe(0);

  expect((await mdzos(["log", ...data])).stdout).toContain("[master, ada] SLAVE 1 BOOTED");
  const refused = await mdzos(["attach", "--master", master.invite("bob").url]);
  expect(refused).toMatchObject({ code: 1, stdout: "", stderr: expect.stringMatching(/operator/) });
});

test("serve --joemast runs a changed source, and refuses a bad one", async () => {
  const folder = temporaryFolder();
  cpSync(JOEMAST_FOLDER, folder, { recursive: true });
  const source = readFileSync(join(folder, "console.asm"), "utf8");
  const data = ["--data", temporaryFolder()];
  const serve = ["serve", ...data, "--port", "0", "--joemast", join(folder, "joemast.asm")];

  writeFileSync(join(folder, "console.asm"), `  frobnicate\n${source}`);
  expect(await mdzos(serve)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/console.asm, line 1: .*frobnicate/),
  });

  writeFileSync(join(folder, "console.asm"), source.replaceAll("BOOTED", "IS UP"));
  await startMdzos(serve).untilPrinted(/Sign in/);
  await mdzos(["attach", ...data]);
  expect((await mdzos(["log", ...data])).stdout).toContain("SLAVE 1 IS UP");
});
