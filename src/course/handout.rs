//! What a student is given: a file to fill in, or a worksheet to print. Either can be the key.

use std::path::Path;

use super::submission::{Submission, student_line};
use super::{Set, Sheet};
use crate::base::error::Error;
use crate::base::source::tidy;
use crate::doc::{Doc, Role};
use crate::render::export::{Authorship, Format};
use crate::session::exercise::{Ask, Passage};
use crate::session::{Options, Session};
use crate::view::{self, Body, Reply, Worksheet};

/// The name on a handout that has variants, and is for nobody in particular.
const ANYONE: &str = "Anyone";
const COMMENT_WIDTH: usize = 88;

/// Which of a sheet's handouts is wanted.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Handout<'a> {
    /// Whose variant it is.
    pub student: Option<&'a str>,
    /// Whether every answer is filled in.
    pub key: bool,
    /// That of a worksheet. Without one, it is a `.stepl` file to fill in.
    pub format: Option<Format>,
}

impl Sheet {
    /// The contents of a handout's file.
    pub fn handout(&self, wanted: Handout, options: Options) -> Result<Vec<u8>, Reply> {
        if let Some(text) = self.elsa.as_ref().filter(|_| !wanted.key && wanted.format.is_none()) {
            return Ok((wanted.student.map_or(String::new(), |name| format!("-- :student {name}\n")) + text).into());
        }
        let student = wanted.student.or(self.varies().then_some(ANYONE));
        let mut session = Session::for_grading(options)?;
        let defaults = session.choices();
        // It will be marked by the name as that reads back.
        let marked_as = Submission::read(&student_line(student.unwrap_or_default())).student.unwrap_or_default();
        let set = |question| self.set(question, &question.variant(&marked_as), &mut session);
        let sets: Vec<Set> = self.questions.iter().map(set).collect::<Result<_, _>>()?;
        match wanted.format {
            Some(format) => self.worksheet(&sets, student, wanted.key)?.export(format),
            None => Ok(Format::Text.signed(self.script(&sets, student, wanted.key, defaults)?.into())),
        }
    }

    /// Writes a handout through the options' files. What the file held is kept if someone had edited it, and the
    /// reply then says where.
    pub fn hand_out(&self, wanted: Handout, path: &Path, options: Options) -> Result<Reply, Reply> {
        let bytes = self.handout(wanted, options.clone())?;
        let backup = Session::for_grading(options)?.replace_file(path, &bytes, Authorship::of)?;
        Ok(Reply::ok(&format!("wrote {}{backup}", path.display())))
    }

    pub(super) fn heading(&self) -> String {
        if self.title.is_empty() { self.stem() } else { self.title.clone() }
    }

    fn script(
        &self,
        sets: &[Set],
        student: Option<&str>,
        is_key: bool,
        mut in_force: Vec<String>,
    ) -> Result<String, Error> {
        let advice = "Write each answer under its question. To see which steps are wrong, run `stepl` on this file.";
        let mut lines = comment(&format!("{}{}\n{advice}", self.heading(), if is_key { " (key)" } else { "" }));
        lines.push(format!("\n{}", student_line(student.unwrap_or_default())));
        let (mut loaded, mut defined): (Vec<String>, &[Passage]) = (Vec::new(), &[]);
        for Set { question, text, posed, solution } in sets {
            let exercise = posed.exercise();
            let points = format!("{} point{}", question.points, if question.points == 1.0 { "" } else { "s" });
            lines.push(format!("\n:question {}", question.name));
            lines.extend(comment(&format!("({points}) {}", if text.is_empty() { task(exercise.ask) } else { text })));
            if exercise.wants_rules {
                lines.extend(comment("Name the rule of each step: `--> TERM   by RULE`."));
            }
            if matches!(exercise.ask, Ask::Result | Ask::Type) {
                lines.extend(tidy(&exercise.term.text).trim().lines().map(|line| format!("--     {line}")));
            }
            lines.extend(posed.loads().into_iter().filter(|load| !loaded.contains(load)));
            loaded = posed.loads();
            // The strategy is always named, so that a student can see it, and can move a question.
            let choices = posed.choices();
            lines.extend(
                choices
                    .iter()
                    .enumerate()
                    .filter(|(at, choice)| *at == 0 || !in_force.contains(choice))
                    .map(|(_, choice)| choice.clone()),
            );
            in_force = choices;
            let given = &exercise.setup.given;
            lines
                .extend(given.strip_prefix(defined).unwrap_or(given).iter().map(|given| given.text.trim().to_string()));
            defined = given;
            lines.push(if is_key { posed.key(solution)? } else { posed.beginning(solution) });
        }
        Ok(lines.join("\n") + "\n")
    }

    fn worksheet(&self, sets: &[Set], student: Option<&str>, is_key: bool) -> Result<Reply, Error> {
        let printed = |Set { question, text, posed, solution }: &Set| {
            // So many places are blank, and a lot says which.
            let blanks = |count: usize| {
                let mut places: Vec<usize> = (0..count).collect();
                places.sort_by_cached_key(|place| question.lot(&place.to_string()));
                places.truncate(if is_key { 0 } else { (question.blanks * count as f64).round() as usize });
                places
            };
            let given = posed.exercise().setup.given.iter().flat_map(|given| given.text.trim().lines());
            Ok(view::Question {
                name: question.name.clone(),
                points: question.points,
                text: if text.is_empty() {
                    format!("{} The rules are those of `{}`.", task(posed.exercise().ask), posed.rules())
                } else {
                    text.clone()
                },
                given: Doc::stack(given.map(|line| Doc::of(Role::Plain, line))),
                work: posed.work(solution, is_key, blanks)?,
            })
        };
        let title = self.heading() + if is_key { " (key)" } else { "" };
        let questions = sets.iter().map(printed).collect::<Result<_, Error>>()?;
        Ok(Body::Worksheet(Worksheet { title, student: student.map(String::from), questions }).into())
    }
}

/// What to do, where the sheet has no `text`.
fn task(ask: Ask) -> &'static str {
    match ask {
        Ask::Steps => "Reduce the term to the end of its run.",
        Ask::Tree => "Give the derivation.",
        Ask::Typing => "Give the typing derivation.",
        Ask::Result => "Give the result: a value, or an outcome such as `stuck`.",
        Ask::Type => "Give the most general type, or `none`.",
        Ask::Define => "Write the definitions.",
    }
}

fn comment(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for paragraph in tidy(text).trim().lines() {
        lines.push("--".into());
        for word in paragraph.replace(char::is_control, " ").split(' ') {
            if lines.last().is_some_and(|line| line.chars().count() + word.chars().count() > COMMENT_WIDTH) {
                lines.push("--".into());
            }
            lines.last_mut().into_iter().for_each(|line| line.extend([" ", word]));
        }
    }
    lines
}
