//! Ctrl-C and the memory limit, at any moment of a view or an export.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::path::Path;
use std::rc::Rc;

use stepl::{Files, Input, Monitor, Reply, TextOptions};

use super::memory::{Folder, last, session_in};
use super::{FIB, support};

/// Interrupts once it has been asked so many times.
struct Fuse(Cell<u32>);

impl Monitor for Fuse {
    fn interrupted(&self) -> bool {
        self.0.replace(self.0.get().saturating_sub(1)) == 0
    }
}

impl Fuse {
    /// What the work gives if it is left alone, and if it is interrupted at each of about so many moments.
    fn sweep<T>(&self, moments: u32, mut work: impl FnMut() -> T) -> (T, Vec<T>) {
        let mut after = |asks| {
            self.0.set(asks);
            work()
        };
        let whole = after(u32::MAX);
        let asked = u32::MAX - self.0.get();
        let cut = (0..asked).step_by(asked.div_ceil(moments) as usize).map(after).collect();
        self.0.set(u32::MAX);
        (whole, cut)
    }
}

#[test]
fn an_export_is_whole_or_absent_whenever_it_is_interrupted() {
    let views = [
        ":environment\n:derive let f = \\x. x + 1 in let g = \\y. f y in g 1",
        ":trace let rec f n = if n = 0 then 0 else f (n - 1) in f 1",
        ":graph (1 + 1) + (2 + 2)",
    ];
    for (view, page) in views.iter().flat_map(|view| [(view, "auto"), (view, "slide")]) {
        let (folder, fuse) = (Folder::with(&[]), Rc::new(Fuse(Cell::new(u32::MAX))));
        let mut session = session_in(&folder, |options| options.monitor = fuse.clone());
        last(&mut session, &format!("{view}\n:set page {page}"));
        let unpaged: &[&str] = if page == "auto" { &["html", "md", "dot", "json", "txt"] } else { &[] };
        for extension in ["svg", "png", "pdf", "tex", "typ"].iter().chain(unpaged) {
            let mut names = (0..).map(|number| format!("{number}.{extension}"));
            let (whole, cut) = fuse.sweep(12, || {
                let name = names.next().unwrap();
                let reply = last(&mut session, &format!(":export {name}"));
                let file = folder.read(Path::new(&name)).ok();
                assert_eq!(file.is_none(), reply["message"] == "interrupted", "{view} as {name}: {reply}");
                file
            });
            assert!(whole.is_some() && cut.contains(&None), "{view} as {extension}");
            assert!(cut.iter().all(|file| file.is_none() || *file == whole), "{view} as {extension}");
        }
    }
}

#[test]
fn a_long_view_is_whole_or_short_whenever_it_is_interrupted() {
    let sums = ["(1 + 1)"; 9].join(" + ");
    let views = [":derive fib 9".into(), ":trace fib 12".into(), format!(":graph {sums}")];
    let renderers: [fn(&Reply) -> String; 2] = [Reply::to_json, |reply| reply.to_text(&TextOptions::default())];
    for (view, render) in views.iter().flat_map(|view| renderers.map(|render| (view, render))) {
        let fuse = Rc::new(Fuse(Cell::new(u32::MAX)));
        let mut session = session_in(&Folder::with(&[]), |options| options.monitor = fuse.clone());
        last(&mut session, &format!("{FIB}\n:set show off"));
        let (whole, cut) = fuse.sweep(12, || {
            let mut shown = String::new();
            let show = |reply: Reply| {
                shown = render(&reply);
                ControlFlow::Continue(())
            };
            session.run(Input::Entry(view), show).unwrap();
            shown
        });
        let signs = ["interrupted", "more call", "nodes shown", r#""complete":false"#, r#""omitted":"#];
        let says_so = |shown: &str| signs.iter().any(|sign| shown.replace(r#""omitted":0"#, "").contains(sign));
        assert!(cut.iter().all(|shown| *shown == whole || says_so(shown)), "{view}");
        // Until the view is printed there are the first 200 items to show, and from then on only an error.
        assert!(cut.iter().any(|shown| (1000..whole.len()).contains(&shown.len())), "{view}");
        assert!(cut.iter().any(|shown| shown.len() < 80 && shown.contains("interrupted")), "{view}");
    }
}

#[test]
fn a_layout_that_meets_the_memory_limit_is_not_written_with_gaps() {
    let folder = support::Folder::new();
    let script = format!("{FIB}\n:eager\n:trace fib 13\n:set show off\n:set memory 16\n:export a.tex");
    folder.run(&["-e", &script]).complains(1, "the memory limit of 16 MiB was reached");
    assert!(!folder.path("a.tex").exists());
}
