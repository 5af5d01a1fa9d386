/** What MicroDoZ's commands and baZic's program files count in (MicroDoZ manual §1). */
export const BLOCK_SIZE = 256;
