// The frame of the page, and the views that only need drawing.

class Page {
  constructor() {
    this.title = element("h1", "");
    this.tools = element(
      "div",
      "tools",
      button("theme", "◐", "Light or dark", () => this.changeTheme()),
    );
    this.header = element("header", "", element("div", "top", this.title, this.tools));
    this.main = element("main", "");
    document.body.append(this.header, this.main);
    document.addEventListener("pointerover", (event) => markBinding(event.target));
  }

  /** @param {string} title */
  name(title) {
    document.title = this.title.textContent = title;
  }

  /** @param {string} text */
  hint(text) {
    document.body.append(element("footer", "", text));
  }

  changeTheme() {
    const { style } = document.documentElement;
    const isDark = style.colorScheme
      ? style.colorScheme === "dark"
      : matchMedia("(prefers-color-scheme: dark)").matches;
    style.colorScheme = isDark ? "light" : "dark";
  }
}

/** @param {CompareReply} reply @param {Page} page */
function showComparison({ body: comparison, shown }, page) {
  const row = (/** @type {Doc[]} */ cells, /** @type {number} */ index) =>
    element("tr", "", ...cells.map((cell) => element(index === 0 ? "th" : "td", "", code(cell))));
  page.name("Comparison of strategies");
  page.main.append(element("p", "", code(comparison.subject)), element("table", "", ...shown.rows.map(row)));
  for (const [where, nextTerms] of comparison.partings) page.main.append(sentence(where), definitions(nextTerms, "→"));
}

/** @param {RulesReply} reply @param {Page} page */
function showRules({ body: book }, page) {
  const figure = (/** @type {Inference} */ { name, premises, conclusion }) =>
    inference(premises.map(code), element("div", "node", code(conclusion), element("span", "rule", name)), name);
  page.name(book.title);
  for (const { heading, grammar, rules, notes } of book.sections) {
    if (heading) page.main.append(element("h2", "", heading));
    page.main.append(
      definitions(grammar, "::="),
      element("div", "rules", ...rules.map(figure)),
      ...notes.map((text) => sentence({ text, roles: `${text.length}.` })),
    );
  }
}

/** @param {Reply} view @param {Page} page */
function show(view, page) {
  switch (view.kind) {
    case "derivation":
      return showTree(view, page);
    case "trace":
      return showTrace(view, page);
    case "graph":
      return showGraph(view, page);
    case "compare":
      return showComparison(view, page);
    case "rules":
      return showRules(view, page);
    default:
      return page.main.append(code(view.shown.text));
  }
}

show(data, new Page());
