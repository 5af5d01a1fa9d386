// What each of a system's routes does, in the words of the OpenAPI description and the audit trail.
import type { FastifySchema } from "fastify";

export const SYSTEM_PREFIX = "/systems/:system";

/** By topic, then by method and path. A route's own `schema.summary` and `schema.tags` come first. */
export const SUMMARIES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  Sessions: {
    "GET /sign-in": "Sign in with a link",
    "POST /sign-in": "Sign in with a password",
    "POST /sign-out": "Sign out",
    "GET /api/me": "Say who is signed in",
    "GET /api/openapi.json": "Describe this API",
  },
  "Saved boards": {
    "GET /api/boards": "List one's saved boards",
    "POST /api/boards/:id/take": "Take up a saved board",
    "DELETE /api/boards/:id": "Discard a saved board",
  },
  Slaves: {
    "GET /api/overview": "Show the slaves, locks and traffic",
    "GET /api/events": "Follow the overview and the console log, as server-sent events",
    "POST /api/slaves/:slave/reboot": "Reboot a slave",
    "DELETE /api/slaves/:slave": "Disconnect a slave",
    "DELETE /api/locks/:lock": "Break a lock",
    "POST /api/broadcast": "Broadcast a message",
    "GET /api/console-log": "Read the console log",
    "GET /api/audit": "Read the audit trail",
  },
  Master: {
    "GET /api/master": "Show the master's Z80 at work",
    "GET /api/master/events": "Follow the master's CRT and its Z80, as server-sent events",
    "POST /api/master/keys": "Type at the master's keyboard",
  },
  Segments: {
    "GET /api/segments": "List segments",
    "POST /api/segments": "Create a segment",
    "GET /api/segments/:segment": "Show a segment",
    "PATCH /api/segments/:segment": "Change a segment",
    "DELETE /api/segments/:segment": "Delete a segment",
    "GET /api/segments/:segment/check": "Check a segment",
    "GET /api/segments/:segment/outlook":
      "Show a segment's room to grow, and the options that use it",
    "POST /api/segments/:segment/initialise": "Erase all of a segment's files",
    "GET /api/segment-file": "Say whether the SEGMENT file is damaged",
    "POST /api/segment-file/rebuild": "Make the SEGMENT file anew",
  },
  Files: {
    "GET /api/segments/:segment/files": "List files",
    "GET /api/segments/:segment/files/:name": "Download a file",
    "PUT /api/segments/:segment/files/:name": "Upload a file",
    "DELETE /api/segments/:segment/files/:name": "Delete a file",
    "GET /api/segments/:segment/erased": "List erased and overwritten files",
    "POST /api/segments/:segment/undelete": "Bring back erased or overwritten files",
    "GET /api/segments/:segment/zip": "Download a segment as a ZIP archive",
    "POST /api/segments/:segment/zip": "Unpack a ZIP archive",
    "POST /api/segments/:segment/archives/:name": "Unpack any archive, and those within it",
  },
  "Drives and images": {
    "GET /api/drives": "List drives",
    "PUT /api/drives/:drive/size": "Add or resize a hard drive",
    "POST /api/drives/:drive/floppy": "Mount a blank floppy",
    "POST /api/drives/:drive/floppy/image": "Mount a floppy from an image",
    "PATCH /api/drives/:drive/floppy": "Set a floppy's write protection",
    "DELETE /api/drives/:drive/floppy": "Eject a floppy",
    "GET /api/image-formats": "List image formats",
    "POST /api/images": "Import a disk image",
    "GET /api/segments/:segment/image": "Export a disk image",
  },
  "Snapshots and backups": {
    "GET /api/snapshots": "List snapshots",
    "POST /api/segments/:segment/snapshots": "Take a snapshot",
    "DELETE /api/snapshots/:id": "Delete a snapshot",
    "POST /api/snapshots/:id/restore": "Restore a snapshot",
    "GET /api/snapshots/:id/files": "List a snapshot's files",
    "GET /api/snapshots/:id/files/:name": "Download a file from a snapshot",
    "POST /api/snapshots/:id/files/:name/restore": "Restore a file",
    "GET /api/check": "Check the whole system",
    "POST /api/reinstall": "Put back the system's programs",
    "GET /api/backup": "Download a backup",
    "GET /api/backups": "List the scheduled backups",
    "POST /api/backups": "Make a scheduled backup now",
  },
  Menus: {
    "GET /api/menus": "List menus",
    "POST /api/menus": "Create a menu",
    "GET /api/menus/:menu": "Show a menu",
    "PUT /api/menus/:menu/options/:option": "Change a menu option",
    "POST /api/reinstall": "Reinstall the system's programs",
    "GET /api/turnkeys": "List turnkeys",
    "PUT /api/turnkeys": "Change turnkeys",
  },
  Accounts: {
    "GET /api/users": "List accounts",
    "POST /api/users": "Add an account",
    "PATCH /api/users/:name": "Change an account",
    "POST /api/users/:name/invitations": "Make an invitation link",
    "GET /api/users/:name/credentials": "Show an account's ways to sign in",
    "PUT /api/users/:name/password": "Set or remove a password",
    "POST /api/users/:name/keys": "Add an SSH key",
    "DELETE /api/users/:name/keys/:fingerprint": "Remove an SSH key",
    "GET /api/guests": "Say whether guests are let in",
    "PUT /api/guests": "Let guests in, or keep them out",
  },
  Printing: {
    "GET /api/spool/printers": "List printers",
    "PATCH /api/spool/printers/:device": "Pause or resume a printer",
    "GET /api/spool/jobs": "List print jobs",
    "GET /api/spool/jobs/:id": "Show a print job",
    "GET /api/spool/jobs/:id/document": "Download a print job",
    "PATCH /api/spool/jobs/:id": "Change a print job",
    "DELETE /api/spool/jobs/:id": "Remove a print job",
    "POST /api/spool/jobs/:id/hold": "Hold a print job",
    "POST /api/spool/jobs/:id/release": "Release a print job",
    "POST /api/spool/jobs/:id/cancel": "Cancel a print job",
    "POST /api/spool/jobs/:id/move": "Move a print job in its queue",
    "POST /api/spool/jobs/:id/reprint": "Reprint a job",
  },
};

interface Route {
  readonly url?: string;
  readonly schema?: FastifySchema;
}

function keyOf(method: string, { url = "" }: Route): string {
  return `${method} ${url.replace(SYSTEM_PREFIX, "")}`;
}

export function topicOf(method: string, route: Route): string | undefined {
  const key = keyOf(method, route);
  return route.schema?.tags?.[0] ?? Object.keys(SUMMARIES).find((topic) => SUMMARIES[topic]?.[key]);
}

export function summaryOf(method: string, route: Route): string | undefined {
  return route.schema?.summary ?? SUMMARIES[topicOf(method, route) ?? ""]?.[keyOf(method, route)];
}
