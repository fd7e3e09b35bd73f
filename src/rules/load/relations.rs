//! Declares the judgments, the functions and the sugar.

use super::Loader;
use super::clauses::computes;
use super::layout::Excerpt;
use super::sorts::outward;
use super::templates::{Annotated, RANKS};
use crate::base::error::Error;
use crate::rules::system::Relation;
use crate::rules::term::{Class, Form};
use crate::rules::text::{Category, Notation, Piece, Reader, Start, Sugar, Template, further};

/// What of a relation is read once the grammar is whole.
pub(super) struct Unread {
    pub form: Excerpt,
    pub template: Template,
    pub finals: Vec<Excerpt>,
    pub equations: Vec<Vec<Excerpt>>,
}

impl Loader {
    fn add_relation(&mut self, name: &str, parts: Vec<Class>, unread: Unread) -> &mut Relation {
        let (number, is_output) = (self.relations.len(), vec![false; parts.len()]);
        let con = self.signature.add_constructor(Form::Relation(number), Class::ANY, parts);
        self.syntax.forms.push((con, unread.template.clone()));
        let part_names = unread.template.parts().map(|(name, _)| name.into()).collect();
        self.unread.push(unread);
        let (is_function, is_fair, changes, finals, rules) = Default::default();
        self.relations.push(Relation {
            name: name.into(),
            con,
            part_names,
            is_output,
            is_function,
            is_fair,
            changes,
            finals,
            rules,
        });
        &mut self.relations[number]
    }

    pub(super) fn declare_judgment(&mut self, name: &Excerpt, text: &Excerpt) -> Result<(), Error> {
        let written = Annotated::of(text, &["out", "steps", "final", "fair"])?;
        let (template, form) = (written.template(&self.syntax.roots)?, &written.body);
        if let Some(twin) =
            self.unread.iter().position(|other| outward(self, &other.template) == outward(self, &template))
        {
            let message = format!("the judgment `{}` has this form already", self.relations[twin].name);
            return Err(form.fault(message).hint("give one of them another sign, so that a rule can tell them apart"));
        }
        let words = written.all("out").flat_map(|words| words.split(&[",", " "]));
        let mut outputs =
            words.map(|word| Loader::part_named(&template, &word, form)).collect::<Result<Vec<_>, _>>()?;
        let parts: Vec<(&str, Class)> = template.parts().collect();
        let twin = |(next, (name, _)): (usize, &(&str, Class))| {
            Some((parts.iter().position(|(other, _)| name.strip_suffix('\'') == Some(other))?, next))
        };
        let changes: Vec<(usize, usize)> =
            parts.iter().enumerate().filter_map(twin).filter(|_| written.has("steps")).collect();
        if written.has("steps") && changes.is_empty() {
            return Err(form
                .fault("`@steps` needs a primed metavariable and its twin")
                .hint("write the form as in `e ⟶ e'`"));
        }
        if let Some(last) = written.all("final").next().filter(|_| changes.is_empty()) {
            return Err(last
                .fault("`@final` says when a run has ended, and this judgment is no step relation")
                .hint("add `@steps`"));
        }
        outputs.extend(changes.iter().map(|(_, next)| next));
        let classes = parts.iter().map(|(_, class)| *class).collect();
        let unread = Unread {
            form: form.clone(),
            template,
            finals: written.all("final").cloned().collect(),
            equations: Vec::new(),
        };
        let relation = self.add_relation(name.text(), classes, unread);
        outputs.into_iter().for_each(|part| relation.is_output[part] = true);
        (relation.changes, relation.is_fair) = (changes, written.has("fair"));
        Ok(())
    }

    pub(super) fn declare_function(&mut self, head: &Excerpt, equations: &[Vec<Excerpt>]) -> Result<(), Error> {
        let shape = || {
            head.fault("a function starts with its form and the sort of its result")
                .hint("as in `function size(e) : n`")
        };
        let mut written = Annotated::of(head, &RANKS)?;
        let colon = written.body.text().rfind(':').ok_or_else(shape)?;
        let result = self.class_named(&written.body.after(colon + 1))?;
        written.body = written.body.slice(0..colon);
        let template = written.template(&self.syntax.roots)?;
        if matches!(template.pieces[..], [Piece::Part(..)]) {
            return Err(shape());
        }
        if equations.is_empty() {
            return Err(head
                .fault("this function has no equations")
                .hint("indent them below it, with no blank line between"));
        }
        let classes: Vec<Class> = template.parts().map(|(_, class)| class).chain([result]).collect();
        let unread = Unread { form: written.body.clone(), template, finals: Vec::new(), equations: equations.to_vec() };
        let is_twin = |&other: &usize| {
            self.relations[other].is_function
                && outward(self, &self.unread[other].template) == outward(self, &unread.template)
        };
        match (0..self.relations.len()).find(is_twin) {
            Some(twin) if std::rc::Rc::ptr_eq(self.unread[twin].form.source(), head.source()) => {
                return Err(written.body.fault("there is a function of this form already"));
            }
            Some(twin) => (self.signature[self.relations[twin].con].parts, self.unread[twin]) = (classes, unread),
            None => {
                let relation = self.add_relation(&written.body.tidy(), classes, unread);
                relation.is_function = true;
                relation.is_output.last_mut().into_iter().for_each(|result| *result = true);
            }
        }
        Ok(())
    }

    /// Its right side may use the sugar before it, for which the notation is made again.
    pub(super) fn declare_sugar(&mut self, text: &Excerpt, notation: &mut Notation) -> Result<(), Error> {
        let Some((left, right)) = text.split_once(&["≝", "=def="]) else {
            return Err(text
                .fault("this sugar does not say what it stands for")
                .hint("write `sugar LEFT ≝ RIGHT`, or `=def=`"));
        };
        let (mut written, right) = (Annotated::of(&left, &RANKS)?, Annotated::of(&right, &RANKS)?);
        written.annotations.extend(right.annotations);
        let template = written.template(&self.syntax.roots)?;
        if matches!(template.pieces[..], [Piece::Part(..)]) {
            return Err(left.fault("a sugar needs a sign or a keyword of its own"));
        }
        let sugar = self.expansion(&template, &right.body, notation).or_else(|_| {
            *notation = Notation::of_rules(&self.signature, &self.syntax, &self.relations);
            self.expansion(&template, &right.body, notation)
        })?;
        let is_same =
            |other: &Sugar| other.sort == sugar.sort && outward(self, &other.template) == outward(self, &template);
        let earlier = self.syntax.sugars.iter().position(is_same);
        earlier.into_iter().for_each(|index| drop(self.syntax.sugars.remove(index)));
        self.syntax.sugars.push(sugar);
        Ok(())
    }

    fn expansion(&self, template: &Template, right: &Excerpt, notation: &Notation) -> Result<Sugar, Error> {
        let (signature, mut reader) = (&self.signature, Reader::new(&self.signature, notation));
        for (count, (name, class)) in template.parts().enumerate() {
            reader.meta(name.into(), class);
            if reader.metavariables.len() == count {
                return Err(right
                    .fault(format!("the left side has `{name}` twice"))
                    .hint(format!("tell them apart, as `{name}1` and `{name}2`")));
            }
        }
        let mut read = |category| reader.read(right.text(), right.start(), Start::Whole(category));
        let phrase = read(Category::Judgment)
            .or_else(|one| read(Category::AnyTerm).map_err(|other| right.blame(further(other, one))))?;
        let (metavariables, given) = (reader.metavariables, template.parts().count());
        if computes(signature, &phrase.term, &|_| true) {
            return Err(right
                .fault("sugar only rearranges its parts, and this computes something")
                .hint("use a function or a rule"));
        }
        if let Some(meta) =
            phrase.term.metas().find(|meta| meta.slot as usize >= given && !signature.is_name(meta.class))
        {
            return Err(right.fault(format!("the left side has no `{}`", metavariables[meta.slot as usize].0)));
        }
        Ok(Sugar {
            sort: Some(phrase.sort).filter(|&sort| sort != Class::ANY),
            template: template.clone(),
            expansion: phrase.term,
            metavariables,
        })
    }
}
