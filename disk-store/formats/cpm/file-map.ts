import type { FileMap, MappedFile } from "../file-map.ts";
import { entriesOf, filesOf, type CpmFile } from "./directory.ts";
import { UNUSED } from "./entry.ts";
import {
  ENTRY_SIZE,
  geometryOf,
  isDataBlock,
  sectorsOfBlock,
  type Dimensions,
} from "./geometry.ts";

export function mapCpmFiles(dimensions: Dimensions, directory: Uint8Array): FileMap {
  const geometry = geometryOf(dimensions);
  const entries = entriesOf(directory);

  function mapFile({ name, user, entries: own }: CpmFile): MappedFile {
    const blocks = own.flatMap((entry) => entry.blocks(geometry)).filter((block) => block !== 0);
    const units = blocks.filter((block) => isDataBlock(geometry, block));
    const starts = new Set(own.map((entry) => entry.firstRecord(geometry)));
    return {
      key: own[0].keyIn(user),
      name,
      user,
      units,
      pieces: own.map(({ bytes }) => (bytes.byteOffset - directory.byteOffset) / ENTRY_SIZE),
      isFaulty: starts.size < own.length || new Set(units).size < blocks.length,
    };
  }

  const files = filesOf(entries).map(mapFile);
  const { directoryBlocks, blocks, sectorsPerBlock } = geometry;
  return {
    files: new Map(files.map((file) => [file.key, file])),
    freePieces: [...entries.keys()].filter((index) => entries[index]?.user === UNUSED),
    units: Array.from({ length: blocks - directoryBlocks }, (_, index) => directoryBlocks + index),
    unitOf(sector) {
      const block = Math.floor(sector / sectorsPerBlock);
      return isDataBlock(geometry, block) ? block : undefined;
    },
    sectorsOf: (block) => sectorsOfBlock(geometry, block),
  };
}
