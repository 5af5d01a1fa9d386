// A file system that can really be filled: a small tmpfs, where the tests may mount one.
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

function mount(megabytes: number) {
  const folder = mkdtempSync(join(tmpdir(), "mdzos-disk-"));
  const options = `size=${megabytes}m`;
  const isMounted =
    spawnSync("mount", ["-t", "tmpfs", "-o", options, "tmpfs", folder]).status === 0;
  function unmount() {
    spawnSync("umount", ["--lazy", folder]);
    rmdirSync(folder);
  }
  return { folder, isMounted, unmount };
}

const trial = mount(1);
trial.unmount();
export const canFillADisk = trial.isMounted;
if (!canFillADisk) {
  console.warn("Tests on a full disk are skipped: a tmpfs cannot be mounted here.");
}

/** Unmounted when the test ends. */
export function smallDisk(megabytes = 8) {
  const { folder, unmount } = mount(megabytes);
  onTestFinished(unmount);
  const filler = join(folder, "filler");
  return {
    folder,
    /** Takes every byte that is free. */
    fill() {
      try {
        appendFileSync(filler, Buffer.alloc((megabytes + 1) * 1024 * 1024));
      } catch (error) {
        if (error.code !== "ENOSPC") {
          throw error;
        }
      }
    },
    free: () => rmSync(filler),
  };
}
