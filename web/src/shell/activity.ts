// Shows that a run is taking a while, and stops it.

import { find } from "../dom.ts";
import type { Engine } from "../engine/engine.ts";

/** A shorter run shows nothing, so that the page does not flicker. */
const NOTICEABLE_MS = 300;

export function watchActivity(engine: Engine) {
  const [bar, progress] = [find("#running"), find("#progress")];
  let timer: ReturnType<typeof setTimeout> | undefined;
  engine.onActivity = (steps) => {
    progress.textContent = steps ? `Running: ${steps.toLocaleString("en")} steps` : "Running…";
    if (steps) return;
    clearTimeout(timer);
    // The bar outlasts the gap between two tasks, so that Stop does not slip from under the pointer.
    timer = setTimeout(
      () => bar.toggleAttribute("hidden", steps === null),
      steps === null ? 30 : bar.hidden ? NOTICEABLE_MS : 0,
    );
  };
  find("#stop").addEventListener("click", () => engine.stop());
  document.addEventListener("keydown", ({ key }) => key === "Escape" && !bar.hidden && engine.stop());
}
