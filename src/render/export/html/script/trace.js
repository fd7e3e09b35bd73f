// A run to step through.

/** @param {TraceReply} reply @param {Page} page */
function showTrace({ body, shown: trace }, page) {
  const list = new LongList("trace", trace.rows.length, (index) => {
    const row = traceRow(trace.rows[index]);
    row.firstChild?.addEventListener("click", () => player.jump(index));
    return row;
  });
  const counts = trace.rows.some((row) => row.depth !== null) ? "call" : "step";
  const total = trace.rows.findLast((row) => row.number !== null)?.number ?? 0;
  const player = new Player(trace.rows.length - 1, 0, (place) => {
    list.element.querySelector(".step.current")?.classList.remove("current");
    list.row(place).classList.add("current");
    reveal(list.row(place).firstElementChild ?? list.element);
    const number = trace.rows.findLast((row, index) => index <= place && row.number !== null)?.number ?? 0;
    return `${counts} ${number.toLocaleString("en")} of ${total.toLocaleString("en")}`;
  });
  page.name(`Trace under ${body.end.strategy}`);
  page.header.append(player.element);
  page.main.append(list.element, ...trace.closing.map(sentence), ...legend(body.legend));
  if (counts === "step") {
    const sample = (/** @type {string} */ mark, /** @type {string} */ text) => element("span", `sample ${mark}`, text);
    const samples = [sample("redex", "next redex"), sample("context", "its context"), sample("result", "last result")];
    page.main.prepend(element("p", "key", ...samples));
  }
  const derivations = counts === "step" ? " Click a rule for the derivation of its step." : "";
  page.hint(`The arrow keys step.${derivations} Point at a variable to see its binder.`);
  player.go(0);
}

/** @param {TraceRow} row */
function traceRow(row) {
  const term = row.sign === "⋮" ? sentence(row.state.term) : code(row.state.term);
  if (term.querySelector(".redex"))
    term.querySelectorAll(":not(.redex)").forEach((span) => span.classList.add("context"));
  const cells = row.state.store.flatMap(([name, contents]) => [", ", code(name), " ↦ ", code(contents)]).slice(1);
  const store = cells.length > 0 ? [element("code", "store", ...cells)] : [];
  const line = element(
    "div",
    "row",
    element("span", "number", String(row.number ?? "")),
    ...guides(row.depth ?? 0),
    ...(row.depth !== null && row.sign === "" ? [] : [element("code", "sign", row.sign)]),
    element("div", "body", term, ...store, ...row.state.notes.map((note) => element("div", "note", code(note)))),
  );
  const step = element("div", "step", line);
  if (row.sign === "→" && row.label.text) line.append(derivationButton(row, step));
  else line.append(element("span", "rule", code(row.label)));
  return step;
}

/** Opens the derivation of a step beneath it, or closes it. @param {TraceRow} row @param {HTMLElement} step */
function derivationButton(row, step) {
  const made = button("rule why", code(row.label), "The derivation of this step", () => {
    const open = step.querySelector(".derivation");
    made.ariaExpanded = String(!open);
    if (open) {
      open.remove();
    } else if (row.derivation) {
      const view = new TreeView(row.derivation);
      step.append(element("div", "derivation", view.element, ...legend(row.derivation.legend)));
      view.draw();
    } else {
      const why = "This derivation is left out, to keep the page small. In stepl, :step, :goto and :why show it.";
      step.append(element("p", "derivation omitted", why));
    }
  });
  made.ariaExpanded = "false";
  return made;
}
