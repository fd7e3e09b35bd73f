// Buttons, a slider and the arrow keys, which move a view through its places.

import { element } from "./text.js";
import { button, icon } from "./widgets.js";

const PACE_MS = 800;
const [PLAY, PAUSE] = ["M5 3v10l8-5z", "M5.5 3v10M10.5 3v10"];

export class Player {
  /** Hears of each place that is reached. @type {(place: number) => void} */
  onMove = () => {};
  /** Whether the view may have places after `last`, which it finds when it is sent there. */
  isOpenEnded = false;
  /** Counts the requests to move, so that only the latest is shown. */
  turn = 0;
  isMoving = false;
  /** @type {ReturnType<typeof setInterval> | undefined} */
  timer;

  /** @param {number} last @param {(place: number) => Promise<Shown> | Shown} show */
  constructor(last, show) {
    this.last = last;
    this.place = 0;
    this.show = show;
    this.slider = element("input", "");
    Object.assign(this.slider, { type: "range", min: 0, max: last, value: 0, ariaLabel: "Place" });
    this.slider.addEventListener("input", () => this.jump(this.slider.valueAsNumber));
    this.caption = element("output", "");
    this.toggle = button("control play", icon(PLAY), "Play or pause", () => (this.timer ? this.pause() : this.play()));
    this.backward = [
      button("control first", icon("M4 3v10M12 3L7 8l5 5"), "To the start (Home)", () => this.jump(0)),
      button("control back", icon("M10 3L5 8l5 5"), "Back (left arrow)", () => this.jump(this.place - 1)),
    ];
    this.forward = [
      button("control primary next", "Next", "Next (right arrow)", () => this.jump(this.place + 1)),
      button("control last", icon("M12 3v10M4 3l5 5-5 5"), "To the end (End)", () => this.jump(this.end())),
    ];
    this.element = element("div", "player", ...this.backward, ...this.forward, this.toggle, this.slider, this.caption);
  }

  end() {
    return this.isOpenEnded ? Infinity : this.last;
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const [back, next] = [this.place - 1, this.place + 1];
    const place = { ArrowLeft: back, ArrowRight: next, Home: 0, End: this.end() }[event.key];
    if (place === undefined || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    this.jump(place);
  }

  /** @param {number} place */
  jump(place) {
    this.pause();
    return this.go(place);
  }

  /** Moves that are asked for while one is under way count as one. @param {number} place */
  async go(place, reveals = true) {
    this.place = Math.max(0, Math.min(place, this.end()));
    this.turn++;
    if (this.isMoving) return;
    this.isMoving = true;
    try {
      for (let turn = 0; turn !== this.turn; ) {
        turn = this.turn;
        const asked = this.show(this.place);
        const { caption, focus } = asked instanceof Promise ? await asked : asked;
        this.caption.value = caption;
        if (reveals) focus?.scrollIntoView({ block: "nearest", inline: "nearest" });
      }
    } finally {
      this.isMoving = false;
      this.place = Math.min(this.place, this.last);
      this.refresh();
    }
    this.onMove(this.place);
  }

  refresh() {
    Object.assign(this.slider, { max: this.last, value: this.place });
    // A button that is truly disabled would drop the focus.
    for (const control of this.backward) control.ariaDisabled = String(this.place === 0);
    for (const control of this.forward) control.ariaDisabled = String(this.place >= this.end());
  }

  play() {
    if (this.place >= this.end()) this.go(0);
    this.toggle.replaceChildren(icon(PAUSE));
    const goesOn = () => this.place < this.end() && this.element.isConnected;
    this.timer = setInterval(() => (goesOn() ? this.go(this.place + 1) : this.pause()), PACE_MS);
  }

  pause() {
    if (this.timer) this.toggle.replaceChildren(icon(PLAY));
    clearInterval(this.timer);
    this.timer = undefined;
  }
}
