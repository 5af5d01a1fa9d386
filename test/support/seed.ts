import fc from "fast-check";

// Property tests repeat exactly; set MDZOS_SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.MDZOS_SEED ?? 1982) });
