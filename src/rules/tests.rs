//! Properties of the engine, tried on random terms of every shipped system.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::fast::{Machine, Outcome, Stride};
use super::query::Query;
use super::solve::Store;
use super::system::System;
use super::term::{Class, Con, Form, Member, Symbol, Term};
use super::text::{Reader, Start, Unknowns, Writing};
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::hash::stable_hash;
use crate::base::int::Int;
use crate::base::source::Source;

fn source(path: &Path) -> Option<Rc<Source>> {
    Some(Source::new(path.to_str()?, &std::fs::read_to_string(path).ok()?))
}

fn prelude() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("prelude")
}

fn loaded(file: &Rc<Source>) -> Result<Rc<System>, Vec<Error>> {
    let mut imports = |name: &str, importer: &Source| {
        let name = format!("{name}.rules");
        source(&Path::new(&importer.name).with_file_name(&name))
            .or_else(|| source(&prelude().join(&name)))
            .ok_or_else(|| Error::io(name))
    };
    super::load::load(&file.name, file, &mut imports).map(|(system, _)| Rc::new(system))
}

fn shipped_files() -> Vec<Rc<Source>> {
    let listed = |folder: PathBuf| std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut paths: Vec<PathBuf> =
        listed(prelude()).flat_map(listed).filter(|path| path.extension() == Some("rules".as_ref())).collect();
    paths.sort();
    paths.iter().filter_map(|path| source(path)).collect()
}

fn shipped() -> impl Iterator<Item = Rc<System>> {
    shipped_files().into_iter().map(|file| loaded(&file).unwrap_or_else(|faults| panic!("{}", faults[0].in_brief())))
}

struct Chance<'a> {
    system: &'a System,
    smallest: Vec<Option<Term>>,
    draws: u64,
}

fn below(draws: &mut u64, count: usize) -> usize {
    *draws += 1;
    stable_hash(&draws.to_le_bytes()) as usize % count
}

impl<'a> Chance<'a> {
    fn new(system: &'a System) -> Chance<'a> {
        Chance { system, smallest: system.signature.smallest_terms(), draws: 0 }
    }

    fn term(&mut self, class: Class, depth: usize) -> Term {
        let signature = &self.system.signature;
        let members = &signature[class].members;
        let member = &members[below(&mut self.draws, members.len())];
        let made = match member {
            Member::Class(inner) => Some(self.term(*inner, depth)),
            Member::Constructor(con) => self.application(*con, depth),
            Member::Shape(_) if depth == 0 => None,
            Member::Shape(shape) => signature.filled(shape, &mut |class| Some(self.term(class, depth - 1))),
        };
        made.unwrap_or_else(|| self.smallest[class.index()].clone().unwrap())
    }

    fn application(&mut self, con: Con, depth: usize) -> Option<Term> {
        let (signature, pick) = (&self.system.signature, below(&mut self.draws, 4));
        match signature[con].form {
            _ if con == Con::INT => Some(Term::Int(Int::Small(pick as i64 - 1))),
            Form::Leaf => signature.plain_name(signature[con].sort, ["p", "q", "p1", "q"][pick]).map(Term::Name),
            _ if depth == 0 && !signature[con].parts.is_empty() => None,
            _ => {
                let parts: Vec<Term> = signature[con].parts.iter().map(|&part| self.term(part, depth - 1)).collect();
                Some(if signature.repeats_key(con, &parts) {
                    parts[0].clone()
                } else {
                    signature.make(con, parts.into())
                })
            }
        }
    }

    /// The parts of a judgment, with its outputs unset.
    fn inputs(&mut self, judgment: usize) -> Vec<Term> {
        let (system, relation) = (self.system, &self.system.relations[judgment]);
        let parts = system.signature[relation.con].parts.iter().zip(&relation.is_output);
        parts.map(|(&class, &is_output)| if is_output { Term::Unset } else { self.term(class, 3) }).collect()
    }
}

fn text(system: &System, term: &Term) -> crate::doc::Doc {
    Writing::new(system, &Unknowns::default(), usize::MAX).term(term)
}

/// Forms that are hard to print so that they read back.
const AWKWARD: &str = r#"
syntax
  x : name
  n : int
  e ::= x | n | e - e @left 6 | e ; e @right 1 | e ~ e | e = e @none 4 | e e @left 9 | ! e @level 8 | e.x @left 10
      | x := e | λx. e | if e then e | if e then e else e | case e of c | [es] | e : t @left 2 | {ws}
  c ::= x → e | x → e "|" c
  t ::= o | t → t @right 1 | ∀x. t
  es ::= e, ..
  ws ::= e & ..
"#;

#[test]
fn a_printed_term_reads_back() {
    let mut wrong = Vec::new();
    for system in shipped().chain([loaded(&Source::new("awkward", AWKWARD)).ok().unwrap()]) {
        let (signature, mut chance) = (&system.signature, Chance::new(&system));
        for sort in signature.sorts().filter(|&sort| sort > Class::BOOL && !signature.is_list(sort)) {
            let misread = (0..if system.name == "awkward" { 1000 } else { 25 }).find_map(|round| {
                let term = chance.term(sort, 1 + round % 4);
                let printed = if round % 3 == 0 { text(&system, &term).to_ascii() } else { text(&system, &term) };
                match Reader::new(signature, &system.notation).read(printed.text(), 0, Start::Term(sort)) {
                    Ok(phrase) if phrase.term.is_identical(&term) => None,
                    read => Some(format!(
                        "{}: {}: {:?}",
                        system.name,
                        printed.text(),
                        read.err().map(|error| error.in_brief())
                    )),
                }
            });
            wrong.extend(misread);
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// The term with de Bruijn indices, and with `replaced`'s name, where it is free, as its term.
fn nameless(system: &System, term: &Term, bound: &[Symbol], replaced: Option<(Symbol, &Term)>) -> String {
    let Term::Node(node) = term else {
        return match (term.symbol().map(|name| (name, bound.iter().rev().position(|other| *other == name))), replaced) {
            (Some((_, Some(index))), _) => format!("#{index}"),
            (Some((name, None)), Some((wanted, by))) if name == wanted => nameless(system, by, &[], None),
            _ => text(system, term).text().into(),
        };
    };
    let constructor = &system.signature[node.con];
    let part = |index: usize| {
        let inner = constructor.bound_in(index).filter_map(|binder| node.parts[binder].symbol());
        nameless(system, &node.parts[index], &bound.iter().copied().chain(inner).collect::<Vec<_>>(), replaced)
    };
    let parts: Vec<String> = (0..node.parts.len()).filter(|&index| !constructor.binds_at(index)).map(part).collect();
    format!("{}({})", node.con.index(), parts.join(" "))
}

#[test]
fn substitution_and_equality_agree_with_a_nameless_model() {
    let file = "syntax\n  x, f : name\n  e ::= x | e e @left 9 | λx. e @bind x in e | rec f x. e @bind f, x in e\n    | let x = e1 in e2 @bind x in e2 | both x. e1 and e2 @bind x in e1, e2";
    let system = loaded(&Source::new("binders", file)).ok().unwrap();
    let (signature, mut chance, mut equal) = (&system.signature, Chance::new(&system), 0);
    let (names, terms) = (Class(3), Class(4));
    for round in 0..3000 {
        let (term, by, name) = (
            chance.term(terms, 1 + round % 4),
            chance.term(terms, 1 + round % 2),
            chance.term(names, 0).symbol().unwrap(),
        );
        let result = signature.substituted(&term, name, &by, terms).unwrap().unwrap();
        assert_eq!(
            nameless(&system, &result, &[], None),
            nameless(&system, &term, &[], Some((name, &by))),
            "{}",
            text(&system, &term).text()
        );
        let is_same = nameless(&system, &term, &[], None) == nameless(&system, &by, &[], None);
        assert_eq!(
            Store::new(signature).equal(&term, &by),
            Ok(Some(is_same)),
            "{}, {}",
            text(&system, &term).text(),
            text(&system, &by).text()
        );
        equal += usize::from(is_same && !term.is_identical(&by));
    }
    assert!(equal > 5, "only {equal} pairs differed just in their bound names");
}

#[test]
fn matching_agrees_with_unification() {
    let mut matched = 0;
    for system in shipped() {
        let (signature, mut chance) = (&system.signature, Chance::new(&system));
        for (number, judgment) in system.judgments().enumerate().flat_map(|judgment| [judgment; 10]) {
            let query = Query::of_parts(&system, number, chance.inputs(number));
            for rule in &judgment.rules {
                let [one, other] = [(); 2].map(|()| query.goal(&query.given));
                let matches = Store::new(signature).matches([(&rule.conclusion, &one)], &mut rule.slots()).unwrap();
                let is_glanced = signature.clashes(&rule.conclusion, &other);
                let unifies = Store::new(signature)
                    .unify(&signature.instance(&rule.conclusion, &mut rule.slots()), &other)
                    .unwrap();
                assert!(
                    matches == unifies && !(is_glanced && unifies),
                    "{}: {} for {}",
                    system.name,
                    rule.name(),
                    text(&system, &one).text()
                );
                matched += usize::from(matches);
            }
        }
    }
    assert!(matched > 500);
}

#[test]
fn the_fast_machine_gives_the_first_answer_of_the_search() {
    let (budget, mut answered) = (Budget::new(300, "limit"), 0);
    for system in shipped() {
        let mut chance = Chance::new(&system);
        for (number, judgment) in system.judgments().enumerate().flat_map(|judgment| [judgment; 60]) {
            let query = Query::of_parts(&system, number, chance.inputs(number));
            let goal = query.goal(&query.given);
            let mut machine = Machine::new(&system, budget);
            let Outcome::Derived = machine.run(number, judgment.inputs(&goal)).unwrap() else { continue };
            let context = || format!("{}: {}", system.name, text(&system, &goal).text());
            let found = query.goal(
                &query
                    .search(Budget::new(3000, "limit"))
                    .next()
                    .ok()
                    .flatten()
                    .unwrap_or_else(|| panic!("{}", context())),
            );
            assert!(
                judgment.outputs(&found).zip(machine.outputs()).all(|(one, other)| one.is_identical(other)),
                "{}",
                context()
            );
            answered += 1;
        }
    }
    assert!(answered > 1000, "{answered}");
}

/// Redexes that overlap, look two levels down, wait for a sub-sort far below, or drop their context.
const RESTLESS: &str = "
syntax
  n : int
  e ::= n | e + e @left 6 | (e, e) | box e @level 8 | open e @level 8 | peek e @level 8 | stop e @level 8 | flip | o
  v ⊂ e ::= n | o | (v, v) | box box v
  E ⊂ e ::= □ | E + e | v + E | (E, e) | (e, E) | box E | open E | peek E | stop E
judgment step: e ⟶ e' @steps
rule Add: E[v1 + v2] ⟶ E[(v2, v1)]
rule Peek: E[peek box (e, n)] ⟶ E[e]
rule Open: E[open v] ⟶ E[box v + flip]
rule Stop: E[stop n] ⟶ n
rule Flip: E[flip] ⟶ E[box box (o, 1)]
";

#[test]
fn a_stride_takes_the_steps_of_the_search() {
    let (budget, mut steps, mut by_restless) = (Budget::new(3000, "limit"), 0, 0);
    for system in shipped().chain([loaded(&Source::new("restless", RESTLESS)).ok().unwrap()]) {
        let (mut chance, is_restless) = (Chance::new(&system), system.name == "restless");
        for (number, judgment) in system.judgments().enumerate().filter(|(_, judgment)| judgment.is_step()) {
            for _ in 0..if is_restless { 3000 } else { 60 } {
                let mut parts = chance.inputs(number);
                let mut stride = Stride::new(&system, number, parts.clone(), budget);
                let taken = (0..8).take_while(|_| stride.step().unwrap()).count();
                for _ in 0..taken {
                    let found =
                        Query::of_parts(&system, number, parts.clone()).search(budget).next().ok().flatten().unwrap();
                    judgment.changes.iter().for_each(|&(now, next)| parts[now] = found[next].clone());
                }
                let is_same = |(one, other): (&Term, &Term)| matches!(one, Term::Unset) || one.is_identical(other);
                assert!(stride.finish().iter().zip(&parts).all(is_same), "{}", system.name);
                *(if is_restless { &mut by_restless } else { &mut steps }) += taken;
            }
        }
    }
    assert!(steps > 300 && by_restless > 150, "{steps}, {by_restless}");
}

#[test]
fn a_mangled_file_loads_or_has_faults_with_places() {
    let (files, mut draws) = (shipped_files(), 0);
    for _ in 0..150 {
        let file = &files[below(&mut draws, files.len())];
        let mut characters: Vec<char> = file.text.chars().collect();
        for _ in 0..1 + below(&mut draws, 3) {
            let [to, from] = [(); 2].map(|()| below(&mut draws, characters.len() - 4));
            let copied = characters[from..from + below(&mut draws, 4)].to_vec();
            characters.splice(to..to + below(&mut draws, 4), copied);
        }
        let faults = loaded(&Source::new(&file.name, &String::from_iter(characters))).err().unwrap_or_default();
        assert!(faults.iter().all(|fault| fault.source.is_some() && fault.span().is_some()));
    }
}
