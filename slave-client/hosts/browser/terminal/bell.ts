import type { Settings } from "./settings.ts";

/** However fast a program rings, the screen flashes no more than twice a second. */
const QUIET_MS = 500;
const FLASH_MS = 250;
const BEEP = { hertz: 800, seconds: 0.1, volume: 0.08 };

export class Bell {
  readonly #glass: HTMLElement;
  #audio: AudioContext | undefined;
  #lastRung = -Infinity;

  constructor(glass: HTMLElement) {
    this.#glass = glass;
  }

  ring(kind: Settings["bell"]): void {
    if (performance.now() - this.#lastRung < QUIET_MS) {
      return;
    }
    this.#lastRung = performance.now();
    if (kind === "flash") {
      this.#glass.animate({ outlineColor: ["var(--ink)", "transparent"] }, FLASH_MS);
    } else if (kind === "sound") {
      this.#beep();
    }
  }

  #beep(): void {
    const audio = (this.#audio ??= new AudioContext());
    const tone = new OscillatorNode(audio, { frequency: BEEP.hertz });
    tone.connect(new GainNode(audio, { gain: BEEP.volume })).connect(audio.destination);
    // A running context keeps the processor awake.
    tone.onended = () => void audio.suspend();
    tone.start();
    tone.stop(audio.currentTime + BEEP.seconds);
    void audio.resume();
  }
}
