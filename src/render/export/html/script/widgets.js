// Controls that trees and traces share.

/** @param {string} classes @param {Node | string} face @param {string} meaning @param {() => void} act */
function button(classes, face, meaning, act) {
  const made = element("button", classes, face);
  made.title = meaning;
  made.addEventListener("click", act);
  return made;
}

/** A list whose rows are made only as they come near the screen. */
class LongList {
  static CHUNK = 50;

  /** @param {string} classes @param {number} length @param {(index: number) => HTMLElement} makeRow */
  constructor(classes, length, makeRow) {
    this.length = length;
    this.makeRow = makeRow;
    this.chunks = Array.from({ length: Math.ceil(length / LongList.CHUNK) }, () => element("div", "chunk"));
    this.element = element("div", classes, ...this.chunks);
    const onSight = (/** @type {IntersectionObserverEntry[]} */ entries) => {
      const seen = entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target);
      this.chunks.forEach((chunk, number) => seen.includes(chunk) && this.fill(number));
    };
    const observer = new IntersectionObserver(onSight, { rootMargin: "100% 0px" });
    this.chunks.slice(1).forEach((chunk) => observer.observe(chunk));
    if (length > 0) this.fill(0);
  }

  /** @param {number} index */
  row(index) {
    const number = Math.floor(index / LongList.CHUNK);
    // Neighbours that were filled later would move the row.
    [number - 1, number, number + 1].filter((near) => near in this.chunks).forEach((near) => this.fill(near));
    return this.chunks[number].children[index % LongList.CHUNK];
  }

  /** @param {number} number */
  fill(number) {
    const [chunk, start] = [this.chunks[number], number * LongList.CHUNK];
    if (chunk.hasChildNodes()) return;
    for (let index = start; index < Math.min(start + LongList.CHUNK, this.length); index++) {
      chunk.append(this.makeRow(index));
    }
  }
}

/** Buttons, a slider and the arrow keys, which move through the places from 0 to `last`. */
class Player {
  static PACE_MS = 600;

  /** @param {number} last @param {number} start @param {(place: number) => string} show gives a caption */
  constructor(last, start, show) {
    this.last = last;
    this.place = start;
    this.show = show;
    /** @type {number | undefined} */
    this.timer = undefined;
    this.slider = element("input", "");
    Object.assign(this.slider, { type: "range", min: 0, max: last, value: start, ariaLabel: "Place" });
    this.slider.addEventListener("input", () => this.jump(this.slider.valueAsNumber));
    this.caption = element("output", "");
    this.toggle = button("play", "Play", "Play or pause", () => (this.timer ? this.pause() : this.play()));
    this.element = element(
      "div",
      "player",
      button("first", "⇤", "To the start (Home)", () => this.jump(0)),
      button("back", "←", "Back (left arrow)", () => this.jump(this.place - 1)),
      button("next", "→", "Next (right arrow)", () => this.jump(this.place + 1)),
      button("last", "⇥", "To the end (End)", () => this.jump(last)),
      this.toggle,
      this.slider,
      this.caption,
    );
    document.addEventListener("keydown", (event) => this.onKey(event));
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const [back, next] = [this.place - 1, this.place + 1];
    const place = { ArrowLeft: back, ArrowUp: back, ArrowRight: next, ArrowDown: next, Home: 0, End: this.last }[
      event.key
    ];
    if (place === undefined || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    this.jump(place);
  }

  /** @param {number} place */
  jump(place) {
    this.pause();
    this.go(place);
  }

  /** @param {number} place */
  go(place) {
    this.place = this.slider.valueAsNumber = Math.max(0, Math.min(place, this.last));
    this.caption.value = this.show(this.place);
  }

  play() {
    if (this.place === this.last) this.go(0);
    this.toggle.textContent = "Pause";
    this.timer = setInterval(() => (this.place < this.last ? this.go(this.place + 1) : this.pause()), Player.PACE_MS);
  }

  pause() {
    this.toggle.textContent = "Play";
    clearInterval(this.timer);
    this.timer = undefined;
  }
}

/** @param {Element} target */
function reveal(target) {
  target.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** Indents a row. A deep one starts again from the left, and says how deep it is. @param {number} depth */
function guides(depth) {
  const most = Math.max(8, Math.floor(innerWidth / 40));
  const dropped = Math.floor(Math.max(0, depth - 1) / most) * most;
  const lines = element("span", "guides");
  lines.style.setProperty("--depth", String(depth - dropped));
  return dropped > 0 ? [element("span", "dropped", `+${dropped}`), lines] : [lines];
}
