/** Chromium's way for a full-screen page to get Escape, Ctrl+W, Ctrl+N and Ctrl+T. */
interface KeyboardLock {
  keyboard?: { lock?(): Promise<void> };
}

export async function toggleFullScreen(): Promise<void> {
  if (document.fullscreenElement) {
    await document.exitFullscreen();
    return;
  }
  await document.documentElement.requestFullscreen();
  // Without the lock it is still a full screen.
  await (navigator as KeyboardLock).keyboard?.lock?.().catch(() => undefined);
}
