//! Finds the values that patterns miss (Maranget, "Warnings for pattern matching", 2007).

use super::Checker;
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::list::List;
use crate::base::source::Span;
use crate::base::watch::Halt;
use crate::base::words::clipped;
use crate::dops::code::{Pat, Pattern};
use crate::dops::types::{Type, Types};

/// A pattern for each column.
pub(super) type Row = List<Pattern>;

impl Checker<'_> {
    /// Refuses arms that miss a value, and an arm, other than a catch-all, that no value reaches.
    pub(super) fn cover(&self, arms: &[(Pattern, Span)], ty: Type, this: &str, span: Span) -> Result<(), Error> {
        let (types, columns) = (&self.spec.types, List::default().push(ty));
        let mut rows = Vec::new();
        for (pattern, place) in arms {
            let row = Row::default().push(pattern.clone());
            if !is_wild(pattern) && is_hidden(types, &rows, &row, &columns)? {
                return Err(self.fault("this arm is never used, since those before it match all that it does", *place));
            }
            rows.push(row);
        }
        match missed(types, &rows, &wild(1, &Row::default()), &columns)?.as_ref().and_then(List::split) {
            Some((example, _)) => Err(self.fault(format!("{this} has no arm for `{}`", clipped(example)), span)),
            None => Ok(()),
        }
    }
}

/// Whether `probe` matches some values, but only ones that `rows` match too.
pub(super) fn is_hidden(types: &Types, rows: &[Row], probe: &Row, columns: &List<Type>) -> Result<bool, Halt> {
    Ok(missed(types, rows, probe, columns)?.is_none() && missed(types, &[], probe, columns)?.is_some())
}

/// Values, one for each column, that match `probe` and none of the rows. A repeated variable is
/// taken to fail in a row and to match in the probe.
pub(super) fn missed(
    types: &Types,
    rows: &[Row],
    probe: &Row,
    columns: &List<Type>,
) -> Result<Option<List<String>>, Halt> {
    let (Some((&ty, columns)), Some((first, probe))) = (columns.split(), probe.split()) else {
        return Ok(rows.is_empty().then(List::default));
    };
    let heads = || rows.iter().filter_map(Row::split);
    // Goes on with the values that have one outermost form, whose parts take the first column's place.
    let within = |parts: &[Type], open: &dyn Fn(&Pat) -> Option<Vec<Pattern>>, name: &dyn Fn(&[&str]) -> String| {
        let opened = |head: &Pat, rest: &Row| match open(head) {
            Some(inside) => Some(inside.into_iter().rfold(rest.clone(), |row, part| row.push(part))),
            None => is_wild(head).then(|| wild(parts.len(), rest)),
        };
        let rows: Vec<Row> = heads().filter_map(|(head, rest)| opened(head, rest)).collect();
        let probe = opened(first, probe).unwrap_or_else(|| wild(parts.len(), probe));
        let columns = parts.iter().rfold(columns.clone(), |columns, &part| columns.push(part));
        Ok(deeper(|| missed(types, &rows, &probe, &columns))?.map(|found| {
            let inside: Vec<&str> = found.iter().take(parts.len()).map(String::as_str).collect();
            let rest = parts.iter().fold(&found, |rest, _| rest.split().map_or(rest, |(_, rest)| rest));
            rest.push(clipped(&name(&inside)))
        }))
    };
    let variant = |tag: usize, data: Type| {
        let open = |head: &Pat| match head {
            Pat::Tag(other, data) if *other == tag => Some(vec![data.clone()]),
            _ => None,
        };
        within(&[data], &open, &|inside| tagged(types, ty, tag, inside[0]))
    };
    let variants = || (0..).map_while(|tag| Some((tag, types.variant(ty, tag)?)));
    let is_tested = |tag| heads().any(|(head, _)| matches!(**head, Pat::Tag(other, _) if other == tag));
    let tested = std::iter::once(first).chain(heads().map(|(head, _)| head));
    match (&**first, tested.map(|head| &**head).find(|head| matches!(head, Pat::Tag(..) | Pat::Tuple(_)))) {
        _ if types.is_empty(ty) => Ok(None),
        (Pat::Tag(tag, _), _) => variant(*tag, types.variant(ty, *tag).unwrap_or(Type::EMPTY)),
        (_, Some(Pat::Tag(..))) => {
            let untested = variants().find(|&(tag, data)| !types.is_empty(data) && !is_tested(tag));
            let mut tried = variants().filter(|&found| untested.is_none_or(|only| only == found));
            tried.find_map(|(tag, data)| variant(tag, data).transpose()).transpose()
        }
        (_, Some(_)) => {
            let open = |head: &Pat| if let Pat::Tuple(parts) = head { Some(parts.clone()) } else { None };
            within(&types.fields(ty), &open, &|inside| format!("{{{}}}", inside.join(", ")))
        }
        (first, None) => {
            let same_literal = |head: &Pat| (matches!(head, Pat::Literal(_)) && head == first).then(Vec::new);
            within(&[], &same_literal, &|_| if ty == Type::UNIT { "{}" } else { "_" }.into())
        }
    }
}

fn is_wild(pattern: &Pat) -> bool {
    matches!(pattern, Pat::Any | Pat::Bind(_))
}

/// `count` wildcards before a row.
pub(super) fn wild(count: usize, rest: &Row) -> Row {
    (0..count).fold(rest.clone(), |row, _| row.push(Pat::Any.into()))
}

fn tagged(types: &Types, ty: Type, tag: usize, data: &str) -> String {
    match types.constructors(ty).get(tag) {
        None => format!("in({tag}, {data})"),
        Some(constructor) if data.starts_with('{') => format!("{}{data}", constructor.name),
        Some(constructor) if data == "_" => format!("{} _", constructor.name),
        Some(constructor) => format!("{} ({data})", constructor.name),
    }
}
