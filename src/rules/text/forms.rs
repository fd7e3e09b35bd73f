//! Makes a grammar of what a file declares.

use rustc_hash::FxHashMap;

use super::{
    Action, Asked, CATEGORIES, Category, Fixity, Leaf, ListSyntax, Notation, Piece, Syntax, Template, category_sort,
};
use crate::notation::{CLOSED, Grammar, Hole, Item, Production, Sort, SortInfo, UNRANKED};
use crate::rules::system::Relation;
use crate::rules::term::{Class, Con, Form, Kind, Op, Signature, closure};

pub(super) struct Forms<'a> {
    pub signature: &'a Signature,
    pub syntax: &'a Syntax,
    pub relations: &'a [Relation],
    is_for_rules: bool,
    productions: Vec<Production>,
    actions: Vec<Action>,
    printed: FxHashMap<Con, usize>,
    questions: Vec<(usize, Vec<usize>)>,
}

impl Notation {
    /// For what is typed at the prompt, and what is printed.
    pub(in crate::rules) fn of_input(signature: &Signature, syntax: &Syntax, relations: &[Relation]) -> Notation {
        let mut forms = Forms::of_terms(signature, syntax, relations, false);
        forms.add_queries();
        forms.finish()
    }

    pub(in crate::rules) fn of_rules(signature: &Signature, syntax: &Syntax, relations: &[Relation]) -> Notation {
        let mut forms = Forms::of_terms(signature, syntax, relations, true);
        forms.add_metalanguage();
        Notation { roots: syntax.roots.clone(), ..forms.finish() }
    }
}

impl<'a> Forms<'a> {
    fn of_terms(
        signature: &'a Signature,
        syntax: &'a Syntax,
        relations: &'a [Relation],
        is_for_rules: bool,
    ) -> Forms<'a> {
        let (productions, actions, printed, questions) = Default::default();
        let mut forms = Forms { signature, syntax, relations, is_for_rules, productions, actions, printed, questions };
        for (con, template) in &syntax.forms {
            match signature[*con].form {
                Form::Relation(relation) if relations[relation].is_function => {}
                Form::Relation(_) => {
                    forms.add_printed(*con, forms.production(forms.category(Category::Judgment), template))
                }
                _ => forms.add_printed(*con, forms.production(signature[*con].sort.index(), template)),
            }
        }
        syntax.lists.iter().for_each(|list| forms.add_list(list));
        for sugar in &syntax.sugars {
            let sort = sugar.sort.map_or(forms.category(Category::Judgment), |sort| forms.word_sort(sort));
            forms.push(forms.production(sort, &sugar.template), Action::Sugar(sugar.clone()));
        }
        signature.sorts().for_each(|sort| forms.add_sort(sort));
        forms
    }

    fn add_sort(&mut self, class: Class) {
        let (signature, sort) = (self.signature, class.index());
        for inner in self.included(class) {
            self.add(sort, vec![Item::Hole(Hole::any(inner.index()))], Action::Pass);
        }
        self.add(self.category(Category::AnyTerm), vec![Item::Hole(Hole::any(sort))], Action::Pass);
        match &signature[class].kind {
            _ if class == Class::INT => self.add_leaf(sort, Leaf::Numeral),
            _ if class == Class::BOOL && self.syntax.roots.values().any(|&root| root == class) => {
                for (con, word) in [(Con::TRUE, "true"), (Con::FALSE, "false")] {
                    self.add_printed(con, Production::closed(sort, vec![Item::token(word)]));
                }
            }
            Kind::Names { .. } => self.add_leaf(sort, Leaf::Name(class)),
            Kind::Terms if class != Class::BOOL => {
                for hole in self.syntax.hole.into_iter() {
                    self.add_printed(hole, Production::closed(sort, vec![Item::token("□")]));
                }
            }
            Kind::Terms | Kind::List { .. } => {}
        }
        if !self.is_for_rules {
            self.add_leaf(self.word_sort(class), Leaf::Unknown);
            self.add_leaf(self.word_sort(class), Leaf::Defined(class));
        }
    }

    fn add_list(&mut self, list: &ListSyntax) {
        let Kind::List { nil, snoc } = self.signature[list.sort].kind else { return };
        let (sort, word) = (list.sort.index(), self.word_sort(list.sort));
        let (entry, front) =
            (self.items(&list.entry), [vec![Item::Hole(Hole::any(sort))], self.items(&list.separator)].concat());
        self.add_printed(snoc, Production::closed(sort, [&front[..], &entry].concat()));
        self.add(sort, entry, Action::Start(snoc));
        self.add(sort, vec![Item::Hole(Hole::any(word))], Action::Pass);
        if !list.empty.is_empty() {
            self.add_printed(nil, Production::closed(word, self.items(&list.empty)));
        }
        if self.is_for_rules {
            let append = Action::Compute(self.signature.operation(Op::Append), list.sort);
            self.add(sort, [front, vec![Item::Hole(Hole::any(word))]].concat(), append);
        }
    }

    /// The ways to ask for a judgment, and to write what comes of it.
    fn add_queries(&mut self) {
        let (query, result) = (self.category(Category::Query), self.category(Category::Result));
        self.add(query, vec![Item::Hole(Hole::any(self.category(Category::Judgment)))], Action::Pass);
        for relation in self.relations.iter().filter(|relation| !relation.is_function) {
            let (con, classes) = (relation.con, &self.signature[relation.con].parts);
            let Some((_, template)) = self.syntax.forms.iter().find(|(own, _)| *own == con) else { continue };
            let (inputs, outputs): (Vec<usize>, Vec<usize>) =
                (0..classes.len()).partition(|&part| !relation.is_output[part]);
            let count = inputs.last().map_or(0, |last| last + 1);
            let mut ways =
                vec![(self.items(up_to_part(&template.pieces, count)), Vec::from_iter(0..count), Asked::Inputs)];
            if let [lone] =
                inputs.iter().copied().filter(|&part| !self.signature.is_list(classes[part])).collect::<Vec<_>>()[..]
            {
                ways.push((vec![self.hole(classes[lone])], vec![lone], Asked::Lone));
            }
            self.questions.push((self.productions.len(), inputs));
            for (items, parts, asked) in ways {
                self.add(query, items.clone(), Action::Question(con, parts.clone(), asked));
                if relation.is_step() {
                    self.add(result, items, Action::Question(con, parts, asked));
                }
            }
            let next_values = Vec::from_iter(relation.changes.iter().map(|(_, next)| *next));
            for parts in [outputs, next_values].into_iter().filter(|parts| !parts.is_empty()) {
                let holes: Vec<_> = parts.iter().map(|&part| vec![self.hole(classes[part])]).collect();
                self.add(result, holes.join(&Item::token(",")), Action::Question(con, parts, Asked::Outputs));
            }
        }
    }

    fn finish(self) -> Notation {
        let (signature, classes) = (self.signature, self.signature.classes.len());
        let of_class =
            |class| SortInfo { has_brackets: !signature.is_list(class), letter: signature[class].name.chars().next() };
        let plain = SortInfo { has_brackets: false, letter: None };
        let of_category =
            |category| SortInfo { has_brackets: matches!(category, Category::Integer | Category::Boolean), ..plain };
        let sorts =
            signature.all_classes().map(of_class).chain(vec![plain; classes]).chain(CATEGORIES.map(of_category));
        let Forms { actions, printed, questions, .. } = self;
        let grammar = Grammar::new(sorts.collect(), self.productions);
        Notation { grammar, actions, printed, questions, roots: FxHashMap::default(), classes }
    }

    pub(super) fn category(&self, category: Category) -> Sort {
        category_sort(self.signature.classes.len(), category)
    }

    /// Where a word or a call of this class goes in the grammar.
    pub(super) fn word_sort(&self, class: Class) -> Sort {
        self.signature.sort_of(class).index()
            + if self.signature.is_list(class) { self.signature.classes.len() } else { 0 }
    }

    /// The sorts that a sort names as productions.
    fn included(&self, sort: Class) -> impl Iterator<Item = Class> + use<'a> {
        let signature = self.signature;
        signature.named_in(sort).map(|inner| signature.sort_of(inner))
    }

    pub(super) fn includes(&self, outer: Class, inner: Class) -> bool {
        closure(outer, |sort| self.included(sort)).contains(&inner)
    }

    /// Whether a term of the sort `last` can end in one that includes the other sort.
    fn can_end_in(&self, last: Class, other: Sort) -> bool {
        let signature = self.signature;
        let end = |pieces: &[Piece]| {
            if let Some(Piece::Part(_, class)) = pieces.last() { Some(signature.sort_of(*class)) } else { None }
        };
        let ends = |sort: Class| {
            let forms = self
                .syntax
                .forms
                .iter()
                .filter(move |(con, _)| signature[*con].sort == sort)
                .map(|(_, form)| &form.pieces);
            let entries = self.syntax.lists.iter().filter(move |list| list.sort == sort).map(|list| &list.entry);
            forms.chain(entries).filter_map(move |pieces| end(pieces)).chain(self.included(sort))
        };
        closure(signature.sort_of(last), ends).iter().any(|sort| sort.index() == other)
    }

    pub(super) fn hole(&self, class: Class) -> Item {
        Item::Hole(match self.signature.sort_of(class) {
            Class::INT if self.is_for_rules => Hole::any(self.category(Category::Integer)),
            Class::BOOL if self.is_for_rules => Hole::any(self.category(Category::Boolean)),
            sort => Hole { is_optional: self.signature.is_list(sort), ..Hole::any(sort.index()) },
        })
    }

    pub(super) fn items(&self, pieces: &[Piece]) -> Vec<Item> {
        let item = |piece: &Piece| match piece {
            Piece::Token(text) => Item::token(text),
            Piece::Space => Item::Space,
            Piece::Part(_, class) => self.hole(*class),
        };
        pieces.iter().map(item).collect()
    }

    pub(super) fn production(&self, sort: Sort, Template { pieces, rank }: &Template) -> Production {
        let mut items = self.items(pieces);
        let Some((fixity, level)) = *rank else {
            let is_open =
                matches!(&pieces[..], [Piece::Token(_), .., Piece::Part(_, last)] if self.can_end_in(*last, sort));
            let is_closed = matches!(&pieces[..], [Piece::Token(_)] | [Piece::Token(_), .., Piece::Token(_)]);
            return Production { sort, items, level: if is_closed { CLOSED } else { UNRANKED }, is_open };
        };
        let last = items.len() - 1;
        for (index, is_tighter) in
            [(0, fixity != Fixity::Left), (last, matches!(fixity, Fixity::Left | Fixity::Neither))]
        {
            if let Item::Hole(hole) = &mut items[index]
                && hole.sort == sort
            {
                hole.least = level + u16::from(is_tighter);
            }
        }
        Production { sort, items, level, is_open: false }
    }

    pub(super) fn push(&mut self, production: Production, action: Action) {
        self.productions.push(production);
        self.actions.push(action);
    }

    pub(super) fn add(&mut self, sort: Sort, items: Vec<Item>, action: Action) {
        self.push(Production::closed(sort, items), action);
    }

    pub(super) fn add_leaf(&mut self, sort: Sort, leaf: Leaf) {
        self.add(sort, vec![Item::Leaf(leaf.number())], Action::Pass);
    }

    fn add_printed(&mut self, con: Con, production: Production) {
        self.printed.insert(con, self.productions.len());
        self.push(production, Action::Make(con));
    }
}

/// The pieces up to the part of this count, and the brackets that close there.
fn up_to_part(pieces: &[Piece], count: usize) -> &[Piece] {
    let mut parts = (0..pieces.len()).filter(|&index| matches!(pieces[index], Piece::Part(..)));
    let Some(last) = count.checked_sub(1).and_then(|before| parts.nth(before)) else { return &[] };
    let closes =
        |piece: &&Piece| matches!(piece, Piece::Token(sign) if sign.chars().all(|sign| ")]}⟩⟧⌋⌉»>".contains(sign)));
    let closing = pieces[last + 1..].iter().take_while(|piece| closes(piece)).count();
    let spaced = |index: usize| {
        pieces.get(index + 1) == Some(&Piece::Space)
            && matches!(pieces.get(index + 2), Some(Piece::Token(sign)) if ")]}⟩⟧".contains(&**sign))
    };
    &pieces[..=last + closing + if spaced(last + closing) { 2 } else { 0 }]
}
