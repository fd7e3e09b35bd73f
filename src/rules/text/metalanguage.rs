//! What a rule may have that a program may not: metavariables, operations, calls and conditions.

use super::forms::Forms;
use super::{Action, Category, Leaf};
use crate::notation::{CLOSED, Hole, Item, Level, Production, Sort};
use crate::rules::term::{Class, Form, Kind, Op};

/// Each with its level.
const ARITHMETIC: [(&str, Op, Level); 5] =
    [("+", Op::Add, 6), ("-", Op::Subtract, 6), ("*", Op::Multiply, 7), ("/", Op::Divide, 7), ("mod", Op::Modulo, 7)];
const LOGIC: [(&str, Op, Level); 2] = [("||", Op::Or, 1), ("&&", Op::And, 2)];
const ORDER: [(&str, Op); 4] = [("<", Op::Less), ("≤", Op::AtMost), (">", Op::Greater), ("≥", Op::AtLeast)];

fn at_least(sort: Sort, least: Level) -> Item {
    Item::Hole(Hole { least, ..Hole::any(sort) })
}

fn any(sort: Sort) -> Item {
    at_least(sort, 0)
}

/// The words of the template, with a hole for each `_`.
fn form<const N: usize>(template: &str, holes: [Item; N]) -> Vec<Item> {
    let mut holes = holes.into_iter();
    template.split(' ').filter_map(|word| if word == "_" { holes.next() } else { Some(Item::token(word)) }).collect()
}

impl Forms<'_> {
    pub(super) fn add_metalanguage(&mut self) {
        for class in self.signature.all_classes().skip(1) {
            self.add_leaf(self.word_sort(class), Leaf::Meta(class));
        }
        for &(context, filler) in &self.syntax.fillers {
            let items = form("_ _ ]", [Item::Leaf(Leaf::Plug(context).number()), self.hole(filler)]);
            self.add(self.word_sort(context), items, self.computing(Op::Plug, context));
        }
        self.add_arithmetic();
        self.add_functions();
        self.add_conditions();
        self.signature.sorts().for_each(|sort| self.add_operations_on(sort));
    }

    fn computing(&self, op: Op, result: Class) -> Action {
        Action::Compute(self.signature.operation(op), self.signature.sort_of(result))
    }

    fn add_arithmetic(&mut self) {
        let (integer, boolean) = (self.category(Category::Integer), self.category(Category::Boolean));
        for (sort, class, operators) in [(integer, Class::INT, &ARITHMETIC[..]), (boolean, Class::BOOL, &LOGIC[..])] {
            self.add(sort, vec![any(class.index())], Action::Pass);
            for &(sign, op, level) in operators {
                let items = vec![at_least(sort, level), Item::token(sign), at_least(sort, level + 1)];
                self.push(Production { sort, items, level, is_open: false }, self.computing(op, class));
            }
        }
        for (sort, sign, action) in
            [(integer, "-", Action::Negate), (boolean, "not", self.computing(Op::Not, Class::BOOL))]
        {
            self.push(
                Production { sort, items: vec![Item::token(sign), at_least(sort, 8)], level: 8, is_open: false },
                action,
            );
        }
        let names = self.signature.sorts().filter(|&sort| self.signature.is_name(sort)).map(Class::index);
        let equalities = names.chain([integer]).flat_map(|sort| [("=", Op::Same, sort), ("≠", Op::Unlike, sort)]);
        for (sign, op, sort) in equalities.chain(ORDER.map(|(sign, op)| (sign, op, integer))).collect::<Vec<_>>() {
            self.add(
                boolean,
                form(&format!("( _ {sign} _ )"), [any(sort), any(sort)]),
                self.computing(op, Class::BOOL),
            );
        }
    }

    fn add_functions(&mut self) {
        for (con, template) in &self.syntax.forms {
            let constructor = &self.signature[*con];
            let (Form::Relation(relation), Some(&result)) = (constructor.form, constructor.parts.last()) else {
                continue;
            };
            if self.relations[relation].is_function {
                let mut call = Production { is_open: false, ..self.production(self.word_sort(result), template) };
                let equation = [&call.items[..], &form("= _", [self.hole(result)])].concat();
                self.add(self.category(Category::Equation), equation, Action::Make(*con));
                for edge in [0, call.items.len() - 1] {
                    if let Item::Hole(hole) = &mut call.items[edge] {
                        hole.is_optional = false;
                    }
                }
                self.push(call, Action::Compute(*con, self.signature.sort_of(result)));
            }
        }
    }

    fn add_conditions(&mut self) {
        let [condition, judgment, integer, boolean, term, terms] = {
            use Category::*;
            [Condition, Judgment, Integer, Boolean, AnyTerm, Terms].map(|category| self.category(category))
        };
        self.add(condition, vec![any(judgment)], Action::Hide(None));
        self.add(condition, form("not _", [any(judgment)]), Action::Hide(Some(Op::Unless)));
        self.add(condition, vec![any(boolean)], Action::Require(None));
        for (sign, op) in ORDER {
            self.add(condition, vec![any(integer), Item::token(sign), any(integer)], Action::Require(Some(op)));
        }
        self.add(terms, vec![any(term)], Action::Pass);
        self.add(terms, form("_ , _", [any(terms), any(term)]), self.computing(Op::Tuple, Class::ANY));
    }

    fn add_operations_on(&mut self, class: Class) {
        let (signature, condition, word) = (self.signature, self.category(Category::Condition), self.word_sort(class));
        let left = self.hole(class).hole().map_or(class.index(), |hole| hole.sort);
        for (sign, op) in [("=", Op::Equal), ("≠", Op::Differ)] {
            self.add(condition, vec![any(left), Item::token(sign), self.hole(class)], Action::Equate(op, class));
        }
        for name in
            signature.sorts().filter(|&name| signature.is_name(name) && class != Class::INT && class != Class::BOOL)
        {
            for by in signature.sorts().filter(|&by| self.includes(by, name)).collect::<Vec<_>>() {
                let holes = [at_least(word, CLOSED), any(name.index()), any(by.index())];
                self.add(word, form("_ [ _ := _ ]", holes), Action::Substitute);
            }
        }
        let test = |op| Action::Make(signature.operation(op));
        match signature[class].kind {
            Kind::Terms => {}
            Kind::Names { .. } => {
                for (template, op) in [("_ ∈ fv ( _ )", Op::Free), ("_ ∉ fv ( _ )", Op::NotFree)] {
                    self.add(condition, form(template, [any(word), any(self.category(Category::Terms))]), test(op));
                }
            }
            Kind::List { snoc, .. } => {
                let Some(&key) = signature[snoc].parts.get(1) else { return };
                for (sign, op) in [("∈", Op::InDomain), ("∉", Op::NotInDomain)] {
                    self.add(
                        condition,
                        form(&format!("_ {sign} dom ( _ )"), [self.hole(key), any(class.index())]),
                        test(op),
                    );
                    if signature[snoc].parts.len() == 2 {
                        self.add(condition, vec![self.hole(key), Item::token(sign), any(class.index())], test(op));
                    }
                }
                if let [_, _, value] = signature[snoc].parts[..] {
                    self.add(
                        self.word_sort(value),
                        form("_ ( _ )", [any(word), self.hole(key)]),
                        self.computing(Op::Lookup, value),
                    );
                    let holes = [any(word), self.hole(key), self.hole(value)];
                    self.add(word, form("_ [ _ ↦ _ ]", holes), self.computing(Op::Update, class));
                }
            }
        }
    }
}
