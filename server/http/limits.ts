/** Twice the largest CP/M file, which leaves room for one saved as UTF-16. */
export const MAX_UPLOAD_BYTES = 16 * 1024 * 1024;

/** Any JSON that the API takes is far smaller. */
export const MAX_JSON_BYTES = 64 * 1024;

/** The longest file name that a host allows, with every byte percent-encoded. */
export const MAX_PARAMETER_LENGTH = 3 * 255;

/** Four for each of a thousand terminals. */
export const MAX_CONNECTIONS = 4096;

/** Time to send the largest upload over a slow line. Node gives the headers one minute. */
export const MAX_REQUEST_MS = 30 * 60 * 1000;

/** From one slave: 10 MB of sectors a second, far more than a Z80 can use. */
export const MAX_FRAMES_PER_SECOND = 20_000;

/** For one account: all 16 slaves coming back at once, several times over. */
export const MAX_ATTACHES_PER_SECOND = 100;

/** Of one account: large uploads and downloads, archives, images, checks and backups. */
export const MAX_LONG_REQUESTS = 2;

/** More of those wait, unread, up to this many: a classroom of guests, twice over. */
export const MAX_WAITING_REQUESTS = 64;
