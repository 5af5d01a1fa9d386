import type { VideoFrame } from "../../board/video.ts";
import type { FrameView, PageParts } from "./frames/index.ts";

/** Until the code that draws frames has come, and if it never does, their text shows by itself. */
export function followFrames(page: PageParts, attempt: (work: Promise<void>) => void): void {
  let latest: VideoFrame | undefined;
  let view: FrameView | undefined;

  async function load(): Promise<void> {
    const frames = await import("./frames/index.ts");
    view ??= new frames.FrameView(page);
    view.show(latest);
  }

  page.board.on("frame", ({ frame }) => {
    if (frame?.columns !== latest?.columns) {
      page.screen.setFrameShape(frame);
    }
    if (!view && !latest) {
      attempt(load());
    }
    latest = frame;
    view?.show(frame);
  });
}
