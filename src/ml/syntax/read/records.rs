//! OCaml's records. Each is a value of a declared type, whose mutable fields hold locations.

use super::builder::{Builder, distinct, labels};
use super::refusals;
use super::tree::Node;
use crate::base::error::Error;
use crate::base::name::{Labels, Name};
use crate::base::source::Span;
use crate::base::words::{clipped, listed};
use crate::ml::syntax::Notation;
use crate::ml::syntax::grammar::Rule;
use crate::ml::term::{Binary, Datatype, Kind, Pattern, PatternKind, Term, Unary};

impl Builder<'_> {
    /// `e.l`.
    pub(super) fn field(&mut self, record: Term, label: &str, span: Span) -> Result<Term, Error> {
        let label = super::builder::label(label);
        if self.notation != Notation::Ocaml {
            return Ok(Term::at(Kind::Unary(Unary::Project(label), record), span));
        }
        let datatype = self.record_type(&Labels::new(vec![label.clone()]), span)?;
        let (at, is_mutable) =
            (datatype.fields().iter().position(|field| *field == label), datatype.is_mutable(&label));
        let field = Term::at(Kind::Unary(Unary::Field(datatype, at.unwrap_or_default() as u32), record), span);
        Ok(if is_mutable { Term::at(Kind::Unary(Unary::Deref, field), span) } else { field })
    }

    /// `e.l <- v`, where `e.l` has been read as the contents of a location.
    pub(super) fn assign_field(&mut self, field: Term, value: Term, sign: Span) -> Result<Term, Error> {
        let span = field.span().to(value.span());
        match field.kind() {
            Kind::Unary(Unary::Deref, cell) if cell.span() == field.span() => {
                self.built_in("<-", vec![cell.clone(), value], span)
            }
            Kind::Prim(..) => Err(refusals::missing("mutable strings", self.notation).at(sign)),
            _ => Err(Error::syntax("`<-` needs a mutable field on its left").at(field.span())),
        }
    }

    /// `{l = e; …}` or `{r with l = e; …}`.
    pub(super) fn record(&mut self, node: Node) -> Result<Kind, Error> {
        let base = node.find(Rule::element).map(|base| self.expression(base)).transpose()?;
        let labels = labels(node.all(Rule::field_value).map(|field| field.parts::<1>()[0]))?;
        let datatype = self.record_type(&labels, node.span())?;
        let absent: Vec<_> = datatype
            .fields()
            .iter()
            .filter(|label| labels.position(label).is_none())
            .map(|label| format!("`{label}`"))
            .collect();
        if base.is_none() && !absent.is_empty() {
            let message =
                format!("this record of the type `{}` lacks {}", datatype.name.name, clipped(&listed(&absent, "and")));
            return Err(Error::scope(message).at(node.span()));
        }
        let mut fields = Vec::new();
        for (field, label) in node.all(Rule::field_value).zip(labels.iter()) {
            let value = match field.find(Rule::element) {
                Some(value) => self.expression(value)?,
                None => self.named(label, field.span())?,
            };
            let span = value.span();
            fields.push(if datatype.is_mutable(label) {
                Term::at(Kind::Unary(Unary::Ref, value), span)
            } else {
                value
            });
        }
        let record = Kind::Data(datatype.first(), Some(Term::at(Kind::Record(labels, fields.into()), node.span())));
        Ok(match base {
            Some(base) => Kind::Binary(Binary::With, base, Term::at(record, node.span())),
            None => record,
        })
    }

    /// A pattern for some of the fields of a record.
    pub(super) fn record_pattern(&self, written: Vec<(Name, Pattern)>, span: Span) -> Result<PatternKind, Error> {
        distinct("label", written.iter().map(|(label, pattern)| (label, pattern.span())))?;
        let (labels, patterns): (Vec<Name>, Vec<Pattern>) = written.into_iter().unzip();
        let labels = Labels::new(labels);
        let datatype = self.record_type(&labels, span)?;
        let held = |(label, pattern): (&Name, Pattern)| match datatype.is_mutable(label) {
            true => Pattern::implicit(PatternKind::Ref(pattern.clone()), pattern.span()),
            false => pattern,
        };
        let mut patterns: Vec<Pattern> = labels.iter().zip(patterns).map(held).collect();
        let others: Vec<Name> =
            datatype.fields().iter().filter(|label| labels.position(label).is_none()).cloned().collect();
        patterns.extend(others.iter().map(|_| Pattern::implicit(PatternKind::Wild, span)));
        let labels = Labels::new(labels.iter().cloned().chain(others).collect());
        let fields = Pattern::at(PatternKind::Record(labels, patterns.into()), span);
        Ok(PatternKind::Data(datatype.first(), Some(fields)))
    }

    /// The latest record type that has just these labels, or else all of them.
    fn record_type(&self, labels: &Labels, span: Span) -> Result<Datatype, Error> {
        let candidates = || labels.first().into_iter().flat_map(|first| self.scope.records_with(first).iter().rev());
        let has_all = |datatype: &&Datatype| {
            datatype.fields().iter().filter_map(|field| labels.position(field)).count() == labels.len()
        };
        let is_whole = |datatype: &&Datatype| labels.len() > 1 && datatype.fields().len() == labels.len();
        let found = candidates().filter(has_all).find(is_whole).or_else(|| candidates().find(has_all));
        found.cloned().ok_or_else(|| {
            let labels: Vec<String> = labels.iter().map(|label| format!("`{label}`")).collect();
            Error::scope(format!("no record type has {}", clipped(&listed(&labels, "and"))))
                .at(span)
                .hint("declare one first: `type point = {x : int; y : int}`")
        })
    }
}
