// The files of a drop or a choice, with every folder opened.
import { isLitter } from "#disk-store/formats/host-paths";

/** More than the largest directory holds: more still is the wrong folder. */
export const MAX_FILES = 4096;

export interface PickedFile {
  readonly file: File;
  /** Its name, after those of the folders that it came in. */
  readonly path: string;
}

function limited(files: PickedFile[]): PickedFile[] {
  if (files.length > MAX_FILES) {
    throw new Error(`At most ${MAX_FILES} files go at once.`);
  }
  return files;
}

/** A browser hands a folder over in portions. */
async function* entriesIn(folder: FileSystemDirectoryEntry): AsyncGenerator<FileSystemEntry> {
  const reader = folder.createReader();
  const nextPortion = (): Promise<FileSystemEntry[]> =>
    new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  for (let portion = await nextPortion(); portion.length > 0; portion = await nextPortion()) {
    yield* portion;
  }
}

async function gather(folder: FileSystemDirectoryEntry, found: PickedFile[]): Promise<void> {
  for await (const entry of entriesIn(folder)) {
    if (isLitter(entry.name)) {
      continue;
    }
    if (entry.isDirectory) {
      await gather(entry as FileSystemDirectoryEntry, found);
    } else {
      const file = await new Promise<File>((resolve, reject) =>
        (entry as FileSystemFileEntry).file(resolve, reject),
      );
      found.push({ file, path: entry.fullPath.replace(/^\//, "") });
      limited(found);
    }
  }
}

/** Call during the drop event, after which the browser takes the items away. */
export async function droppedFiles({ items }: DataTransfer): Promise<PickedFile[]> {
  const dropped = [...items].map((item) => ({
    entry: item.webkitGetAsEntry(),
    file: item.getAsFile(),
  }));
  const found: PickedFile[] = [];
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) {
      await gather(entry as FileSystemDirectoryEntry, found);
    } else if (file) {
      found.push({ file, path: file.name });
    }
  }
  return limited(found);
}

export function chosenFiles(files: readonly File[]): PickedFile[] {
  const withinFolder = (file: File): string => file.webkitRelativePath.replace(/^[^/]*\//, "");
  return limited(
    files
      .filter((file) => !isLitter(withinFolder(file)))
      .map((file) => ({ file, path: file.webkitRelativePath || file.name })),
  );
}
