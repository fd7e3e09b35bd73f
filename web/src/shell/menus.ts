// What the three menus offer.

import { fill, find, named } from "../dom.ts";
import type { Description } from "../engine/types.ts";
import { isSystem, stem, VIEWS, type Work } from "../work/work.ts";

export function fillViewMenu({ view }: Work) {
  const views = Object.entries(VIEWS);
  const isPractice = ([name]: [string, string]) => name.startsWith("practise");
  fill(find("#view"), { Watch: views.filter((it) => !isPractice(it)), Practise: views.filter(isPractice) }, view);
}

export function fillLanguageMenus(work: Work, { strategies, shipped, notations }: Description) {
  const own = work.files.filter(isSystem).map(({ name }) => stem(name));
  const topics = Map.groupBy(named(shipped), ([name]) => (name.includes("/") ? name.split("/")[0] : "in Dops"));
  const builtIn = strategies.filter((name) => !own.includes(name));
  const groups = { "Your own": named(own), "Built in": named(builtIn), ...Object.fromEntries(topics) };
  fill(find("#strategy"), groups, work.strategy);
  fill(find("#notation"), { "": named(notations) }, work.notation);
}
