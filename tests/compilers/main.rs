//! Holds the `ocaml` and `sml` notations to the compilers. The tests that run `ocaml` and `poly` are
//! ignored unless asked for; `.ci/dialects` installs those and asks. `PROGRAMS` says how many to try.

mod generator;
#[path = "../support/mod.rs"]
mod support;

use std::process::{Command, Stdio};

use generator::Generator;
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
        let (compiler, flags) = self.pick(("ocaml", &["-w", "-a"][..]), ("poly", &["--script"]));
        let mut command = Command::new(compiler);
        let ran =
            command.args(flags).arg(self.file()).current_dir(folder.root()).stdin(Stdio::null()).output().unwrap();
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

fn programs() -> usize {
    std::env::var("PROGRAMS").map_or(8, |count| count.parse().unwrap())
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
        for _ in 0..programs() {
            let program = generator.program(20, false);
            let theirs = dialect.by_compiler(&program).unwrap_or_else(|| panic!("the compiler refuses\n{program}"));
            for strategy in ["eager", "substitution", "environment"] {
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
        for _ in 0..5 * programs() {
            let program = generator.program(1, true);
            let is_well_typed = dialect.by_compiler(&program).is_some();
            assert_eq!(dialect.by_stepl("environment", &program).is_some(), is_well_typed, "{program}");
            refusals += usize::from(!is_well_typed);
        }
        assert!((1..5 * programs()).contains(&refusals), "{refusals} were refused");
    }
}
