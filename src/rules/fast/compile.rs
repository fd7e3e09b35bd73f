//! Finds which rules can run without unknowns, and compiles them.

use super::code::{Body, Build, Code, Instruction, Match, Procedure, Rule};
use crate::rules::system::{Clause, Relation, Step};
use crate::rules::term::{Class, Con, Form, Op, Signature, Term};

/// The machine goes through patterns by recursion, so it takes only those that are at most this deep.
const DEEPEST: usize = 24;

impl Code {
    pub(in crate::rules) fn of(signature: &Signature, relations: &[Relation]) -> Code {
        Code {
            procedures: relations.iter().map(|relation| procedure(signature, relations, relation)).collect(),
            blank: Body::default(),
        }
    }
}

fn procedure(signature: &Signature, relations: &[Relation], relation: &Relation) -> Procedure {
    let inputs = relation.is_output.iter().filter(|is_output| !**is_output).count();
    let fits = |rule: &Clause, key: usize, con: Con| match relation.inputs(&rule.conclusion).nth(key) {
        Some(Term::Meta(meta)) => signature.admits(meta.class, con),
        pattern => pattern.is_none_or(|pattern| pattern.head() == Some(con)),
    };
    let index = |key: usize| -> Vec<Vec<usize>> {
        let rules =
            |con| (0..relation.rules.len()).filter(|&rule| fits(&relation.rules[rule], key, Con(con))).collect();
        (0..signature.constructors.len() as u32).map(rules).collect()
    };
    let key = (0..inputs).min_by_key(|&key| index(key).iter().map(Vec::len).max()).unwrap_or(0);
    let has_holes = signature.constructors.iter().any(|constructor| constructor.form == Form::Hole);
    let rule = |source: &std::rc::Rc<Clause>| {
        let registers = vec![None; source.metavariables.len()];
        let compiler = Compiler {
            signature,
            relations,
            rule: source,
            registers,
            next: inputs,
            has_holes,
            opened: Vec::new(),
            context: None,
        };
        Rule { source: source.clone(), body: compiler.body(relation) }
    };
    Procedure {
        inputs,
        is_function: relation.is_function,
        rules: relation.rules.iter().map(rule).collect(),
        key,
        index: index(key),
    }
}

struct Compiler<'a> {
    signature: &'a Signature,
    relations: &'a [Relation],
    rule: &'a Clause,
    /// By slot.
    registers: Vec<Option<usize>>,
    next: usize,
    has_holes: bool,
    /// The slots that have taken the names of binders.
    opened: Vec<u32>,
    /// The slot of the context that the first step has split off.
    context: Option<u32>,
}

impl Compiler<'_> {
    fn body(mut self, relation: &Relation) -> Option<Body> {
        let (signature, rule) = (self.signature, self.rule);
        if relation.is_fair || !rule.renamable.is_empty() {
            return None;
        }
        let places = |outputs: bool| {
            let parts = rule.conclusion.parts().iter().zip(&signature[relation.con].parts).zip(&relation.is_output);
            parts.filter(move |(_, is_output)| **is_output == outputs).map(|((part, class), _)| (part, *class))
        };
        let mut head = Vec::new();
        for (input, (pattern, place)) in places(false).enumerate() {
            let test = match pattern {
                Term::Meta(meta) if self.registers[meta.slot as usize].is_none() => {
                    self.registers[meta.slot as usize] = Some(input);
                    self.test(meta.class, place).map(|class| Match::Any(Some(class)))
                }
                _ => Some(self.matcher(pattern, place, false, DEEPEST)?),
            };
            head.extend(test.map(|test| (input, test)));
        }
        let head_registers = self.next;
        let steps = rule
            .steps
            .iter()
            .enumerate()
            .map(|(index, step)| self.instruction(step, index))
            .collect::<Option<Vec<_>>>()?;
        let output = |(pattern, class)| {
            self.builder(pattern, DEEPEST).filter(|_| signature.belongs(pattern, class) == Some(true))
        };
        let outputs = places(true).map(output).collect::<Option<Vec<_>>>()?;
        let ends_in_premise = rule.steps.last().zip(steps.last()).is_some_and(|(step, instruction)| {
            let (Some(last), Instruction::Premise { outputs: matches, .. }) = (self.relation(&step.term), instruction) else { return false };
            let classes = signature[last.con].parts.iter().zip(&last.is_output).filter(|(_, is_output)| **is_output);
            let passes = |((theirs, (&class, _)), (ours, _)): ((&Term, _), (&Term, Class))| {
                matches!(theirs, Term::Meta(meta) if theirs.is(ours) && signature.covers(meta.class, class))
            };
            matches.len() == outputs.len()
                && matches.iter().all(|pattern| matches!(pattern, Match::Bind(_)))
                && last.outputs(&step.term).zip(classes).zip(places(true)).all(passes)
        });
        Some(Body { head, head_registers, steps, outputs, alone_after: rule.alone_after, ends_in_premise })
    }

    fn relation(&self, term: &Term) -> Option<&Relation> {
        self.relations.get(self.signature.relation(term.head()?)?)
    }

    fn instruction(&mut self, step: &Step, index: usize) -> Option<Instruction> {
        let (signature, term) = (self.signature, &step.term);
        let builders = |compiler: &Self, terms: &mut dyn Iterator<Item = &Term>| {
            terms.map(|term| compiler.builder(term, DEEPEST)).collect::<Option<Vec<_>>>()
        };
        let Some(op) = signature.op(term) else {
            let number = signature.relation(term.head()?)?;
            let relation = &self.relations[number];
            let inputs = builders(self, &mut relation.inputs(term))?;
            let places = term
                .parts()
                .iter()
                .zip(&signature[relation.con].parts)
                .zip(&relation.is_output)
                .filter(|(_, is_output)| **is_output);
            let outputs = places
                .map(|((pattern, &place), _)| self.matcher(pattern, place, false, DEEPEST))
                .collect::<Option<_>>()?;
            return Some(Instruction::Premise { relation: number, inputs, outputs, is_shared: step.is_shared });
        };
        let is_context = |term: &Term| matches!(term, Term::Meta(meta) if Some(meta.slot) == self.context);
        match (op, term.parts()) {
            (Op::Plug, [context, filler, result]) if is_context(context) && self.builder(filler, DEEPEST).is_some() => {
                Some(Instruction::Refill { filler: self.builder(filler, DEEPEST)?, result: self.result(result)? })
            }
            (Op::Plug, [Term::Meta(context), filler, whole])
                if index == 0 && self.registers[context.slot as usize].is_none() =>
            {
                let (whole, filler) = (self.builder(whole, DEEPEST)?, self.result(filler)?);
                let uses = |term: &Term| term.metas().filter(|meta| meta.slot == context.slot).count();
                let is_refilled = |term: &Term| {
                    signature.op(term) == Some(Op::Plug)
                        && uses(&term.parts()[0]) == 1
                        && term.parts()[0].head().is_none()
                };
                let mut terms = self.rule.steps.iter().map(|step| &step.term).chain([&self.rule.conclusion]);
                let makes_context = terms.any(|term| uses(term) > usize::from(is_refilled(term)));
                self.registers[context.slot as usize].is_none().then_some(())?;
                if makes_context {
                    self.bind(context.slot);
                }
                self.context = Some(context.slot);
                Some(Instruction::Split { whole, class: context.class, filler, makes_context })
            }
            (_, [operands @ .., result]) if op.has_result() => Some(Instruction::Compute {
                op,
                operands: builders(self, &mut operands.iter())?,
                result: self.result(result)?,
            }),
            (Op::Equal | Op::Differ, [one, other]) => {
                let (term, pattern) = self
                    .builder(one, DEEPEST)
                    .zip(Some(other))
                    .or_else(|| self.builder(other, DEEPEST).zip(Some(one)))?;
                if let Some(known) = self.builder(pattern, DEEPEST) {
                    return Some(Instruction::Test { op, sides: [term, known] });
                }
                let is_settled = |slot: usize| self.registers[slot].is_some() || self.rule.wild.contains(&slot);
                (op == Op::Equal || pattern.metas().all(|meta| is_settled(meta.slot as usize))).then_some(())?;
                Some(Instruction::Match { term, pattern: self.result(pattern)?, wanted: op == Op::Equal })
            }
            (Op::InDomain | Op::NotInDomain | Op::Free | Op::NotFree, [one, other]) => {
                Some(Instruction::Test { op, sides: [self.builder(one, DEEPEST)?, self.builder(other, DEEPEST)?] })
            }
            _ => None,
        }
    }

    fn bind(&mut self, slot: u32) {
        self.registers[slot as usize] = Some(self.next);
        self.next += 1;
    }

    /// The class, unless every term at this place is in it.
    fn test(&self, class: Class, place: Class) -> Option<Class> {
        let is_certain = !self.has_holes
            && !self.signature.is_narrow(class)
            && self.signature.covers(class, self.signature.sort_of(place));
        (class != Class::ANY && (!is_certain || self.signature.is_narrow(self.signature.sort_of(place))))
            .then_some(class)
    }

    fn result(&mut self, pattern: &Term) -> Option<Match> {
        self.matcher(pattern, Class::ANY, false, DEEPEST)
    }

    /// A binder is opened with its own name. That is right if nothing else is said of that name, or of its scope.
    fn matcher(&mut self, pattern: &Term, place: Class, is_in_scope: bool, depth: usize) -> Option<Match> {
        match pattern {
            Term::Meta(meta) => match self.registers[meta.slot as usize] {
                Some(register) => (!is_in_scope && !self.opened.contains(&meta.slot)).then_some(Match::Same(register)),
                None if self.rule.wild.contains(&(meta.slot as usize)) => {
                    Some(Match::Any(self.test(meta.class, place)))
                }
                None => {
                    self.bind(meta.slot);
                    self.opened.extend(is_in_scope.then_some(meta.slot));
                    Some(Match::Bind(self.test(meta.class, place)))
                }
            },
            Term::Node(node) if pattern.has_meta() => {
                let (constructor, depth) = (&self.signature[node.con], depth.checked_sub(1)?);
                let part = |(index, part)| {
                    let is_bound = constructor.binds_at(index) || constructor.bound_in(index).next().is_some();
                    self.matcher(part, constructor.part(index), is_in_scope || is_bound, depth)
                };
                Some(Match::Node(node.con, node.parts.iter().enumerate().map(part).collect::<Option<_>>()?))
            }
            _ => (!is_in_scope || !pattern.mentions_names()).then(|| Match::Constant(pattern.clone())),
        }
    }

    fn builder(&self, pattern: &Term, depth: usize) -> Option<Build> {
        match pattern {
            Term::Meta(meta) => self.registers[meta.slot as usize].map(Build::Register),
            Term::Node(node) if pattern.has_meta() => {
                let depth = depth.checked_sub(1)?;
                Some(Build::Node(
                    node.con,
                    node.parts.iter().map(|part| self.builder(part, depth)).collect::<Option<_>>()?,
                ))
            }
            _ => Some(Build::Constant(pattern.clone())),
        }
    }
}
