// TPM-II's extended DPB and DPH. Each has CP/M's table within it, and is filled in when asked for.
import { MAX_BLOCKS, RECORD_SIZE } from "#disk-store/formats/cpm/geometry";
import { byte, defineLayout, SECTOR_SIZE, word } from "#protocol";
import { diskHeader, diskParameters, headerAt, parametersAt, type Mount } from "../cpm/index.ts";
import type { Tpm } from "./calls.ts";
import { TpmAddress } from "./memory-map.ts";

/** It follows CP/M's DPB. There is no scramble table, and no handler or retry that is the slave's. */
const parameterExtension = defineLayout(14, {
  tracks: word(1),
  allocationBytes: word(3),
  kilobytesPerBlock: byte(5),
  sectorsInTrack0: byte(7),
  physicalSectorSize: word(12),
  deblockingMask: byte(14),
});

/** It comes before CP/M's DPH, and ends with a check vector that is not used. */
const headerExtension = defineLayout(0x27, {
  track: word(1),
  sector: word(3),
  isOnline: byte(5),
  user: byte(7),
});

const PARAMETERS_ROOM = 0x20;
const MAP_OFFSET = headerExtension.size + diskHeader.size;
const MAX_MAP_BYTES = MAX_BLOCKS / 8;
/** The map ends with a checksum. */
const SLOT_SIZE = PARAMETERS_ROOM + MAP_OFFSET + MAX_MAP_BYTES + 1;
/** A: to G: have one each, and the drives that programs add share the eighth. */
const LAST_SLOT = 7;

export interface DiskTables {
  readonly parameters: number;
  readonly header: number;
  readonly allocationMap: number;
}

/** CP/M keeps the first block in bit 7, and TPM-II in bit 0. */
function mirror(bits: number): number {
  return parseInt([...bits.toString(2).padStart(8, "0")].reverse().join(""), 2);
}

export function writeExtendedTables(
  { machine, cpm }: Tpm,
  drive: number,
  mount: Mount,
): DiskTables {
  const { memory } = machine;
  const { geometry, allocation } = mount.drive;
  const parameters = TpmAddress.diskTables + Math.min(drive, LAST_SLOT) * SLOT_SIZE;
  const header = parameters + PARAMETERS_ROOM;
  const allocationMap = header + MAP_OFFSET;
  const cpmHeader = headerAt(memory, mount.header);
  const cpmParameters = parametersAt(memory, cpmHeader.parameters);
  const { recordsPerTrack, reservedTracks } = cpmParameters;
  const mapBytes = Math.min(Math.ceil(geometry.blocks / 8), MAX_MAP_BYTES);
  const map = Array.from(allocation.vector.subarray(0, mapBytes), mirror);

  memory.write(parameters, [
    ...diskParameters.create(cpmParameters),
    ...parameterExtension.create({
      tracks:
        reservedTracks + Math.ceil((geometry.blocks * geometry.recordsPerBlock) / recordsPerTrack),
      allocationBytes: mapBytes,
      kilobytesPerBlock: geometry.blockSize / 1024,
      sectorsInTrack0: recordsPerTrack,
      physicalSectorSize: SECTOR_SIZE,
      deblockingMask: SECTOR_SIZE / RECORD_SIZE - 1,
    }),
  ]);
  const { track, sector } = cpm.bios.place;
  memory.write(header, [
    ...headerExtension.create({ track, sector, isOnline: 1, user: cpm.disks.user }),
    ...diskHeader.create({ ...cpmHeader, parameters, allocationVector: allocationMap }),
    ...map,
    map.reduce((sum, bits) => sum + bits, 0),
  ]);
  return { parameters, header, allocationMap };
}
