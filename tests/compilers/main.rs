//! The dialects give the real implementation's answer, or a refusal. The tests that run `ocaml`, `poly` and `racket`
//! are ignored unless asked for; `.ci/dialects` installs those and asks. `PROGRAMS` says how many to try.

mod generator;
#[path = "../memory/mod.rs"]
mod memory;
mod sessions;
mod students;
#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use stepl::Input;

use generator::Generator;
use students::Student;
use support::Folder;

#[derive(Clone, Copy)]
enum Dialect {
    Ocaml,
    Sml,
}

/// What a program prints, or `None` if it is refused as ill typed.
type Verdict = Option<String>;

impl Dialect {
    fn pick<T>(self, ocaml: T, sml: T) -> T {
        if let Dialect::Ocaml = self { ocaml } else { sml }
    }

    fn file(self) -> &'static str {
        self.pick("program.ml", "program.sml")
    }

    fn by_compiler(self, program: &str) -> Verdict {
        let folder = Folder::new().with(self.file(), program);
        let ran = really_run(&folder.path(self.file()));
        let (stdout, stderr) = (String::from_utf8_lossy(&ran.stdout), String::from_utf8_lossy(&ran.stderr));
        assert!(!stderr.contains("Syntax error") && !stdout.contains("expected but"), "{program}\n{stdout}{stderr}");
        (!stderr.contains("Error:") && !stdout.contains(": error:")).then(|| stdout.into())
    }

    fn by_stepl(self, strategy: &str, program: &str) -> Verdict {
        let ran = Folder::new().with(self.file(), program).run(&["--quiet", "-s", strategy, self.file()]);
        let is_ill_typed = ran.stderr.contains("error: type error") || ran.stderr.contains("error: the type ");
        assert!(is_ill_typed || ran.status == 0, "under {strategy}:\n{program}\n{}", ran.stderr);
        (!is_ill_typed).then_some(ran.stdout)
    }

    /// The programs of `verdicts.txt` on which a judge of types does not say what is written there.
    fn misjudged(self, judge: impl Fn(&str) -> Verdict) -> Vec<&'static str> {
        let is_misjudged = |line: &&str| {
            let Some(line) = line.strip_prefix(self.pick("ml  ", "sml ")) else { return false };
            let (verdict, program) = line.split_once(' ').unwrap();
            judge(program.trim()).is_some() != (verdict == "yes")
        };
        include_str!("verdicts.txt").lines().filter(is_misjudged).collect()
    }
}

const DIALECTS: [Dialect; 2] = [Dialect::Ocaml, Dialect::Sml];
const STRICT: [&str; 3] = ["eager", "substitution", "environment"];

fn programs(usually: usize) -> usize {
    std::env::var("PROGRAMS").map_or(usually, |count| count.parse().unwrap())
}

fn really_run(path: &Path) -> Output {
    let (program, flags) = match path.extension().unwrap().to_str() {
        Some("ml") => ("ocaml", &["-w", "-a"][..]),
        Some("sml") => ("poly", &["--script"][..]),
        _ => ("racket", &[][..]),
    };
    Command::new(program).args(flags).arg(path).stdin(Stdio::null()).output().unwrap()
}

/// What a program printed, and whether it ran to its end.
type Behaviour = (String, bool);

fn in_stepl(strategy: &str, path: &Path, text: &str) -> (Behaviour, String) {
    let mut session = memory::session_in(&Default::default(), |options| options.strategy = Some(strategy.into()));
    let replies = memory::replies(&mut session, Input::File { path, bytes: text.as_bytes() });
    let complaints: String = replies.iter().map(|reply| reply.failure_to_text(&Default::default())).collect();
    let is_in_dialect = replies.iter().all(|reply| !reply.to_json().contains("is not in the dialect"));
    let printed = replies.iter().filter(|_| is_in_dialect).map(|reply| reply.output()).collect();
    ((printed, is_in_dialect && complaints.is_empty()), complaints)
}

fn in_reality(path: &Path) -> Behaviour {
    let output = really_run(path);
    // Poly/ML mixes its warnings with what the program prints.
    let text = String::from_utf8(output.stdout).unwrap();
    let printed = text.split_inclusive('\n').filter(|line| !line.contains(": warning: ")).collect();
    (printed, output.status.success())
}

/// Each program of tests/dialects, and what the real implementation printed for it.
fn recorded() -> Vec<(PathBuf, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/dialects");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let programs = paths.filter(|path| path.extension().is_some_and(|ending| ending != "out"));
    programs.map(|path| (path.clone(), fs::read_to_string(format!("{}.out", path.display())).unwrap())).collect()
}

fn ends_well(path: &Path) -> bool {
    !path.file_stem().unwrap().to_string_lossy().ends_with("-fails")
}

#[test]
fn programs_print_what_was_recorded() {
    assert!(recorded().len() > 20);
    for (path, printed) in recorded() {
        for strategy in STRICT {
            let text = fs::read_to_string(&path).unwrap();
            if strategy == "substitution" && text.contains("let/cc") {
                continue;
            }
            let (behaviour, complaints) = in_stepl(strategy, &path, &text);
            assert_eq!(
                behaviour,
                (printed.clone(), ends_well(&path)),
                "{} under {strategy}: {complaints}",
                path.display()
            );
        }
    }
}

#[test]
#[ignore = "needs ocaml, poly and racket"]
fn the_recordings_are_the_real_implementations() {
    for (path, printed) in recorded() {
        assert_eq!(in_reality(&path), (printed, ends_well(&path)), "{}", path.display());
    }
}

#[test]
#[ignore = "slow"]
fn stepl_gives_the_listed_verdicts() {
    let misjudged = DIALECTS.map(|dialect| dialect.misjudged(|program| dialect.by_stepl("environment", program)));
    assert!(misjudged.iter().all(Vec::is_empty), "{misjudged:#?}");
}

#[test]
#[ignore = "needs ocaml and poly"]
fn the_compilers_give_the_listed_verdicts() {
    let misjudged = DIALECTS.map(|dialect| dialect.misjudged(|program| dialect.by_compiler(program)));
    assert!(misjudged.iter().all(Vec::is_empty), "{misjudged:#?}");
}

#[test]
#[ignore = "needs ocaml and poly"]
fn random_programs_print_what_they_do_there() {
    for dialect in DIALECTS {
        let mut generator = Generator::new(dialect, 1);
        for _ in 0..programs(8) {
            let program = generator.program(20, false);
            let theirs = dialect.by_compiler(&program).unwrap_or_else(|| panic!("the compiler refuses\n{program}"));
            for strategy in STRICT {
                let ours = dialect.by_stepl(strategy, &program).unwrap_or_else(|| panic!("stepl refuses\n{program}"));
                let items = program.lines().skip(program.lines().count() - 20);
                for ((item, ours), theirs) in items.zip(ours.lines()).zip(theirs.lines()) {
                    assert_eq!(ours, theirs, "under {strategy}: {item}");
                }
                assert_eq!(ours, theirs);
            }
        }
    }
}

#[test]
#[ignore = "needs ocaml and poly"]
fn random_slips_are_refused_where_they_are_there() {
    for dialect in DIALECTS {
        let (mut generator, mut refusals) = (Generator::new(dialect, 2), 0);
        for _ in 0..5 * programs(8) {
            let program = generator.program(1, true);
            let is_well_typed = dialect.by_compiler(&program).is_some();
            assert_eq!(dialect.by_stepl("environment", &program).is_some(), is_well_typed, "{program}");
            refusals += usize::from(!is_well_typed);
        }
        assert!((1..5 * programs(8)).contains(&refusals), "{refusals} were refused");
    }
}

#[test]
#[ignore = "needs ocaml and poly"]
fn students_programs_fare_as_they_do_there() {
    let count = programs(100);
    let mut differences = Vec::new();
    for dialect in DIALECTS {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(dialect.file());
        let (mut student, mut accepted) = (Student::new(dialect, 2), 0);
        for (index, strategy) in STRICT.into_iter().cycle().take(count).enumerate() {
            let program = student.program(index % 2 == 1);
            fs::write(&path, &program).unwrap();
            let (real, (own, complaints)) = (in_reality(&path), in_stepl(strategy, &path, &program));
            accepted += usize::from(real.1);
            if own.1 != real.1 || (real.1 && own != real) {
                differences.push(format!(
                    "{}\nreal: {real:?}\nunder {strategy}: {own:?} {complaints}",
                    program.lines().last().unwrap()
                ));
            }
        }
        println!("{}: {accepted} of {count} programs were well typed", dialect.file());
        assert!(count / 2 <= accepted && accepted < count);
    }
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.join("\n\n"));
}
