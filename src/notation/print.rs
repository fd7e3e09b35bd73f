//! Prints terms with the brackets that they need, leaving out their deepest parts if there is no room.

use std::collections::VecDeque;

use super::brackets::Place;
use super::signs::{role_of, runs_together};
use super::{CLOSED, Grammar, Item, Level, Production, Sort};
use crate::base::watch;
use crate::doc::{Breaks, Doc, Mark, Role};

/// How the printer sees terms.
pub(crate) trait Terms {
    type Term: Clone;

    /// The outermost form of a term that stands where this sort is wanted.
    fn view(&self, term: &Self::Term, sort: Sort) -> View<Self::Term>;

    fn marks(&self, _term: &Self::Term) -> Vec<Mark> {
        Vec::new()
    }
}

pub(crate) enum View<T> {
    Leaf {
        role: Role,
        text: String,
        level: Level,
    },
    /// A production, and a part for each of its holes: `None` for one left empty.
    Form(usize, Vec<Option<T>>),
}

pub(crate) struct Writer<'a, T: Terms> {
    pub grammar: &'a Grammar,
    pub terms: &'a T,
    /// About how many bytes a term may take.
    pub room: usize,
}

enum Task<'g, T> {
    Term { term: T, sort: Sort, place: Option<Place<'g>>, depth: usize },
    Token(&'g str),
    Space,
    Close { marks: Vec<Mark>, is_group: bool, is_part: bool, is_bracketed: bool },
}

impl<T: Terms> Writer<'_, T> {
    pub(crate) fn term(&self, term: &T::Term, sort: Sort) -> Doc {
        let (doc, fits) = self.write(term, sort, usize::MAX, self.room);
        if fits { doc } else { self.write(term, sort, self.depth_that_fits(term, sort), self.room.saturating_mul(2)).0 }
    }

    /// Whether the production adds an entry to a list.
    fn extends_list(&self, form: &Production) -> bool {
        !self.grammar.sorts[form.sort].has_brackets && form.first_hole().is_some_and(|hole| hole.sort == form.sort)
    }

    /// Measures a term from the outside in.
    fn depth_that_fits(&self, term: &T::Term, sort: Sort) -> usize {
        let (mut queue, mut bytes) = (VecDeque::from([(term.clone(), sort, 0)]), 0);
        while let Some((term, sort, depth)) = queue.pop_front() {
            match self.terms.view(&term, sort) {
                View::Leaf { text, .. } => bytes += text.len(),
                View::Form(production, parts) => {
                    let items = &self.grammar.productions[production].items;
                    let length = |item: &Item| if let Item::Token(text) = item { text.len() } else { 1 };
                    bytes += items.iter().map(length).sum::<usize>();
                    let holes = items.iter().filter_map(Item::hole).zip(parts);
                    queue.extend(holes.filter_map(|(hole, part)| Some((part?, hole.sort, depth + 1))));
                }
            }
            if bytes > self.room || watch::poll().is_err() {
                return depth.max(2);
            }
        }
        usize::MAX
    }

    /// Also says whether it kept within `most` bytes. Past them, every term is `…`.
    fn write(&self, term: &T::Term, sort: Sort, depth: usize, most: usize) -> (Doc, bool) {
        let (mut doc, mut fits, mut forms) = (Doc::new(), true, 0);
        let mut tasks = vec![Task::Term { term: term.clone(), sort, place: None, depth }];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Token(text) => put(&mut doc, role_of(text), text),
                Task::Space if doc.text().is_empty() || doc.text().ends_with([' ', '(']) => {}
                Task::Space => _ = doc.space(),
                Task::Close { marks, is_group, is_part, is_bracketed } => {
                    if is_group {
                        doc.end();
                    }
                    if is_part {
                        doc.close_part();
                    }
                    marks.iter().rfold(&mut doc, |doc, &mark| doc.close(mark));
                    if is_bracketed {
                        doc.plain(")");
                    }
                }
                Task::Term { term, sort, place, depth } => {
                    forms += 1;
                    fits &= doc.text().len().max(forms / 2) <= most && watch::poll().is_ok();
                    match depth.checked_sub(1).filter(|_| fits) {
                        Some(depth) => self.open(&term, sort, place, depth, &mut doc, &mut tasks),
                        None => _ = doc.put(Role::Faint, "…"),
                    }
                }
            }
        }
        (doc, fits)
    }

    fn open<'g>(
        &'g self,
        term: &T::Term,
        sort: Sort,
        place: Option<Place<'g>>,
        depth: usize,
        doc: &mut Doc,
        tasks: &mut Vec<Task<'g, T::Term>>,
    ) {
        let (view, marks) = (self.terms.view(term, sort), self.terms.marks(term));
        let form = if let View::Form(number, _) = view { Some(&self.grammar.productions[number]) } else { None };
        let is_lone = form.is_some_and(|form| form.included().is_some());
        let is_bracketed = place.as_ref().is_some_and(|place| self.grammar.needs_brackets(self.terms, place, &view));
        let around = place.as_ref().map(|place| &self.grammar.productions[place.production]);
        // A chain of one operator, or a list, is laid out as one group.
        let is_chained = |form: &Production| {
            around.is_some_and(|around| around.sort == form.sort && around.level == form.level)
                && (form.level < CLOSED || !self.grammar.sorts[form.sort].has_brackets)
        };
        let compound = form.filter(|form| !is_lone && form.items.iter().any(|item| item.hole().is_some()));
        let is_group = compound.is_some_and(|form| is_bracketed || !is_chained(form));
        let letter = compound.and_then(|form| self.grammar.sorts[form.sort].letter);
        if is_bracketed {
            doc.plain("(");
        }
        marks.iter().fold(&mut *doc, |doc, &mark| doc.open(mark));
        if let Some(letter) = letter {
            doc.open_part(letter);
        }
        if is_group {
            doc.begin(2, Breaks::AsNeeded);
        }
        tasks.push(Task::Close { marks, is_group, is_part: letter.is_some(), is_bracketed });
        match view {
            View::Leaf { role, text, .. } => put(doc, role, &text),
            View::Form(production, parts) => self.lay_out(production, parts, depth, tasks),
        }
    }

    fn lay_out<'g>(
        &'g self,
        production: usize,
        mut parts: Vec<Option<T::Term>>,
        depth: usize,
        tasks: &mut Vec<Task<'g, T::Term>>,
    ) {
        let form = &self.grammar.productions[production];
        let solid = |item: &&Item| **item != Item::Space;
        let separator = self.separator(form);
        let mut after = None;
        for (index, item) in form.items.iter().enumerate().rev() {
            match item {
                Item::Token(text) => tasks.push(Task::Token(text)),
                Item::Space if after.is_some() => tasks.push(Task::Space),
                Item::Space | Item::Leaf(_) => continue,
                Item::Hole(hole) => {
                    let Some(term) = parts.pop().flatten() else { continue };
                    let before = form.items[..index].iter().rfind(solid);
                    let separator = separator.filter(|_| after.is_none());
                    let place = Some(Place { production, hole: *hole, before, after, separator });
                    tasks.push(Task::Term { term, sort: hole.sort, place, depth });
                }
            }
            after = Some(item).filter(solid).or(after);
        }
    }

    /// What follows an entry, if the production is one of a list.
    fn separator(&self, form: &Production) -> Option<&Item> {
        if self.grammar.sorts[form.sort].has_brackets {
            return None;
        }
        let mut forms = self.grammar.productions.iter();
        forms.find(|other| other.sort == form.sort && self.extends_list(other))?.parts().nth(1)
    }
}

fn put(doc: &mut Doc, role: Role, text: &str) {
    if runs_together(doc.text(), text) {
        doc.plain(" ");
    }
    doc.put(role, text);
}
