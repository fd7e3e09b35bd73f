//! Assignments: a [`Sheet`] says what is asked, hands it out, and marks what comes back into a [`Gradebook`].

mod elsa;
mod feedback;
mod gradebook;
mod handout;
mod marking;
mod reading;
mod roster;
mod submission;
mod variants;

use std::path::Path;

pub use gradebook::{Gradebook, Marked};
pub use handout::Handout;
pub use roster::{file_names, roster};

use crate::base::error::Error;
use crate::base::source::decode;
use crate::session::exercise::{Exercise, Posed, Solution};
use crate::session::{Homework, Options, Session};
use crate::view::Reply;

/// An assignment. It is plain data, so threads can share one.
///
/// ```
/// use std::path::Path;
/// use stepl::{Gradebook, Homework, Options, Sheet};
///
/// let bytes = b"[[question]]\nname = 'sum'\nask = 'steps'\nterm = '1 + 2 + 3'";
/// let sheet = Sheet::read(Homework { path: Path::new("week.toml"), bytes }, Options::default()).expect("it is sound");
/// let work = Homework { path: Path::new("ada.stepl"), bytes: b":question sum\n:check 1 + 2 + 3 --> 3 + 3 --> 7" };
/// let mut gradebook = Gradebook::new(&sheet);
/// gradebook.enter(sheet.mark(work, "ada", Options::default()));
/// assert_eq!(gradebook.to_csv(), "\u{FEFF}student,sum,total\r\nada,0.5,0.5\r\n");
/// ```
pub struct Sheet {
    file: String,
    title: String,
    questions: Vec<Question>,
    /// The text of an Elsa file, whose blocks are the questions.
    elsa: Option<String>,
}

struct Question {
    name: String,
    points: f64,
    text: String,
    /// Absent from a block of an Elsa file.
    exercise: Option<Exercise>,
    /// What each `$name` may be.
    vary: Vec<(String, Vec<String>)>,
    is_partial: bool,
    /// The share of a worksheet's steps or nodes that are left to fill in.
    blanks: f64,
}

/// A student's variant of a question, ready to be written out or marked.
struct Set<'a> {
    question: &'a Question,
    text: String,
    posed: Posed,
    solution: Solution,
}

impl Sheet {
    /// Reads a sheet in TOML, or an Elsa file, and checks it whole. The error is the reply to its first fault.
    pub fn read(file: Homework, options: Options) -> Result<Sheet, Reply> {
        let name = file.path.display().to_string();
        let text = decode(&name, file.bytes)?;
        if file.path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("lc")) {
            return Ok(elsa::read(name, text)?);
        }
        let (sheet, mut session) = (reading::read(&name, &text)?, Session::for_grading(options)?);
        for question in &sheet.questions {
            for variant in question.variants() {
                let set = sheet.set(question, &variant, &mut session).and_then(|set| set.try_key(&sheet.file));
                set.map_err(|error| variants::noted(error, &variant))?;
            }
        }
        Ok(sheet)
    }

    /// Whether students get different questions.
    pub fn varies(&self) -> bool {
        self.questions.iter().any(|question| !question.vary.is_empty())
    }

    fn set<'a>(
        &self,
        question: &'a Question,
        variant: &variants::Variant,
        session: &mut Session,
    ) -> Result<Set<'a>, Error> {
        let exercise = question.exercise.as_ref().ok_or_else(|| Error::usage("an Elsa file is its own handout"))?;
        let posed = session.pose(&self.file, variants::filled(exercise, variant))?;
        Ok(Set { question, text: variants::fill(&question.text, variant), solution: posed.solve()?, posed })
    }

    fn stem(&self) -> String {
        Path::new(&self.file).file_stem().unwrap_or_default().to_string_lossy().into()
    }
}
