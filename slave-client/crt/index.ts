export { CRT_MODELS, isCrtName, type CrtName } from "./catalogue.ts";
export { Crt } from "./crt.ts";
export type { KeyOptions } from "./keys.ts";
export { encodePaste } from "./paste.ts";
export { recogniseCrt } from "./recognise.ts";
