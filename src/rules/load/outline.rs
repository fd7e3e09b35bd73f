//! Gathers what a file and its imports declare. A later file replaces, extends or drops what an earlier one has.

use std::rc::Rc;

use super::layout::{Declaration, Excerpt, Figure, declarations};
use super::templates::alternatives;
use crate::base::error::Error;
use crate::base::source::Source;
use crate::base::words::near;
use crate::notation::word_at;

/// Finds the file of a name, for the file that imports it. The error says why there is none.
pub(crate) type Imports<'a> = &'a mut dyn FnMut(&str, &Source) -> Result<Rc<Source>, Error>;

const MOST_NESTED_IMPORTS: usize = 64;

#[derive(Default)]
pub(super) struct Outline {
    pub sorts: Vec<SortOutline>,
    /// Each with its name.
    pub judgments: Vec<(Excerpt, Excerpt)>,
    pub functions: Vec<(Excerpt, Vec<Vec<Excerpt>>)>,
    pub sugars: Vec<Excerpt>,
    pub rules: Vec<Figure>,
    pub properties: Vec<Figure>,
    pub faults: Vec<Error>,
    /// Whether some fault may have lost a sort or a judgment.
    pub lacks_grammar: bool,
    /// The names of the files that have been taken in, and of those that are being.
    done: Vec<String>,
    open: Vec<String>,
}

pub(super) struct SortOutline {
    pub roots: Vec<Excerpt>,
    pub parent: Option<Excerpt>,
    /// What follows the `:` of a built-in sort.
    pub built_in: Option<Excerpt>,
    pub productions: Vec<Excerpt>,
}

fn is_same_file(one: &Excerpt, other: &Excerpt) -> bool {
    Rc::ptr_eq(one.source(), other.source())
}

/// A name that is in both lists, as the new and as the old has it.
fn common<'a>(new: &'a [Excerpt], old: &'a [Excerpt]) -> Option<(&'a Excerpt, &'a Excerpt)> {
    new.iter().find_map(|name| Some((name, old.iter().find(|other| other.text() == name.text())?)))
}

/// Adds an item, or puts it in the place of one of the same name from another file.
fn declare<T>(items: &mut Vec<T>, item: T, noun: &str, names: fn(&T) -> &[Excerpt]) -> Result<(), Error> {
    let mut namesakes = Vec::new();
    for (index, old) in items.iter().enumerate() {
        let Some((new, old)) = common(names(&item), names(old)) else { continue };
        if is_same_file(new, old) {
            let (line, _) = old.source().position(old.start());
            let hint = if noun == "sort" {
                format!("to add productions, write `{} ::= ... | FORM`", new.text())
            } else {
                "give one of them another name".into()
            };
            return Err(new.fault(format!("there is a {noun} `{}` already, on line {line}", new.text())).hint(hint));
        }
        namesakes.push(index);
    }
    namesakes.iter().skip(1).rev().for_each(|&index| drop(items.remove(index)));
    match namesakes.first() {
        Some(&index) => items[index] = item,
        None => items.push(item),
    }
    Ok(())
}

impl Outline {
    pub(super) fn take_in(&mut self, source: &Rc<Source>, imports: Imports) {
        self.open.push(source.name.clone());
        for declaration in declarations(source) {
            let is_grammar = matches!(
                declaration,
                Declaration::Import(_) | Declaration::Sort(_) | Declaration::Judgment(_) | Declaration::Faulty(_, true)
            );
            let declared = match declaration {
                Declaration::Faulty(fault, _) => Err(fault),
                Declaration::Import(name) => self.import(&name, imports),
                Declaration::Sort(text) => self.sort(&text),
                Declaration::Judgment(text) => self.judgment(&text),
                Declaration::Drop(names) => names.iter().try_for_each(|name| self.drop(name)),
                Declaration::Rule(rule) => declare(&mut self.rules, rule, "rule", |rule| &rule.names),
                Declaration::Property(property) => {
                    declare(&mut self.properties, property, "property", |property| &property.names)
                }
                Declaration::Function(head, equations) => {
                    self.functions.push((head, equations));
                    Ok(())
                }
                Declaration::Sugar(text) => {
                    self.sugars.push(text);
                    Ok(())
                }
            };
            self.lacks_grammar |= is_grammar && declared.is_err();
            self.faults.extend(declared.err());
        }
        self.done.extend(self.open.pop());
    }

    fn import(&mut self, name: &Excerpt, imports: Imports) -> Result<(), Error> {
        let source =
            imports(name.text().trim_end_matches(".rules"), name.source()).map_err(|error| name.blame(error))?;
        if let Some(first) = self.open.iter().position(|open| *open == source.name) {
            return Err(name.fault(format!(
                "these files import each other: {} → {}",
                self.open[first..].join(" → "),
                source.name
            )));
        }
        if self.open.len() >= MOST_NESTED_IMPORTS {
            return Err(name.blame(Error::limit(format!("files import files more than {MOST_NESTED_IMPORTS} deep"))));
        }
        if !self.done.contains(&source.name) {
            self.take_in(&source, imports);
        }
        Ok(())
    }

    fn sort(&mut self, text: &Excerpt) -> Result<(), Error> {
        let shape = "a sort is `e ::= FORM | FORM`, `v ⊂ e ::= FORM`, or `x : name`, `n : int` or `b : bool`";
        let (left, built_in, productions) = match (text.split_once(&["::="]), text.split_once(&[":"])) {
            (Some((left, right)), _) => (left, None, alternatives(&right)),
            (None, Some((left, right))) if !right.text().starts_with('=') => (left, Some(right), Vec::new()),
            _ => {
                return Err(text
                    .fault("this line declares no sort")
                    .hint(shape)
                    .note("a line of further productions starts with `|`"));
            }
        };
        let (roots, parent) =
            left.split_once(&["⊂", "⊆", "<:"]).map_or((left.clone(), None), |(roots, parent)| (roots, Some(parent)));
        let roots = roots.split(&[","]);
        let is_root =
            |root: &Excerpt| word_at(root.text()) == root.text() && root.text().starts_with(char::is_alphabetic);
        if let Some(odd) = roots.iter().find(|root| !is_root(root)).or(roots.is_empty().then_some(text)) {
            return Err(odd.fault("a sort is named by one word, or by several with commas between").hint(shape));
        }
        let Some(dots) = productions.first().filter(|first| matches!(first.text(), "..." | "…")) else {
            return declare(&mut self.sorts, SortOutline { roots, parent, built_in, productions }, "sort", |sort| {
                &sort.roots
            });
        };
        let Some(sort) =
            self.sorts.iter_mut().find(|sort| common(&roots, &sort.roots).is_some() && sort.built_in.is_none())
        else {
            let message = format!("there is no sort `{}` with productions to add to", roots[0].text());
            return Err(dots.fault(message).hint("`import` the file that declares it first, or leave out the `...`"));
        };
        let known = sort.roots.clone();
        sort.roots.extend(roots.into_iter().filter(|root| known.iter().all(|other| other.text() != root.text())));
        sort.productions.extend_from_slice(&productions[1..]);
        Ok(())
    }

    fn judgment(&mut self, text: &Excerpt) -> Result<(), Error> {
        let is_name = |name: &str| {
            !name.is_empty() && name.chars().all(|letter| letter.is_alphanumeric() || "-_'".contains(letter))
        };
        let Some(judgment) = text.split_once(&[":"]).filter(|(name, _)| is_name(name.text())) else {
            return Err(text
                .fault("this judgment has no name")
                .hint("write `judgment NAME: FORM`, as in `judgment typing: Γ ⊢ e : t @out t`"));
        };
        declare(&mut self.judgments, judgment, "judgment", |(name, _)| std::slice::from_ref(name))
    }

    fn drop(&mut self, name: &Excerpt) -> Result<(), Error> {
        let (count, names) = (self.rules.len() + self.properties.len(), std::slice::from_ref(name));
        [&mut self.rules, &mut self.properties]
            .into_iter()
            .for_each(|figures| figures.retain(|figure| common(names, &figure.names).is_none()));
        if self.rules.len() + self.properties.len() < count {
            return Ok(());
        }
        let known = self.rules.iter().chain(&self.properties).flat_map(|figure| &figure.names).map(Excerpt::text);
        let hint = near(name.text(), known).map(|meant| format!("did you mean `{meant}`?"));
        Err(name.blame(Error::scope(format!("there is no rule or property `{}` to drop", name.text()))).hint_if(hint))
    }
}
