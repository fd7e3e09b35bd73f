//! Declares the sorts, with their constructors, binders and lists.

use super::Loader;
use super::layout::Excerpt;
use super::outline::SortOutline;
use super::templates::{Annotated, list_entry, pieces};
use crate::base::error::Error;
use crate::base::words::near;
use crate::rules::term::{Binder, Class, Con, Form, Kind, Member, Op};
use crate::rules::text::{ListSyntax, Piece, Template, metavariable, normal_name};

/// The grammar's tables grow with the square of this.
const MOST_SORTS: usize = 200;

/// What a reader sees of a form.
pub(super) fn outward(loader: &Loader, template: &Template) -> Vec<Result<String, Class>> {
    let seen = |piece: &Piece| match piece {
        Piece::Token(token) => Some(Ok(token.clone())),
        Piece::Part(_, class) => Some(Err(loader.signature.sort_of(*class))),
        Piece::Space => None,
    };
    template.pieces.iter().filter_map(seen).collect()
}

/// A keyword that looks like a metavariable: one small letter, in a form that has parts, and not before a bracket.
fn forgotten_root(template: &Template) -> Option<&str> {
    template.parts().next()?;
    template.pieces.iter().enumerate().find_map(|(index, piece)| {
        let Piece::Token(word) = piece else { return None };
        let is_applied =
            matches!(template.pieces.get(index + 1), Some(Piece::Token(next)) if "([{⟦".contains(next.as_str()));
        let letter = word.trim_end_matches(|last: char| last.is_numeric() || last == '\'');
        (letter.len() == 1 && letter.starts_with(|first: char| first.is_ascii_lowercase()) && !is_applied)
            .then_some(letter)
    })
}

impl Loader {
    /// Gives the class of each.
    pub(super) fn declare_sorts(&mut self, sorts: &[SortOutline]) -> Vec<Class> {
        if let Some(sort) = sorts.get(MOST_SORTS) {
            self.faults
                .push(sort.roots[0].blame(Error::limit(format!("a system may have at most {MOST_SORTS} sorts"))));
            return Vec::new();
        }
        let classes: Vec<Class> =
            sorts.iter().map(|sort| self.noting(|loader| loader.name_sort(sort)).unwrap_or(Class::INT)).collect();
        for (sort, &class) in sorts.iter().zip(&classes) {
            sort.roots.iter().for_each(|root| _ = self.syntax.roots.insert(root.text().into(), class));
        }
        for (sort, &class) in sorts.iter().zip(&classes) {
            sort.parent.iter().for_each(|parent| _ = self.noting(|loader| loader.narrow(class, parent)));
        }
        for (sort, &class) in sorts.iter().zip(&classes).filter(|(sort, _)| sort.parent.is_none()) {
            for production in &sort.productions {
                self.noting(|loader| loader.add_production(class, production, sort.productions.len() == 1));
            }
        }
        let mut shapes = sorts.iter().filter(|sort| sort.parent.is_some()).flat_map(|sort| &sort.productions);
        if shapes.any(|shape| shape.text().contains('□') || shape.text().contains("[.]")) {
            self.syntax.hole = Some(self.signature.add_constructor(Form::Hole, Class::ANY, Vec::new()));
        }
        self.signature.all_classes().for_each(|class| self.signature.add_operation(Op::Substitute(class)));
        self.refuse_cycles(sorts, &classes);
        classes
    }

    fn name_sort(&mut self, sort: &SortOutline) -> Result<Class, Error> {
        let Some(built_in) = &sort.built_in else { return Ok(self.signature.add_class(sort.roots[0].text())) };
        let declared = Annotated::of(built_in, &["starts"])?;
        match declared.body.text() {
            "int" => Ok(Class::INT),
            "bool" => Ok(Class::BOOL),
            "name" => {
                let class = self.signature.add_class(sort.roots[0].text());
                let prefix = declared.all("starts").next().map_or("", |sign| sign.text().trim_matches('"')).into();
                let con = self.signature.add_production(Form::Leaf, class, Vec::new());
                self.signature[class].kind = Kind::Names { con, prefix };
                Ok(class)
            }
            other => Err(built_in
                .fault(format!("there is no built-in sort `{other}`"))
                .hint("there are `name`, `int` and `bool`; any other sort is declared with `::=`")),
        }
    }

    pub(super) fn class_named(&self, word: &Excerpt) -> Result<Class, Error> {
        metavariable(&self.syntax.roots, word.text()).map(|(_, class)| class).ok_or_else(|| {
            let meant = near(word.text(), self.syntax.roots.keys().map(String::as_str));
            let hint = meant.map_or("a sort is named by its metavariable, such as `e` or `n`".into(), |meant| {
                format!("did you mean `{meant}`?")
            });
            word.blame(Error::scope(format!("there is no sort `{}`", word.text()))).hint(hint)
        })
    }

    fn narrow(&mut self, class: Class, parent: &Excerpt) -> Result<(), Error> {
        let wider = self.class_named(parent)?;
        if class <= Class::BOOL || self.signature.is_name(class) || self.signature.sort_of(wider) == class {
            return Err(parent.fault(format!("`{}` cannot be a sub-sort of this", self.signature[class].name)));
        }
        self.signature[class].parent = Some(wider);
        Ok(())
    }

    fn add_production(&mut self, sort: Class, text: &Excerpt, is_alone: bool) -> Result<(), Error> {
        let name = self.signature[sort].name.clone();
        let written = Annotated::of(text, &["left", "right", "none", "level", "bind", "map", "empty"])?;
        if let Some((entry, separator)) = list_entry(&written.body) {
            return match is_alone {
                true => self.add_list(sort, &entry, &separator, &written),
                false => Err(text
                    .fault("a list is a sort of its own")
                    .hint("declare it as `es ::= e, ..`, and use `es` in this form")),
            };
        }
        let template = written.template(&self.syntax.roots)?;
        match &template.pieces[..] {
            _ if written.has("map") || written.has("empty") => {
                return Err(text.fault("`@map` and `@empty` are for lists, as in `Γ ::= x : t, ..`"));
            }
            [Piece::Part(_, inner)] => {
                self.signature[sort].members.push(Member::Class(*inner));
                return Ok(());
            }
            [Piece::Token(sign)] if sign == "□" => {
                return Err(text
                    .fault("a context is a sub-sort of the terms that it surrounds")
                    .hint(format!("write `{name} ⊂ e ::= □ | …`")));
            }
            _ => {}
        }
        let is_twin = |(con, other): &(Con, Template)| {
            self.signature[*con].sort == sort && outward(self, other) == outward(self, &template)
        };
        if self.syntax.forms.iter().any(is_twin) {
            return Err(written
                .body
                .fault(format!("`{name}` has a production with this text already"))
                .hint("remove one of the two"));
        }
        if let Some(letter) = forgotten_root(&template).filter(|_| !text.text().contains('"')) {
            let message = format!(
                "`{letter}` is a keyword here, since no sort has that name; declare it, as in `{letter} : name`, or else put it in quotes"
            );
            self.warnings.push(text.fault(message));
        }
        let binders = self.binders(&template, &written)?;
        let con = self.signature.add_production(Form::Plain, sort, template.parts().map(|(_, class)| class).collect());
        self.signature[con].binders = binders;
        self.syntax.forms.push((con, template));
        Ok(())
    }

    /// Which part of a form a metavariable is.
    pub(super) fn part_named(template: &Template, word: &Excerpt, form: &Excerpt) -> Result<usize, Error> {
        let name = normal_name(word.text());
        let mut found = template.parts().enumerate().filter(|(_, (own, _))| *own == name).map(|(index, _)| index);
        match (found.next(), found.next()) {
            (Some(index), None) => Ok(index),
            (Some(_), _) => Err(word
                .fault(format!("`{}` has `{name}` more than once", form.tidy()))
                .hint(format!("tell them apart, as `{name}1` and `{name}2`"))),
            (None, _) => Err(word.blame(Error::scope(format!("`{name}` is not a metavariable of `{}`", form.tidy())))),
        }
    }

    fn binders(&mut self, template: &Template, written: &Annotated) -> Result<Vec<Binder>, Error> {
        let (mut binders, classes) = (Vec::<Binder>::new(), Vec::from_iter(template.parts().map(|(_, class)| class)));
        for binding in written.all("bind") {
            let shape = || binding.fault("a binder is declared as `@bind x in e`");
            let (words, scopes) = binding.split_once(&[" in "]).ok_or_else(shape)?;
            let mut names = Vec::new();
            for word in words.split(&[","]) {
                names.push(Loader::part_named(template, &word, &written.body)?);
                let Kind::Names { con, .. } =
                    self.signature[self.signature.sort_of(classes[names[names.len() - 1]])].kind
                else {
                    return Err(word.fault("only a name can be bound").hint("declare its sort as `x : name`"));
                };
                self.signature[con].can_be_bound = true;
            }
            for word in scopes.split(&[","]) {
                let scope = Loader::part_named(template, &word, &written.body)?;
                if names.contains(&scope)
                    || binders.iter().any(|binder| binder.names.contains(&scope) || names.contains(&binder.scope))
                {
                    return Err(word.fault("a binder's name cannot be the scope of a binder"));
                }
                binders.push(Binder { names: names.clone(), scope });
            }
        }
        Ok(binders)
    }

    fn add_list(
        &mut self,
        sort: Class,
        entry: &Excerpt,
        separator: &Excerpt,
        written: &Annotated,
    ) -> Result<(), Error> {
        let roots = &self.syntax.roots;
        let empty =
            written.all("empty").next().map(|sign| pieces(sign, &Default::default())).transpose()?.unwrap_or_default();
        let mut between = pieces(separator, roots)?;
        if separator.start() > entry.start() + entry.text().len() {
            between.insert(0, Piece::Space);
        }
        between.push(Piece::Space);
        let template = Template { pieces: pieces(entry, roots)?, rank: None };
        let parts: Vec<Class> = [sort].into_iter().chain(template.parts().map(|(_, class)| class)).collect();
        if parts.len() == 1 || matches!(template.pieces[0], Piece::Part(_, first) if first == sort) {
            return Err(entry
                .fault("a list's entry needs a metavariable of another sort")
                .hint("as in `Γ ::= x : t, ..`, once `x` and `t` are declared"));
        }
        if let Some((name, _)) = written.annotations.iter().find(|(name, _)| !matches!(name.text(), "@map" | "@empty"))
        {
            return Err(name.fault("a list takes only `@map` and `@empty`"));
        }
        let nil = self.signature.add_production(Form::Nil, sort, Vec::new());
        let snoc = self.signature.add_production(Form::Snoc { is_map: written.has("map") }, sort, parts);
        self.signature.add_operation(Op::Insert(snoc));
        self.signature[sort].kind = Kind::List { nil, snoc };
        self.syntax.lists.push(ListSyntax { sort, entry: template.pieces, separator: between, empty });
        Ok(())
    }

    pub(super) fn refuse_cycles(&mut self, sorts: &[SortOutline], classes: &[Class]) {
        let signature = &self.signature;
        let includes_itself = |class| {
            signature
                .included(class)
                .into_iter()
                .flat_map(|inner| signature.named_in(inner))
                .any(|inner| inner == class)
        };
        if let Some((sort, _)) = sorts.iter().zip(classes).find(|(_, class)| includes_itself(**class)) {
            let hint = "a production that is one metavariable includes that sort, and these go round in a circle";
            self.faults
                .push(sort.roots[0].fault(format!("the sort `{}` includes itself", sort.roots[0].text())).hint(hint));
        }
    }

    /// A sort that has no finite term is missing its base case.
    pub(super) fn refuse_empty_sorts(&mut self, sorts: &[SortOutline], classes: &[Class]) {
        let smallest = self.signature.smallest_terms();
        if let Some((sort, _)) = sorts.iter().zip(classes).rfind(|(_, class)| smallest[class.index()].is_none()) {
            let root = sort.roots[0].text();
            let base = if sort.parent.is_some() {
                "a context needs the production `□`"
            } else {
                "add a base case: a production without it, such as a constant, `n` or `x`"
            };
            self.faults.push(
                sort.roots[0]
                    .fault(format!("there is no finite `{root}`: each of its productions needs another"))
                    .hint(base),
            );
        }
    }
}
