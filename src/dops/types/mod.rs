//! The types of a spec. Each is stored once, so equal types are equal numbers, however large their
//! abbreviations would be if written out.

mod maps;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::name::Name;
use crate::base::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Type(u32);

impl Type {
    pub(super) const INT: Type = Type(0);
    pub(super) const NAME: Type = Type(1);
    pub(super) const UNIT: Type = Type(2);
    pub(super) const EMPTY: Type = Type(3);
    pub(super) const BOOL: Type = Type(4);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Int,
    Name,
    /// A sort or a datatype, by its place among them.
    Data(usize),
    Arrow(Type, Type),
    Product(Rc<[Type]>),
    Sum(Rc<[Type]>),
}

pub(super) struct Data {
    pub name: Name,
    pub ty: Type,
    pub is_sort: bool,
    pub constructors: Vec<Constructor>,
    map: Option<maps::Map>,
}

#[derive(Clone)]
pub(super) struct Constructor {
    pub name: Name,
    pub span: Span,
    pub owner: Type,
    /// Its place among its owner's constructors.
    pub tag: usize,
    pub data: Type,
}

struct Entry {
    shape: Shape,
    holds_function: bool,
    holds_injection: bool,
    is_empty: bool,
    abbreviation: Option<Name>,
}

/// The table goes on growing after the spec is loaded, since an input may have a type of its own.
pub(super) struct Types {
    entries: RefCell<Vec<Entry>>,
    numbers: RefCell<FxHashMap<Shape, Type>>,
    named: FxHashMap<Name, Type>,
    data: Vec<Data>,
    constructors: FxHashMap<Name, Constructor>,
    has_maps: bool,
}

/// How many characters of a type a message quotes.
const QUOTED: usize = 120;

impl Types {
    pub(super) fn new() -> Types {
        let (entries, numbers, named, data, constructors) = Default::default();
        let mut types = Types { entries, numbers, named, data, constructors, has_maps: false };
        for shape in [Shape::Int, Shape::Name, Shape::Product([].into()), Shape::Sum([].into())] {
            types.of(shape);
        }
        types.abbreviate(Name::new("Int"), Type::INT);
        types.abbreviate(Name::new("Name"), Type::NAME);
        let owner = types.declare(Name::new("Bool"), false);
        let truth =
            |(tag, name)| Constructor { name: Name::new(name), span: Span::default(), owner, tag, data: Type::UNIT };
        ["True", "False"].into_iter().enumerate().for_each(|value| types.add(truth(value)));
        types
    }

    pub(super) fn of(&self, shape: Shape) -> Type {
        if let Some(&ty) = self.numbers.borrow().get(&shape) {
            return ty;
        }
        let any_function = |parts: &[Type]| parts.iter().any(|&part| self.holds_function(part));
        let (holds_function, is_empty) = match &shape {
            Shape::Int | Shape::Name | Shape::Data(_) => (false, false),
            Shape::Arrow(..) => (true, false),
            Shape::Product(parts) => (any_function(parts), parts.iter().any(|&part| self.is_empty(part))),
            Shape::Sum(parts) => (any_function(parts), parts.iter().all(|&part| self.is_empty(part))),
        };
        let holds_injection = match &shape {
            Shape::Product(parts) => parts.iter().any(|&part| self.holds_injection(part)),
            other => matches!(other, Shape::Sum(_)),
        };
        let ty = Type(self.entries.borrow().len() as u32);
        self.numbers.borrow_mut().insert(shape.clone(), ty);
        self.entries.borrow_mut().push(Entry { shape, holds_function, holds_injection, is_empty, abbreviation: None });
        ty
    }

    pub(super) fn pair(&self, first: Type, second: Type) -> Type {
        self.of(Shape::Product([first, second].into()))
    }

    /// Makes a sort or datatype, so far without constructors.
    pub(super) fn declare(&mut self, name: Name, is_sort: bool) -> Type {
        let ty = self.of(Shape::Data(self.data.len()));
        self.named.insert(name.clone(), ty);
        self.data.push(Data { name, ty, is_sort, constructors: Vec::new(), map: None });
        ty
    }

    pub(super) fn add(&mut self, constructor: Constructor) {
        if let Shape::Data(index) = self.shape(constructor.owner) {
            self.data[index].constructors.push(constructor.clone());
        }
        self.constructors.insert(constructor.name.clone(), constructor);
    }

    pub(super) fn abbreviate(&mut self, name: Name, ty: Type) {
        self.entries.get_mut()[ty.index()].abbreviation.get_or_insert(name.clone());
        self.named.insert(name, ty);
    }

    pub(super) fn named(&self, name: &str) -> Option<Type> {
        self.named.get(name).copied()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.named.keys().map(|name| &**name)
    }

    pub(super) fn constructor(&self, name: &str) -> Option<&Constructor> {
        self.constructors.get(name)
    }

    /// In the order of their indexes.
    pub(super) fn all(&self) -> impl Iterator<Item = Type> + use<> {
        (0..self.entries.borrow().len() as u32).map(Type)
    }

    /// The sorts and datatypes in written order, after `Bool`.
    pub(super) fn all_data(&self) -> impl Iterator<Item = &Data> {
        self.data.iter()
    }

    pub(super) fn all_constructors(&self) -> impl Iterator<Item = &Constructor> {
        self.all_data().flat_map(|data| &data.constructors)
    }

    pub(super) fn shape(&self, ty: Type) -> Shape {
        self.entries.borrow()[ty.index()].shape.clone()
    }

    pub(super) fn data(&self, ty: Type) -> Option<&Data> {
        match self.shape(ty) {
            Shape::Data(index) => Some(&self.data[index]),
            _ => None,
        }
    }

    /// None unless it is a sort or a datatype.
    pub(super) fn constructors(&self, ty: Type) -> &[Constructor] {
        self.data(ty).map_or(&[], |data| &data.constructors)
    }

    /// None unless it is a product.
    pub(super) fn fields(&self, ty: Type) -> Rc<[Type]> {
        match self.shape(ty) {
            Shape::Product(fields) => fields,
            _ => [].into(),
        }
    }

    /// The type of what a constructor or an injection holds.
    pub(super) fn variant(&self, ty: Type, tag: usize) -> Option<Type> {
        match self.shape(ty) {
            Shape::Sum(parts) => parts.get(tag).copied(),
            _ => self.constructors(ty).get(tag).map(|constructor| constructor.data),
        }
    }

    pub(super) fn is_sort(&self, ty: Type) -> bool {
        self.data(ty).is_some_and(|data| data.is_sort)
    }

    pub(super) fn holds_function(&self, ty: Type) -> bool {
        self.entries.borrow()[ty.index()].holds_function
    }

    /// Whether it is a sum, or a product with a sum among its parts.
    pub(super) fn holds_injection(&self, ty: Type) -> bool {
        self.entries.borrow()[ty.index()].holds_injection
    }

    /// Whether it plainly has no value, like `[]` or `{Int, []}`.
    pub(super) fn is_empty(&self, ty: Type) -> bool {
        self.entries.borrow()[ty.index()].is_empty
    }

    /// The type as the spec would write it, cut short if it is very long.
    pub(super) fn show(&self, ty: Type) -> String {
        let mut text = String::new();
        self.write(ty, &mut text);
        text
    }

    fn write(&self, ty: Type, text: &mut String) {
        let entry = &self.entries.borrow()[ty.index()];
        let mut list = |open: char, parts: &[Type], close: char| {
            text.push(open);
            for (index, &part) in parts.iter().enumerate() {
                text.push_str(if index > 0 { ", " } else { "" });
                if text.len() > QUOTED {
                    text.push('…');
                    break;
                }
                self.write(part, text);
            }
            text.push(close);
        };
        match (&entry.shape, &entry.abbreviation) {
            (Shape::Int, _) => text.push_str("Int"),
            (Shape::Name, _) => text.push_str("Name"),
            (Shape::Data(index), _) => text.push_str(&self.data[*index].name),
            (_, Some(name)) if ty != Type::UNIT && ty != Type::EMPTY => text.push_str(name),
            (Shape::Product(parts), _) => list('{', parts, '}'),
            (Shape::Sum(parts), _) => list('[', parts, ']'),
            (&Shape::Arrow(from, to), _) => {
                match self.shape(from) {
                    Shape::Arrow(..) => list('(', &[from], ')'),
                    _ => self.write(from, text),
                }
                text.push_str(" -> ");
                if text.len() > QUOTED { text.push('…') } else { self.write(to, text) }
            }
        }
    }
}
