// Loaded into a server before its own code. It tells the benchmark what the process has used, and
// ends the process if the benchmark goes away.
process.on("message", () => {
  const { user, system } = process.cpuUsage();
  process.send?.({
    cpuMs: (user + system) / 1000,
    peakMegabytes: process.resourceUsage().maxRSS / 1024,
  });
});
process.on("disconnect", () => process.exit());
// A server that cannot start must end, or the benchmark would wait for it for ever.
process.channel?.unref();
