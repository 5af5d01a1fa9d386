// Programs written for earlier releases find the assembler here.
export { assemble, type Program } from "../assembler.ts";
