import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadSettings } from "#server/settings/settings";
import { temporaryFolder } from "../../support/running-master.ts";

function load({ file, environment = {}, flags = {} }) {
  const dataFolder = temporaryFolder();
  if (file !== undefined) {
    writeFileSync(join(dataFolder, "settings.json"), file);
  }
  return loadSettings({ dataFolder, environment, flags });
}

test("the default is loopback, with no guests", () => {
  expect(load({})).toMatchObject({ host: "127.0.0.1", guests: false, homeCpmSize: 4096 });
});

test("flags go over the environment, and that over the file", () => {
  const settings = load({
    file: '{"port": 1, "host": "::1", "guests": true, "homeCpmSize": "1.5 MB"}',
    environment: { MDZOS_PORT: "2", MDZOS_GUESTS: "false" },
    flags: { port: "3" },
  });
  expect(settings).toMatchObject({ port: 3, host: "::1", guests: false, homeCpmSize: 3072 });
});

test.each([
  ["a byte-order mark and CR LF", Buffer.from('\uFEFF{\r\n"port": 7\r\n}\r\n')],
  ["UTF-16", Buffer.from('\uFEFF{"port": 7}', "utf16le")],
  ["comments and a trailing comma", '// Ours\n{"port": 7, /* not 80 */\n}'],
  ["big-endian UTF-16", Buffer.from('\uFEFF{"port": 7}', "utf16le").swap16()],
])("a file with %s reads the same", (_name, file) => {
  expect(load({ file }).port).toBe(7);
});

test.each([
  [{ flags: { port: "http" } }, /^--port: expected a port number/],
  [{ flags: { port: "" } }, /^--port: expected a port number/],
  [{ environment: { MDZOS_PORT: "70000" } }, /^MDZOS_PORT: expected a port number/],
  [{ environment: { MDZOS_PUBLIC_URL: "club" } }, /^MDZOS_PUBLIC_URL: expected an http/],
  [{ file: '{"prot": 80}' }, /settings\.json: .*"prot"/],
  [{ file: '{"hardDrives": [11]}' }, /^"hardDrives" in .*10\|14\|20\|26/],
  [{ file: '{"homeCpmSize": "4K"}' }, /^"homeCpmSize" in .*64K/],
  [
    { file: '{"port": 80\n\n"host": "a"}' },
    /settings\.json cannot be read as JSON[^\n]* on line 3,[^\n]*$/,
  ],
  [{ file: "[]" }, /settings\.json: .*expected object/],
])("%j is refused in a line that names its source", (sources, message) => {
  expect(() => load(sources)).toThrow(message);
});
