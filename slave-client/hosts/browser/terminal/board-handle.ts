// The page's hold on the board, which runs in a worker.
import type { FromBoard, ToBoard } from "../worker/messages.ts";

type MessageOf<Type> = Extract<FromBoard, { type: Type }>;

export class BoardHandle {
  readonly #worker = new Worker(new URL("../worker/board-worker.ts", import.meta.url), {
    type: "module",
  });

  send(message: ToBoard): void {
    this.#worker.postMessage(message);
  }

  on<Type extends FromBoard["type"]>(type: Type, hear: (message: MessageOf<Type>) => void): void {
    this.#worker.addEventListener("message", ({ data }: MessageEvent<FromBoard>) => {
      if (data.type === type) {
        hear(data as MessageOf<Type>);
      }
    });
  }

  onFailure(hear: (reason: string) => void): void {
    this.#worker.addEventListener("error", ({ message }) => {
      hear(message || "Its code could not be loaded.");
    });
  }
}
