//! The types of patterns, and the variables that they bind.

use super::inference::Root;
use super::{Checker, Local, Place, Size, suggestion};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::words::counted;
use crate::dops::code::{Pat, Pattern};
use crate::dops::syntax::ast::{Kind, Term};
use crate::dops::types::{Constructor, Shape, Type};
use crate::dops::value::Value;

/// Where the checking of one whole pattern stands.
struct Descent {
    /// How many variables were in scope before it.
    outer: usize,
    /// Present in an inference rule.
    root: Option<Root>,
    path: Vec<usize>,
}

impl<'a> Checker<'a> {
    /// Checks a pattern, and brings its variables into scope.
    pub(in crate::dops) fn pattern(&mut self, term: &Term, ty: Type) -> Result<Pattern, Error> {
        self.sized_pattern(term, ty, &[Size::Unrelated])
    }

    /// A pattern that must match every value.
    pub(in crate::dops) fn parameter(&mut self, term: &Term, ty: Type) -> Result<Pattern, Error> {
        let pattern = self.pattern(term, ty)?;
        self.cover(&[(pattern.clone(), term.span)], ty, "this parameter", term.span)?;
        Ok(pattern)
    }

    /// `sizes` has the size of the matched value or, if that is a written tuple, of each part.
    pub(super) fn sized_pattern(&mut self, term: &Term, ty: Type, sizes: &[Size]) -> Result<Pattern, Error> {
        self.part(term, ty, sizes, &mut Descent { outer: self.scope.len(), root: None, path: Vec::new() })
    }

    /// A pattern of an inference rule, where a variable that is bound already asks for an equal value.
    pub(super) fn rule_pattern(&mut self, term: &Term, ty: Type, root: Root) -> Result<Pattern, Error> {
        self.part(term, ty, &[], &mut Descent { outer: self.scope.len(), root: Some(root), path: Vec::new() })
    }

    /// The constructor that a pattern starts with, and the pattern for its data.
    pub(in crate::dops) fn head<'t>(&self, term: &'t Term) -> Result<Option<(&'a Constructor, &'t Term)>, Error> {
        let Some((name, data)) = term.application() else { return Ok(None) };
        let types = &self.spec.types;
        let constructor = types.constructor(name).ok_or_else(|| {
            let hint = match self.spec.global_names.contains_key(name) {
                true => Some("a pattern cannot call a function".into()),
                false => suggestion(name, types.all_constructors().map(|constructor| &*constructor.name)),
            };
            self.unknown(format!("`{name}` is not a constructor"), term.span).hint_if(hint)
        })?;
        Ok(Some((constructor, data)))
    }

    fn part(&mut self, term: &Term, ty: Type, sizes: &[Size], descent: &mut Descent) -> Result<Pattern, Error> {
        let size = if let [only] = sizes { *only } else { Size::Unrelated };
        let inside = if size == Size::Unrelated { size } else { Size::StrictPart };
        let mut below = |checker: &mut Self, step, term: &Term, ty, size| {
            descent.path.push(step);
            let pattern = deeper(|| checker.part(term, ty, &[size], descent));
            descent.path.pop();
            pattern
        };
        let pattern = match (&*term.kind, self.head(term)?) {
            (_, Some((constructor, data))) => {
                self.agree(&format!("`{}`", constructor.name), constructor.owner, ty, term.span)?;
                let checked = below(self, constructor.tag, data, constructor.data, inside);
                Pat::Tag(constructor.tag, checked.map_err(|error| self.about(constructor, data, error))?)
            }
            (Kind::Word(name), _) => self.binder(name, term.span, ty, size, descent)?,
            (Kind::Int(number), _) => {
                self.agree("this pattern", Type::INT, ty, term.span)?;
                Pat::Literal(Value::Int(number.clone()))
            }
            (Kind::Quoted(name), _) => {
                self.agree("this pattern", Type::NAME, ty, term.span)?;
                Pat::Literal(Value::Name(name.clone()))
            }
            (Kind::Tuple(parts), _) => {
                let fields = match self.spec.types.shape(ty) {
                    Shape::Product(fields) if fields.len() == parts.len() => fields,
                    _ => {
                        let (count, shown) = (counted(parts.len() as u64, "part"), self.show(ty));
                        return Err(
                            self.fault(format!("this pattern has {count}, but it must match {shown}"), term.span)
                        );
                    }
                };
                let part = |(index, part)| {
                    below(
                        self,
                        index,
                        part,
                        fields[index],
                        *sizes.get(index).filter(|_| sizes.len() > 1).unwrap_or(&size),
                    )
                };
                Pat::Tuple(parts.iter().enumerate().map(part).collect::<Result<_, _>>()?)
            }
            (Kind::Inject(index, annotation, data), _) => {
                if let Some(written) = annotation {
                    self.agree("this pattern", self.ty(written)?, ty, term.span)?;
                }
                let part = self.summand(ty, *index, term.span)?;
                Pat::Tag(*index, below(self, *index, data, part, size)?)
            }
            (Kind::Typed(inner, written), _) => {
                self.agree("this pattern", self.ty(written)?, ty, term.span)?;
                return deeper(|| self.part(inner, ty, sizes, descent));
            }
            _ => {
                let hint = "a pattern is made of variables, `_`, literals, tuples, constructors and `in(i, p)`";
                return Err(self.fault("this is not a pattern", term.span).hint(hint));
            }
        };
        Ok(pattern.into())
    }

    fn agree(&self, this: &str, found: Type, matched: Type, span: Span) -> Result<(), Error> {
        if found == matched {
            return Ok(());
        }
        let (found, matched) = (self.show(found), self.show(matched));
        Err(self.fault(format!("{this} is of type {found}, but the value to match has type {matched}"), span))
    }

    fn binder(&mut self, name: &Name, span: Span, ty: Type, size: Size, descent: &Descent) -> Result<Pat, Error> {
        if &**name == "_" {
            return Ok(Pat::Any);
        }
        if let Some(constructor) = self.spec.types.constructor(name) {
            let data = if constructor.data == Type::UNIT { "{}" } else { " _" };
            let error = self.fault(format!("the constructor `{name}` needs a pattern for its data"), span);
            return Err(error.hint(format!("write `{name}{data}`")));
        }
        let place = match (descent.root, self.local(name)) {
            (Some(_), Some(_)) if self.spec.types.holds_function(ty) => {
                return Err(self.fault(format!("`{name}` occurs twice, but functions cannot be compared"), span));
            }
            (Some(_), Some(earlier)) => {
                self.agree(&format!("`{name}`, which is bound already,"), earlier.variable.ty, ty, span)?;
                return Ok(Pat::Same(earlier.variable.clone()));
            }
            (Some(root), None) => Place::Path(root, descent.path.clone()),
            (None, _) if self.scope[descent.outer..].iter().any(|local| local.variable.name == *name) => {
                return Err(self.unknown(format!("this pattern binds `{name}` twice"), span));
            }
            (None, _) => Place::Depth(self.scope.len()),
        };
        let variable = self.variable(name, ty, place);
        self.scope.push(Local { variable: variable.clone(), size });
        Ok(Pat::Bind(variable))
    }
}
