// Menus and turnkeys. A write names the version that was read, and is refused if the file has moved on.
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { OPTION_COUNT, OPTION_STARTS } from "#disk-store/formats/menu-file";
import type { Menu, Menus } from "../../system/menus.ts";
import { DEFAULT_TURNKEY } from "../../system/system-disk.ts";

const numbers = z.array(z.int()).readonly();
const optionDrive = z.strictObject({
  segment: z.string().describe("A segment, FLOPPY1 to FLOPPY4, or a home such as *HOME-C"),
  physicalDrive: z.int(),
  lock: z.boolean(),
});
const optionSettings = z.strictObject({
  name: z
    .string()
    .regex(/^$|\S/, "expected more than spaces")
    .describe("Empty for an option that is not in use"),
  note: z.string(),
  slaves: numbers,
  digits: z.int(),
  drives: z.array(optionDrive.nullable()).readonly(),
  start: z.enum(OPTION_STARTS),
  program: z.string(),
  cpmCommand: z.string(),
  command: z.string(),
  devices: z.strictObject({ inputs: numbers, outputs: numbers }).nullable(),
});
const optionRow = optionSettings.extend({
  passwordMark: z.string().describe("Empty, or a mark that changes whenever the password does"),
});
const menuRow = z.object({
  name: z.string(),
  version: z.string(),
  options: z.array(optionRow).readonly(),
  warnings: z
    .array(z.array(z.string()))
    .describe("For each option: why it cannot run, or why its password guards nothing"),
});
export type MenuRow = z.output<typeof menuRow>;

const newMenu = z.strictObject({ name: z.string(), title: z.string().default("") });
const optionChange = z.strictObject({
  version: z.string(),
  option: optionSettings,
  password: z.string().nullish().describe("Null takes it away; without this it stays"),
});
export type OptionChange = z.input<typeof optionChange>;

const turnkeyChange = z.strictObject({
  version: z.string(),
  commands: z.array(z.string()).readonly().describe("For slaves 1 to 16"),
});
const turnkeysRow = turnkeyChange.extend({
  usual: z.string().describe("The command that a new system has"),
});
export type TurnkeysRow = z.output<typeof turnkeysRow>;

const menuParams = z.object({ menu: z.string() });
const optionParams = menuParams.extend({
  option: z.coerce.number().int().min(0).lt(OPTION_COUNT),
});

function rowOf(menus: Menus, menu: Menu): MenuRow {
  return { ...menu, warnings: menus.warningsFor(menu) };
}

export const menuRoutes: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get("/api/menus", { schema: { response: { 200: z.array(menuRow) } } }, ({ visit }) => {
    const { menus } = visit.system;
    return menus.list().map((name) => rowOf(menus, menus.read(name)));
  });

  app.post(
    "/api/menus",
    { schema: { body: newMenu, response: { 201: menuRow } } },
    ({ visit: { system }, body: { name, title } }, reply) => {
      void reply.code(201).send(rowOf(system.menus, system.menus.create(name, title)));
    },
  );

  app.get(
    "/api/menus/:menu",
    { schema: { params: menuParams, response: { 200: menuRow } } },
    ({ visit: { system }, params }) => rowOf(system.menus, system.menus.read(params.menu)),
  );

  app.put(
    "/api/menus/:menu/options/:option",
    { schema: { params: optionParams, body: optionChange, response: { 200: menuRow } } },
    async (request) => {
      const { menus } = request.visit.system;
      const { menu: name, option: number } = request.params;
      const { version, option, password } = request.body;
      const newMark = typeof password === "string" ? await menus.markPassword(password) : "";
      const { options } = menus.read(name);
      const passwordMark = password === undefined ? (options[number]?.passwordMark ?? "") : newMark;
      request.auditDetail = `${name} option ${number}: ${option.name || "not in use"}`;
      const changed = options.with(number, { ...option, passwordMark });
      return rowOf(menus, menus.write({ name, version, options: changed }));
    },
  );

  app.get("/api/turnkeys", { schema: { response: { 200: turnkeysRow } } }, ({ visit }) => ({
    ...visit.system.menus.readTurnkeys(),
    usual: DEFAULT_TURNKEY,
  }));

  app.put(
    "/api/turnkeys",
    { schema: { body: turnkeyChange, response: { 200: turnkeysRow } } },
    (request) => {
      const { menus } = request.visit.system;
      const before = menus.readTurnkeys().commands;
      const saved = menus.writeTurnkeys(request.body);
      request.auditDetail = saved.commands
        .flatMap((command, index) => (command === before[index] ? [] : `${index + 1}: ${command}`))
        .join(", ");
      return { ...saved, usual: DEFAULT_TURNKEY };
    },
  );
  done();
};
