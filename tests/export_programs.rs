//! Exports are given to pdflatex, Typst and Graphviz. `.ci/exports` installs those, and runs these tests.

mod support;

use std::fs;
use std::ops::Range;
use std::process::Command;

use support::Folder;

const FIB: &str = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)";
const LOOP: &str = "while x < 3 do x := x + 1";
/// In the `lambda` notation each of these is a name.
const SIGNS: &str = "<= & % $ _ | < > ` ?` !` &amp </script> @ * //";
const LETTERS: &str = "a_b' α₁ 名前 naïve straße имя αβγδεζηθικμνξπρστυφχψω ΓΔΘΛΞΠΣΦΨΩ";

/// Each view's name and script.
fn views() -> Vec<(&'static str, String)> {
    let numbers = |count: usize| (1..=count).map(|n| n.to_string()).collect::<Vec<_>>().join(", ");
    let long_name = "long".repeat(60);
    let odd = concat!(":load ", env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/odd.dops\n:strategy odd");
    vec![
        ("small", ":environment\n:derive (\\x. x) 1".into()),
        ("slightly-wide", ":environment\n:derive (\\x. x + 1) 2".into()),
        ("bushy", format!(":environment\n{FIB}\n:derive fib 6")),
        ("tall", format!(":set style sos\n:derive {}1 + 1{}", "-(".repeat(70), ")".repeat(70))),
        ("premises", format!(":substitution\n:derive (({}), ({}))", numbers(6), numbers(40))),
        ("huge-judgment", format!(":environment\n:derive (\\x. 0) (\\y. [{}])", numbers(900))),
        ("long-name", format!(":environment\n:derive (\\{long_name}. {long_name}) {}", "9".repeat(300))),
        ("blocked", ":environment\n:derive (\\x. (1 + 2) * (x + true)) 3".into()),
        ("open", format!(":environment\n{FIB}\n:explore fib 3\n:next 20")),
        ("typing", format!(":typing {FIB} in let id x = x in (id fib, id true)")),
        ("letters", format!(":environment\n:derive (\\{LETTERS}. a_b') 1 2")),
        ("signs", format!(":notation lambda\n:strategy normal\n:trace (\\x. x) {SIGNS} {LETTERS}")),
        ("long-trace", format!(":set style sos\n{FIB}\n:trace fib 7")),
        ("long-terms", format!(":trace map (\\x. x + 1) [{}]", numbers(30))),
        ("machine", ":set style machine\n:trace let r = ref 1 in r := !r + 1; !r".into()),
        ("heap", ":strategy need\n:trace (\\x. x + x) (1 + 2)".into()),
        ("calls", ":environment\nlet rec sum n = if n = 0 then 0 else n + sum (n - 1)\n:trace sum 30".into()),
        ("safety", ":safety (\\x. x + 1) true".into()),
        ("compare", ":compare eager,lazy,environment: (\\x. range 1 60) (1 / 0)".into()),
        ("graph", ":graph (\\x. x x) ((\\y. y) z)".into()),
        ("cycle", ":graph (\\x. y) ((\\x. x x) (\\x. x x))".into()),
        ("large-graph", ":graph (\\x. x x x x x) ((\\y. y) ((\\z. z) a))".into()),
        ("small-rules", ":set style sos\n:rules".into()),
        ("big-rules", ":rules environment".into()),
        ("typing-rules", ":rules typing".into()),
        ("dops-tree", format!(":load while-big\n:strategy while-big\n:derive {LOOP}")),
        ("dops-trace", format!(":load while-small\n:strategy while-small\n:trace {LOOP}")),
        ("odd-tree", format!("{odd}\n:derive Many{{{}}}", ["Leaf{}"; 7].join(", "))),
        ("odd-rules", format!("{odd}\n:rules")),
        ("dops-rules", ":load while-small\n:rules while-small".into()),
    ]
}

fn export(folder: &Folder, script: &str, file: &str) -> String {
    let ran = folder.run(&["-e", script, "-e", &format!(":export {file}")]);
    assert_eq!((ran.status, &*ran.stderr), (0, ""), "{file}");
    folder.read(file)
}

/// What the program prints. It must succeed, and warn of nothing.
#[track_caller]
fn run(folder: &Folder, program: &str, args: &[&str]) -> String {
    let output = Command::new(program).args(args).current_dir(folder.root()).output().expect(program);
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success() && stderr.is_empty(), "{program} {args:?}\n{stdout}{stderr}");
    stdout.into()
}

/// The log, which has no overfull box.
fn pdflatex(folder: &Folder, name: &str, source: &str) -> String {
    fs::write(folder.path(&format!("{name}.tex")), source).unwrap();
    run(folder, "pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", name]);
    let log = folder.read(&format!("{name}.log"));
    let is_complaint = |line: &&str| ["Overfull", "Missing char", "Warning"].iter().any(|it| line.contains(it));
    let complaint = log.lines().filter(|line| !line.contains("rerunfilecheck")).find(is_complaint);
    assert_eq!(complaint, None, "{name}");
    log
}

/// How many figures had to be shrunk.
fn typst(folder: &Folder, name: &str) -> usize {
    let program = "import json, sys, typst
_, warnings = typst.compile_with_warnings(sys.argv[1] + '.typ', output=sys.argv[1] + '.pdf')
assert not warnings, warnings
print(len(json.loads(typst.query(sys.argv[1] + '.typ', '<stepl-shrunk>'))))";
    run(folder, "python3", &["-c", program, name]).trim().parse().unwrap()
}

fn text_of(folder: &Folder, name: &str) -> String {
    run(folder, "pdftotext", &["-layout", &format!("{name}.pdf"), "-"])
}

/// Every word lies between the margins of an A4 page, and above its bottom edge.
fn assert_within_margins(folder: &Folder, name: &str) {
    assert_within(folder, name, 55.0..540.0, 825.0);
}

#[track_caller]
fn assert_within(folder: &Folder, name: &str, across: Range<f32>, bottom: f32) {
    let words = run(folder, "pdftotext", &["-bbox", &format!("{name}.pdf"), "-"]);
    let all = |field: &str| -> Vec<f32> {
        words
            .split(&format!("{field}=\""))
            .skip(1)
            .map(|rest| rest.split('"').next().unwrap().parse().unwrap())
            .collect()
    };
    assert!(!all("xMin").is_empty(), "{name} is empty");
    assert!([all("xMin"), all("xMax")].concat().iter().all(|x| across.contains(x)), "{name} is too wide");
    assert!(all("yMax").iter().all(|&y| (0.0..bottom).contains(&y)), "{name} is too tall");
}

fn body<'a>(file: &'a str, comment: &str) -> &'a str {
    &file[file.find(&format!("{comment} BEGIN stepl")).unwrap()..file.find(&format!("{comment} END stepl")).unwrap()]
}

fn every_view_fits_with(package: &str) {
    let folder = Folder::new();
    for (name, script) in views() {
        let source = export(&folder, &format!("{script}\n:set latex {package}"), &format!("{name}.tex"));
        if package != "ebproof" && !source.contains("\\steplfit{%") {
            continue;
        }
        // A `\makebox` hides a cell that is too wide; this one does not.
        let strict = r"\def\strictbox[#1][#2]#3{\hbox to\dimexpr#1+0.2pt{#3\hfil}}\begin{document}";
        let source = source.replace("\\makebox[", "\\strictbox[").replace("\\begin{document}", strict);
        let is_shrunk = pdflatex(&folder, name, &source).contains("stepl: shrunk");
        assert!(!is_shrunk || !source.contains("\\steplpart{") && source.contains("\\steplfit{%"), "{name}");
        assert_within_margins(&folder, name);
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn every_view_fits_with_ebproof() {
    every_view_fits_with("ebproof");
}

#[test]
#[ignore = "needs pdflatex"]
fn every_view_fits_with_bussproofs() {
    every_view_fits_with("bussproofs");
}

#[test]
#[ignore = "needs pdflatex"]
fn every_view_fits_with_mathpartir() {
    every_view_fits_with("mathpartir");
}

#[test]
#[ignore = "needs pdflatex"]
fn every_view_fits_with_no_package() {
    every_view_fits_with("none");
}

#[test]
#[ignore = "needs poppler"]
fn every_view_fits_in_a_pdf_on_paper_and_on_slides() {
    let folder = Folder::new();
    for (name, script) in views() {
        for (page, across, bottom) in [("a4", 55.0..540.0, 800.0), ("slide", 25.0..935.0, 535.0)] {
            let ran = folder.run(&["-e", &script, "-e", &format!(":set page {page}\n:export {name}.pdf")]);
            assert_eq!((ran.status, &*ran.stderr), (0, ""), "{name}");
            assert_within(&folder, name, across, bottom);
        }
    }
}

/// The views that would be shown to a class.
fn for_slides() -> impl Iterator<Item = (&'static str, String)> {
    views().into_iter().filter(|(name, _)| ["typing", "machine", "graph", "compare", "dops-tree"].contains(name))
}

#[test]
#[ignore = "needs pdflatex"]
fn a_body_stays_inside_a_plain_beamer_frame() {
    let (folder, mut frames) = (Folder::new(), String::new());
    for (_, script) in for_slides() {
        for page in ["slide", "a4"] {
            let file = export(&folder, &format!("{script}\n:set page {page}"), "part.tex");
            if page == "slide" || file.contains("\\steplbody{") {
                frames += &format!("\\begin{{frame}}{{A title}}\n{}\\end{{frame}}\n", body(&file, "%"));
            }
        }
    }
    let preamble = r"\documentclass{beamer}\usepackage{ebproof,tikz}\begin{document}";
    pdflatex(&folder, "talk", &format!("{preamble}\n{frames}\\end{{document}}"));
    assert_within(&folder, "talk", 0.0..362.0, 272.0);
}

#[test]
#[ignore = "needs pdflatex and Typst"]
fn each_format_reveals_a_node_to_a_page() {
    let folder = Folder::new();
    let script = ":environment\n:derive (1 + 2) * 3\n:set reveal on";
    for package in ["ebproof", "bussproofs", "mathpartir", "none"] {
        pdflatex(&folder, package, &export(&folder, &format!("{script}\n:set latex {package}"), "tree.tex"));
    }
    export(&folder, script, "typst.typ");
    typst(&folder, "typst");
    folder.run(&["-e", script, "-e", ":export own.pdf"]);
    for name in ["ebproof", "bussproofs", "mathpartir", "none", "typst", "own"] {
        let judgments: Vec<usize> =
            text_of(&folder, name).split_terminator('\x0C').map(|page| page.matches('⇓').count()).collect();
        assert_eq!(judgments, [1, 2, 3, 4, 5], "{name}");
    }
}

#[test]
#[ignore = "needs pdflatex and Typst"]
fn fit_makes_one_page_of_the_views_own_size() {
    let (folder, script) = (Folder::new(), format!(":environment\n{FIB}\n:derive fib 3\n:set page fit"));
    pdflatex(&folder, "latex", &export(&folder, &script, "latex.tex"));
    export(&folder, &script, "typst.typ");
    assert_eq!(typst(&folder, "typst"), 0);
    for name in ["latex", "typst"] {
        let text = text_of(&folder, name);
        assert_eq!((text.matches('\x0C').count(), text.matches('⇓').count()), (1, 48), "{name}");
    }
}

#[test]
#[ignore = "needs Typst"]
fn every_view_fits_in_typst() {
    let folder = Folder::new();
    for (name, script) in views() {
        let source = export(&folder, &script, &format!("{name}.typ"));
        let is_one_tree = source.matches("  tree(\n").count() == 1;
        assert!(typst(&folder, name) <= usize::from(is_one_tree), "{name}");
        assert_within_margins(&folder, name);
    }
}

#[test]
#[ignore = "needs pdflatex and Typst"]
fn bodies_can_be_pasted_into_a_narrower_document() {
    let folder = Folder::new();
    let chosen =
        || views().into_iter().filter(|(name, _)| ["bushy", "long-terms", "graph", "big-rules"].contains(name));
    let bodies = |file, comment| -> String {
        chosen().map(|(_, script)| body(&export(&folder, &script, file), comment).to_owned()).collect()
    };
    let preamble = r"\documentclass[12pt]{article}\usepackage[T1]{fontenc}\usepackage{lmodern,amsmath,amssymb,graphicx,xcolor,ebproof,tikz}";
    let source = format!("{preamble}\\begin{{document}}Before.\n{}After.\\end{{document}}", bodies("part.tex", "%"));
    assert!(pdflatex(&folder, "own", &source).contains("stepl: shrunk"));

    let source = format!("#set page(paper: \"a4\", margin: (x: 4cm))\nBefore.\n{}After.", bodies("part.typ", "//"));
    fs::write(folder.path("own.typ"), source).unwrap();
    assert!(typst(&folder, "own") > 0);
    assert_within_margins(&folder, "own");
}

#[test]
#[ignore = "needs pdflatex and Typst"]
fn a_long_trace_runs_over_pages_and_loses_no_step() {
    let (folder, script) = (Folder::new(), "let rec count n = if n = 0 then 0 else count (n - 1)\n:trace count 100");
    pdflatex(&folder, "latex", &export(&folder, script, "latex.tex"));
    export(&folder, script, "typst.typ");
    typst(&folder, "typst");
    for name in ["latex", "typst"] {
        let text = text_of(&folder, name).to_lowercase();
        assert!(text.matches('\x0C').count() > 5, "{name}");
        assert_eq!([text.matches("e-sub").count(), text.matches("e-beta").count()], [100, 101], "{name}");
    }
}

#[test]
#[ignore = "needs pdflatex, Typst and Graphviz"]
fn names_come_out_as_they_went_in() {
    let (folder, script) = (Folder::new(), format!(":notation lambda\n:strategy normal\n:trace f {SIGNS} {LETTERS}"));
    let missing = |text: &str, names: &'static str| names.split(' ').find(|name| !text.contains(name));
    pdflatex(&folder, "latex", &export(&folder, &script, "latex.tex"));
    let text = text_of(&folder, "latex");
    assert_eq!(missing(&text, SIGNS).or(missing(&text, "a_b straße U+540D U+524D")), None, "{text}");

    export(&folder, &script, "typst.typ");
    typst(&folder, "typst");
    let text = text_of(&folder, "typst");
    assert_eq!(missing(&text, SIGNS).or(missing(&text, LETTERS)), None, "{text}");

    folder.run(&["-e", &script, "-e", ":export own.pdf"]);
    let text = text_of(&folder, "own");
    assert_eq!(missing(&text, SIGNS).or(missing(&text, "a_b' α₁ naïve имя U+540D U+524D")), None, "{text}");

    export(&folder, &script, "graph.dot");
    let svg = run(&folder, "dot", &["-Tsvg", "graph.dot"]);
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&#39;", "'"), ("&amp;", "&")];
    let text = entities.iter().fold(svg, |text, (entity, sign)| text.replace(entity, sign));
    assert_eq!(missing(&text, SIGNS).or(missing(&text, LETTERS)), None, "{text}");
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_every_view() {
    let folder = Folder::new();
    for (name, script) in views() {
        let file = format!("{name}.dot");
        let source = export(&folder, &script, &file);
        let drawn = run(&folder, "dot", &["-Tsvg", &file]);
        let count = |class: &str| drawn.matches(&format!("class=\"{class}\"")).count();
        assert_eq!(count("node") + count("edge"), source.matches(" [label=").count(), "{name}");
        match name {
            "small" => assert_eq!([count("node"), count("edge")], [4, 3]),
            "graph" => assert_eq!([count("node"), count("edge")], [6, 7]),
            _ => assert!(count("node") > 0),
        }
    }
}
