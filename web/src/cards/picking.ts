// Stretches of a term that light up under the pointer, and can be clicked.

/** The smallest stretch around the pointer is the one meant. A click outside them all picks -1. */
export function pickable(term: HTMLElement, ranges: (Pair | undefined)[], pick: (index: number) => unknown) {
  const spans = [...term.querySelectorAll<HTMLElement>("[data-at]")];
  const holds = (range: Pair | undefined, span: HTMLElement) =>
    range !== undefined && range[0] <= Number(span.dataset.at) && Number(span.dataset.at) < range[1];
  const length = (index: number) => (ranges[index]?.[1] ?? 0) - (ranges[index]?.[0] ?? 0);
  const around = (target: EventTarget | null) => {
    const holders = [...ranges.keys()].filter((index) => target instanceof HTMLElement && holds(ranges[index], target));
    return holders.sort((a, b) => length(a) - length(b))[0] ?? -1;
  };
  const light = (index: number) => {
    for (const span of spans) span.classList.toggle("pointed", holds(ranges[index], span));
  };
  const listening = new AbortController();
  term.classList.add("pickable");
  term.addEventListener("pointerover", ({ target }) => light(around(target)), listening);
  term.addEventListener("pointerleave", () => light(-1), listening);
  term.addEventListener("click", ({ target }) => pick(around(target)), listening);
  return {
    /** Has a control light a stretch, while it is pointed at or has the focus. */
    link(control: HTMLElement, index: number) {
      for (const name of ["pointerenter", "focus"]) control.addEventListener(name, () => light(index), listening);
      for (const name of ["pointerleave", "blur"]) control.addEventListener(name, () => light(-1), listening);
    },
    remove() {
      listening.abort();
      light(-1);
      term.classList.remove("pickable");
    },
  };
}
