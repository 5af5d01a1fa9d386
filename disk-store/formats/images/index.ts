export { CONTAINERS, IMAGE_FORMATS, type FormatChoice, type Origin } from "./formats.ts";
export { readImage, type ReadChoice, type ReadImage } from "./reading.ts";
export { RAW, writeImage, type WriteChoice, type WrittenImage } from "./writing.ts";
