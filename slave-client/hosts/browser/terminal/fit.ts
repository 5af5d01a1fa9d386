// Sizes the font so that the whole monitor fills its stage.
import type { Terminal as Xterm } from "@xterm/xterm";
import type { Screen } from "./screen.ts";
import type { SettingsStore } from "./settings.ts";

const SMALLEST_FONT = 3;
const LARGEST_FONT = 96;
const FONT_STEP = 1 / 8;
/** In pixels; a scroll bar is less. */
const SHORTEST_KEYBOARD = 40;

/** Browsers round glyphs and rows each in their own way, so sizes are tried rather than worked out. */
function fitFont(xterm: Xterm, monitor: HTMLElement, stage: HTMLElement): void {
  let fitting = SMALLEST_FONT / FONT_STEP;
  let tooLarge = LARGEST_FONT / FONT_STEP;
  while (tooLarge - fitting > 1) {
    const steps = Math.floor((fitting + tooLarge) / 2);
    xterm.options.fontSize = steps * FONT_STEP;
    if (monitor.offsetWidth <= stage.offsetWidth && monitor.offsetHeight <= stage.offsetHeight) {
      fitting = steps;
    } else {
      tooLarge = steps;
    }
  }
  xterm.options.fontSize = fitting * FONT_STEP;
}

/** An iPhone lays its keyboard over the page, where other devices make the page shorter. */
function keepAboveKeyboard(viewport: VisualViewport): void {
  viewport.addEventListener("resize", () => {
    const unzoomedHeight = viewport.height * viewport.scale;
    const isCovered = window.innerHeight - unzoomedHeight > SHORTEST_KEYBOARD;
    document.body.style.setProperty("--visible-height", isCovered ? `${unzoomedHeight}px` : null);
    if (isCovered && viewport.scale === 1) {
      window.scrollTo(0, 0);
    }
  });
}

export function keepFitted(
  screen: Screen,
  monitor: HTMLElement,
  stage: HTMLElement,
  settings: SettingsStore,
): void {
  const { xterm } = screen;
  function fit(): void {
    const { fontSize } = settings.current;
    stage.classList.toggle("scrolls", fontSize !== "fit");
    if (fontSize === "fit") {
      fitFont(xterm, monitor, stage);
    } else {
      xterm.options.fontSize = fontSize;
    }
    // At a new size, xterm.js draws a selection that has already been cleared.
    if (!xterm.hasSelection()) {
      xterm.clearSelection();
    }
  }
  const fitSoon = (): number => requestAnimationFrame(fit);
  new ResizeObserver(fitSoon).observe(stage);
  xterm.onResize(fitSoon);
  screen.onReshape(fitSoon);
  settings.follow(fit);
  if (window.visualViewport) {
    keepAboveKeyboard(window.visualViewport);
  }
}
