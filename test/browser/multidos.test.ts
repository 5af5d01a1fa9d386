import { gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { encodeProgram } from "#disk-store/formats/multidos/index";
import { startTestMaster } from "../support/running-master.ts";
import { z80 } from "../support/test-system.ts";
import { BrowserTerminal, startMaster } from "./support/browser-terminal.ts";
import { eventually, openProfile, PHONE } from "./support/chromium.ts";
import { startProxy } from "./support/proxy.ts";

const ORIGIN = 0x7000;
/** Lights all but the last line, and shows the arrows' row there as two letters from A to P. */
const LAMP = encodeProgram({
  entry: ORIGIN,
  blocks: [
    {
      address: ORIGIN,
      data: z80(` org ${ORIGIN}
        call 1C9h\n ld hl,3C00h\n ld de,3C01h\n ld bc,959\n ld (hl),0BFh\n ldir
again:  ld a,(3840h)\n ld b,a\n rrca\n rrca\n rrca\n rrca
        and 15\n add a,'A'\n ld (3FC0h),a\n ld a,b\n and 15\n add a,'A'\n ld (3FC1h),a\n jr again`),
    },
  ],
});

async function openLamp(options = {}) {
  const master = await startMaster();
  master.system.files(master.system.operator, "TRS80").put("LAMP/CMD", LAMP, {});
  const profile = await openProfile(master.url, options);
  const terminal = await BrowserTerminal.open(profile, master.invite("ada").url);
  await terminal.type("MULTIDOS,5");
  await terminal.untilPrompt("MULTIDOS");
  await terminal.type("LAMP");
  await terminal.untilPrompt("AA");
  return { terminal, page: terminal.page };
}

/** Every colour in the picture's upper nine tenths. */
function coloursOf(page: Page) {
  return page.locator("canvas.picture").evaluate((canvas: HTMLCanvasElement) => {
    const { data } = canvas.getContext("2d")!.getImageData(0, 0, canvas.width, canvas.height * 0.9);
    const pixels = new Set(new Uint32Array(data.buffer));
    return [...pixels].map((pixel) => pixel.toString(16));
  });
}

test("MENU ONE takes under 300 KB, and MULTIDOS comes later, under a proxy's sub-path", async () => {
  const master = await startTestMaster();
  const proxy = await startProxy(master.port);
  const profile = await openProfile(proxy.url);
  const fetched = new Set<string>();
  profile.on("request", (request) => fetched.add(request.url()));
  const terminal = new BrowserTerminal(await profile.newPage());
  await terminal.page.goto(master.invite("ada").url.replace(/^http:\/\/[^/]+\//, proxy.url));
  await terminal.untilShown("Press a number");

  const assets = [proxy.url, ...[...fetched].filter((url) => url.includes("/assets/"))];
  expect(assets.join()).toContain("board-worker");
  expect(assets.join()).not.toMatch(/firmware|frames/);
  const bodies = await Promise.all(assets.map(async (url) => (await fetch(url)).arrayBuffer()));
  expect(bodies.reduce((sum, body) => sum + gzipSync(body).length, 0)).toBeLessThan(300_000);

  await terminal.press(/(\d) +MULTIDOS/.exec(await terminal.text())![1]!);
  await terminal.untilPrompt("MULTIDOS");
  await terminal.page.locator("canvas.picture").waitFor();
  expect(await terminal.rows()).toHaveLength(16);
});

test("blocks have no seams, two keys can be held, and the speed switch tells the truth", async () => {
  const { terminal, page } = await openLamp();
  await eventually(() => coloursOf(page)).toEqual(["ffa0f07c"]);
  const { width, height } = (await page.locator("canvas.picture").boundingBox())!;
  expect(width / height).toBeCloseTo(4 / 3, 1);

  await page.keyboard.down("ArrowLeft");
  await page.keyboard.down(" ");
  await terminal.untilPrompt("KA");
  await page.keyboard.up(" ");
  await terminal.untilPrompt("CA");
  // The focus leaves with a key still down.
  await terminal.choose("Phosphor", "Amber");
  await terminal.untilPrompt("AA");
  await eventually(() => coloursOf(page)).toEqual(["ff54bdff"]);

  const isPeriodSpeed = () => terminal.button("2.03 MHz").getAttribute("aria-pressed");
  expect(await isPeriodSpeed()).toBe("true");
  await terminal.button("2.03 MHz").click();
  await eventually(isPeriodSpeed).toBe("false");

  await terminal.resetProgram();
  await terminal.untilPrompt("1>");
  expect(await terminal.rows()).toHaveLength(24);
  expect(await page.locator("canvas.picture").count()).toBe(0);
});

test("on a phone, the key row has the TRS-80's keys, and holds them", async () => {
  const { terminal } = await openLamp(PHONE);
  await terminal.button("Clear").dispatchEvent("pointerdown");
  await terminal.button("Arrow up").dispatchEvent("pointerdown");
  await terminal.untilPrompt("AK");
  await terminal.button("Clear").dispatchEvent("pointerup");
  await terminal.untilPrompt("AI");
});

test("two people write one disk from SUPERBASIC, and the second is told who has a file", async () => {
  const master = await startMaster();
  async function openBasic(name) {
    const profile = await openProfile(master.url);
    const terminal = await BrowserTerminal.open(profile, master.invite(name).url);
    await terminal.type("MULTIDOS,5 3 BASIC");
    await terminal.untilShown("READY");
    return terminal;
  }
  const [ada, bob] = [await openBasic("ada"), await openBasic("bob")];
  await ada.type('OPEN "O",1,"LOG:1":PRINT#1,"ADA":PRINT 6*7');
  await ada.untilShown(" 42");
  await bob.type('10 OPEN "E",1,"LOG:1":PRINT#1,"BOB":CLOSE:PRINT 8*9');
  await bob.type('SAVE "BOB:1"');
  await bob.type("RUN");
  await bob.untilShown("LOG on TRS80 is being written by ada");
  await ada.type('CLOSE:RUN "BOB"');
  await ada.untilShown(" 72");
  const log = master.system.files(master.system.operator, "TRS80").get("LOG");
  expect(Buffer.from(log).toString()).toBe("ADA\rBOB\r");
});
