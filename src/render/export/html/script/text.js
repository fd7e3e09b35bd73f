// Terms and sentences as elements. Text only ever goes in as text, never as markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {...(Node | string)} children
 */
export function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children);
  return made;
}

const ROLES = "keyword symbol literal name label binder variable meta rule heading faint good bad".split(" ");

/** The stretches of a document, with control characters spelled out. @param {Doc} doc */
function stretches(doc) {
  let [at, binders] = [0, 0];
  const spelled = (/** @type {string} */ sign) =>
    `<U+${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}>`;
  return [...doc.roles.matchAll(/(\d*)(\D)/g)].map(([, length, letter]) => {
    const mark = (/** @type {"redex" | "result"} */ name) =>
      doc[name]?.some(([from, to]) => from <= at && at < to) ? ` ${name}` : "";
    const classes = (ROLES["kslnabvmrhf+-".indexOf(letter)] ?? "") + mark("redex") + mark("result");
    const [start, text] = [at, doc.text.slice(at, at + Number(length || 1))];
    at += text.length;
    const binder = "bv".includes(letter) ? doc.binders?.[binders++] : undefined;
    return { text: text.replace(/(?![\n\t])[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, spelled), classes, binder, start };
  });
}

/** How a host that sets terms in a book's type draws a sign. @type {Map<string, string>} */
export const TYPESET = new Map();

/** @param {string} text @param {string} classes @param {Map<string, string>} signs */
function respelt(text, classes, signs) {
  return classes.startsWith("symbol") ? text.replace(/\S+/g, (sign) => signs.get(sign) ?? sign) : text;
}

/** @param {Doc} doc @param {Map<string, string>} signs */
export function spelt(doc, signs) {
  const made = element("code", "");
  for (const { text, classes, binder, start } of stretches(doc)) {
    const span = element("span", classes, respelt(text, classes, signs));
    if (binder !== undefined) span.dataset.binder = String(binder);
    span.dataset.at = String(start);
    made.append(span);
  }
  return made;
}

/** @param {Doc} doc */
export function code(doc) {
  return spelt(doc, TYPESET);
}

/** Prose, in which what stands in backquotes is code. @param {Doc} doc */
export function sentence(doc) {
  const made = element("p", "sentence");
  let [isQuoted, isCode] = [false, false];
  for (const { text, classes } of stretches(doc)) {
    (/name|label|binder|variable/.test(classes) ? [text] : text.split("`")).forEach((part, index) => {
      if (index > 0) isQuoted = !isQuoted;
      // The spaces and brackets after a part of a term belong to it.
      const goesOn = isCode && /^[ ()[\]{}.,]+$/.test(part);
      isCode = isQuoted || goesOn || /name|keyword|literal|symbol|label|binder|variable|meta/.test(classes);
      made.append(element("span", isCode ? `quoted ${classes}` : classes, respelt(part, classes, TYPESET)));
    });
  }
  return made;
}

/** A sentence that has no roles. @param {string} text */
export function prose(text) {
  return sentence({ text, roles: `${text.length}.` });
}

/** @param {string} tag @param {Record<string, string>} attributes @param {...SVGElement} children */
export function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** `3 nodes`. @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Marks the binder of a variable and its other uses, while it is pointed at; for a name that has no binder in the
 * term, its other mentions.
 * @param {PointerEvent} event
 */
export function markBinding({ target }) {
  if (!(target instanceof HTMLElement && target.matches("code > :is(.binder, .variable, .name)"))) return;
  const alike = [...(target.parentElement?.querySelectorAll(".binder, .variable, .name") ?? [])].filter(
    (span) =>
      span.textContent === target.textContent &&
      span.getAttribute("data-binder") === target.getAttribute("data-binder"),
  );
  // A judgment has several terms, and each numbers its binders afresh: a binder's uses end at the next of its number.
  const starts = alike.flatMap((span, index) => (span.matches(".binder") ? [index] : [])).slice(1);
  const place = alike.indexOf(target);
  const [start, end] = [starts.findLast((index) => index <= place), starts.find((index) => index > place)];
  const mark = (/** @type {boolean} */ isOn) => {
    for (const span of alike.slice(start, end)) span.classList.toggle("bound", isOn);
  };
  mark(true);
  target.addEventListener("pointerleave", () => mark(false), { once: true });
}
