/* global module */

/** A rule that nothing under `from` imports anything under `to`. */
function forbid(name, from, to) {
  return { name, severity: "error", from: { path: from }, to: { path: to } };
}

// config/build/check-imports.ts applies these, and forbids loops between files or folders.
module.exports = {
  forbidden: [
    {
      name: "imports-are-found",
      severity: "error",
      from: {},
      to: { couldNotResolve: true, path: "^[#.]" },
    },
    {
      name: "protocol-imports-nothing",
      severity: "error",
      from: { path: "^protocol/" },
      to: { pathNot: "^protocol/" },
    },
    forbid("imports-run-one-way", "^disk-store/", "^(slave-client|server)/"),
    forbid("imports-run-one-way", "^slave-client/", "^(server|disk-store/sqlite)/"),
    forbid("formats-run-anywhere", "^disk-store/formats/", "^disk-store/sqlite/"),
    forbid("master-knows-no-fastify", "^server/master/", "fastify|^server/(http|cli)/"),
    forbid(
      "z80-knows-only-itself",
      "^slave-client/z80/",
      "^(protocol|disk-store|slave-client/(?!z80/))",
    ),
    forbid("board-knows-no-firmware", "^slave-client/board/", "^slave-client/(?!board/|z80/)"),
    {
      name: "console-takes-only-types-from-the-server",
      severity: "error",
      from: { path: "^server/console/" },
      to: { path: "^server/(?!console/)", dependencyTypesNot: ["type-only"] },
    },
    forbid(
      "trs80-knows-no-software",
      "^slave-client/servants/trs80/",
      "^slave-client/servants/(?!trs80/)",
    ),
    forbid(
      "multidos-knows-no-basic",
      "^slave-client/servants/multidos/",
      "^slave-client/servants/superbasic/",
    ),
    forbid("hosts-stay-at-the-edge", "^slave-client/(?!hosts/)", "^slave-client/hosts/"),
    {
      name: "servants-meet-only-at-index",
      severity: "error",
      from: { path: "^slave-client/servants/([^/]+)/" },
      to: {
        path: "^slave-client/servants/",
        pathNot: ["^slave-client/servants/$1/", "^slave-client/servants/[^/]+/index\\.ts$"],
      },
    },
  ],
  options: { doNotFollow: { path: "node_modules" }, tsPreCompilationDeps: true },
};
