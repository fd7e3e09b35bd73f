"use strict";
// Terms and sentences as elements. Text only ever goes in as text, never as markup.

/** @type {Reply} */
const data = JSON.parse(document.getElementById("data")?.textContent ?? "");

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {...(Node | string)} children
 */
function element(tag, classes, ...children) {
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
    const text = doc.text.slice(at, (at += Number(length || 1)));
    const binder = "bv".includes(letter) ? doc.binders?.[binders++] : undefined;
    return { text: text.replace(/(?![\n\t])[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, spelled), classes, binder };
  });
}

/** @param {Doc} doc */
function code(doc) {
  const made = element("code", "");
  for (const { text, classes, binder } of stretches(doc)) {
    const span = element("span", classes, text);
    if (binder !== undefined) span.dataset.binder = String(binder);
    made.append(span);
  }
  return made;
}

/** Prose, in which what stands in backquotes is code. @param {Doc} doc */
function sentence(doc) {
  const made = element("p", "sentence");
  let isQuoted = false;
  for (const { text, classes } of stretches(doc)) {
    (/name|label|binder|variable/.test(classes) ? [text] : text.split("`")).forEach((part, index) => {
      if (index > 0) isQuoted = !isQuoted;
      made.append(element("span", isQuoted ? "name" : classes, part));
    });
  }
  return made;
}

/** `name sign meaning` for each entry. @param {Table} table @param {string} sign */
function definitions(table, sign) {
  const row = (/** @type {number} */ index) =>
    element("div", "definition", code(table[index][0]), element("code", "symbol", sign), code(table[index][1]));
  return new LongList("definitions", table.length, row).element;
}

/** @param {Table} table */
function legend(table) {
  return table.length === 0 ? [] : [element("section", "legend", element("h2", "", "where"), definitions(table, "="))];
}

/** `3 nodes`. @param {number} count @param {string} noun */
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Marks the binder of a variable and its other uses; for a name that has no binder in the term, its other mentions.
 * @param {EventTarget | null} target
 */
function markBinding(target) {
  document.querySelectorAll(".bound").forEach((span) => span.classList.remove("bound"));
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
  alike.slice(start, end).forEach((span) => span.classList.add("bound"));
}
