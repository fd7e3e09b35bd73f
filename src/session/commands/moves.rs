//! Opening a trace or a tree, and moving in it.

use std::cell::RefCell;
use std::rc::Rc;

use super::stepping::Stepping;
use super::types::after_typing;
use super::views::LastView;
use super::{Access, Argument, Call, Command, NO_CANDIDATES, Takes};
use crate::base::error::Error;
use crate::base::words::clipped;
use crate::derivation::{Explorer, Extent, Step};
use crate::language::Program;
use crate::session::Session;
use crate::session::settings::as_size;
use crate::session::viewpoint::{RESULT_ROOM, Viewpoint};
use crate::view::{Body, Reply};

/// A command that moves from one node to another.
macro_rules! in_tree {
    ($name:literal, $step:expr, $summary:literal, $lead_in:literal) => {
        Command {
            name: $name,
            argument: Argument::Absent,
            access: Access::Shows,
            summary: $summary,
            example: concat!(":environment\n:explore (1 + 2) * 3\n", $lead_in, "\n:", $name),
            takes: Takes::Nothing,
            run: |session, call| session.move_in_tree(call, $step),
        }
    };
}

pub(super) const COMMANDS: &[Command] = &[
    Command {
        name: "step",
        argument: Argument::Needed("e"),
        access: Access::Shows,
        summary: "open a trace at its start",
        example: ":step (1 + 2) * (3 + 4)\n:next",
        takes: Takes::Code,
        run: |session, call| session.read_viewed(call.argument).and_then(|program| session.open_trace(program)),
    },
    Command {
        name: "explore",
        argument: Argument::Needed("[typing] e"),
        access: Access::Shows,
        summary: "open a derivation at its first event, to grow it on demand",
        example: ":environment\n:explore (\\x. x x) (\\x. x x)\n:next 5",
        takes: Takes::Code,
        run: |session, call| {
            let explorer = match after_typing(call.argument) {
                Some(text) => session.plant_typing(&text)?,
                None => session.plant(call.argument)?,
            };
            Ok(session.open_tree(explorer))
        },
    },
    Command {
        name: "next",
        argument: Argument::Optional("[N]"),
        access: Access::Shows,
        summary: "one step or event on, or N; an empty line repeats it",
        example: ":step (1 + 2) * (3 + 4)\n:next 2",
        takes: Takes::Words(NO_CANDIDATES),
        run: |session, call| session.travel(call, Travel::Forward(number(call)?)),
    },
    Command {
        name: "choose",
        argument: Argument::Needed("N"),
        access: Access::Shows,
        summary: "one step on, to the Nth of several successors",
        example: ":step (1 + 2) * (3 + 4)\n:choose 1",
        takes: Takes::Words(NO_CANDIDATES),
        run: |session, call| session.travel(call, Travel::Choose(number(call)?)),
    },
    Command {
        name: "back",
        argument: Argument::Optional("[N]"),
        access: Access::Shows,
        summary: "one step or event back, or N",
        example: ":step (1 + 2) * (3 + 4)\n:next 2\n:back",
        takes: Takes::Words(NO_CANDIDATES),
        run: |session, call| session.travel(call, Travel::Back(number(call)?)),
    },
    Command {
        name: "goto",
        argument: Argument::Needed("N"),
        access: Access::Shows,
        summary: "to the step or event with this number",
        example: ":step (1 + 2) * (3 + 4)\n:goto 2",
        takes: Takes::Words(NO_CANDIDATES),
        run: |session, call| session.travel(call, Travel::To(number(call)?)),
    },
    Command {
        name: "continue",
        argument: Argument::Absent,
        access: Access::Shows,
        summary: "to the end",
        example: ":step (1 + 2) * (3 + 4)\n:continue",
        takes: Takes::Nothing,
        run: |session, call| session.travel(call, Travel::End),
    },
    Command {
        name: "until",
        argument: Argument::Needed("RULE-or-NAME"),
        access: Access::Shows,
        summary: "to the next use of a rule, or call of a name",
        example: ":step 1 + 2 + abs (0 - 4)\n:until abs",
        takes: Takes::Words(|session, _| {
            session.rule_names().chain(session.state.scope.names().map(String::from)).collect()
        }),
        run: |session, call| session.travel(call, Travel::Until(call.argument.text())),
    },
    Command {
        name: "why",
        argument: Argument::Absent,
        access: Access::Shows,
        summary: "derive the step that led here; at the start, the first step",
        example: ":step (1 + 2) * (3 + 4)\n:next\n:why",
        takes: Takes::Nothing,
        run: |session, call| match &session.open {
            Some(Open::Trace(stepping)) => {
                let explorer = stepping.why(&session.viewpoint())?;
                session.show_tree(explorer)
            }
            Some(Open::Tree(_)) => session.show_open(Extent::Focus, false),
            None => Err(nothing_open(call)),
        },
    },
    Command {
        name: "down",
        argument: Argument::Optional("[N]"),
        access: Access::Shows,
        summary: "to the first premise, or the Nth",
        example: ":environment\n:explore (1 + 2) * 3\n:continue\n:down 2",
        takes: Takes::Words(NO_CANDIDATES),
        run: |session, call| session.move_in_tree(call, Step::Down(as_size(number(call)?))),
    },
    in_tree!("up", Step::Up, "to the conclusion that this node is a premise of", ":next"),
    in_tree!("left", Step::Left, "to the premise before this one", ":next 7"),
    in_tree!("right", Step::Right, "to the premise after this one", ":continue\n:down"),
    in_tree!("root", Step::Root, "to the root", ":next 2"),
    in_tree!("frontier", Step::Frontier, "to the node that is growing, or blocked", ":next 2\n:root"),
    Command {
        name: "finish",
        argument: Argument::Absent,
        access: Access::Shows,
        summary: "grow the tree until this node has its output",
        example: ":environment\n:explore (1 + 2) * 3\n:next\n:finish",
        takes: Takes::Nothing,
        run: |session, call| {
            let budget = session.state.settings.run_budget();
            let mut explorer = session.open_explorer(call)?.borrow_mut();
            if !explorer.focus_is_finished() {
                explorer.finish(budget);
            }
            drop(explorer);
            session.show_open(Extent::Focus, false)
        },
    },
    Command {
        name: "show",
        argument: Argument::Optional("[tree|full|resumption]"),
        access: Access::Shows,
        summary: "this node; the tree so far; nothing elided; or what waits here",
        example: ":environment\n:explore (1 + 2) * 3\n:next 4\n:show tree",
        takes: Takes::Words(|_, _| ["tree", "full", "resumption"].map(String::from).into()),
        run: show,
    },
];

pub(in crate::session) enum Open {
    Trace(Box<Stepping>),
    Tree(Rc<RefCell<Explorer>>),
}

/// A move in time.
#[derive(Clone, Copy)]
pub(super) enum Travel<'a> {
    Forward(u64),
    Choose(u64),
    Back(u64),
    To(u64),
    End,
    Until(&'a str),
}

impl Session {
    pub(super) fn open_tree(&mut self, explorer: Explorer) -> Reply {
        let reply = Body::Derivation(self.viewpoint().picture(&explorer, Extent::Focus, true)).into();
        self.open = Some(Open::Tree(Rc::new(RefCell::new(explorer))));
        self.offer_open_for_export();
        reply
    }

    pub(super) fn open_trace(&mut self, program: Box<dyn Program>) -> Result<Reply, Error> {
        self.open = Some(Open::Trace(Box::new(Stepping::new(self, program.into())?)));
        self.show_open(Extent::Focus, false)
    }

    fn offer_open_for_export(&mut self) {
        let draw = match &self.open {
            Some(Open::Trace(stepping)) => stepping.whole_trace(),
            Some(Open::Tree(explorer)) => {
                let explorer = explorer.clone();
                Rc::new(move |view: &Viewpoint| {
                    Ok(Body::Derivation(view.picture(&explorer.borrow(), Extent::Tree, false)).into())
                })
            }
            None => return,
        };
        self.last_view = Some(LastView { draw, viewpoint: self.viewpoint() });
    }

    fn show_open(&mut self, extent: Extent, spacious: bool) -> Result<Reply, Error> {
        self.offer_open_for_export();
        let view = Viewpoint { spacious, ..self.viewpoint() };
        Ok(match &self.open {
            Some(Open::Trace(stepping)) if extent == Extent::Tree => return stepping.whole_trace()(&view),
            Some(Open::Trace(stepping)) => Body::Position(stepping.position(&view)?).into(),
            Some(Open::Tree(explorer)) => Body::Derivation(view.picture(&explorer.borrow(), extent, true)).into(),
            None => Reply::ok(""),
        })
    }

    fn travel(&mut self, call: &Call, travel: Travel) -> Result<Reply, Error> {
        let budget = self.state.settings.run_budget();
        let mut has_missed = false;
        match self.open.as_mut().ok_or_else(|| nothing_open(call))? {
            Open::Trace(stepping) => has_missed = !stepping.travel(travel, budget)?,
            Open::Tree(explorer) => {
                let mut explorer = explorer.borrow_mut();
                let now = explorer.now();
                match travel {
                    Travel::Forward(1..) | Travel::Until(_) if explorer.is_at_end() => {
                        return Err(
                            Error::usage("the tree cannot grow further").hint("`:back` and `:show tree` still work")
                        );
                    }
                    Travel::Back(1..) if now == 1 => return Err(Error::usage("this is the first event")),
                    Travel::Choose(_) => {
                        return Err(Error::usage("`:choose` is for a trace, and what is open is a tree")
                            .hint("open a trace with `:step e`"));
                    }
                    Travel::Forward(events) => explorer.go_to(now.saturating_add(events), budget),
                    Travel::Back(events) => explorer.go_to(now.saturating_sub(events), budget),
                    Travel::To(event) => explorer.go_to(event, budget),
                    Travel::End => explorer.go_to(u64::MAX, budget),
                    Travel::Until(word) => has_missed = !explorer.go_until(word, budget),
                }
            }
        }
        if has_missed {
            self.warn(format!("no rule or call on the way was named `{}`", clipped(call.argument.text())));
        }
        self.show_open(Extent::Focus, false)
    }

    fn open_explorer(&self, call: &Call) -> Result<&Rc<RefCell<Explorer>>, Error> {
        match &self.open {
            Some(Open::Tree(explorer)) => Ok(explorer),
            Some(Open::Trace(_)) => {
                Err(Error::usage(format!("`:{}` is for a tree, and what is open is a trace", call.name))
                    .hint("move with `:next` and `:back`, or open a tree with `:explore e`"))
            }
            None => Err(nothing_open(call)),
        }
    }

    fn move_in_tree(&mut self, call: &Call, step: Step) -> Result<Reply, Error> {
        self.open_explorer(call)?.borrow_mut().step(step).map_err(Error::usage)?;
        self.show_open(Extent::Focus, false)
    }
}

fn show(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    match call.argument.text() {
        _ if session.open.is_none() => Err(nothing_open(call)),
        "" => session.show_open(Extent::Focus, false),
        "tree" => session.show_open(Extent::Tree, false),
        "full" => session.show_open(Extent::Focus, true),
        "resumption" => {
            let view = session.viewpoint();
            let waiting = session.open_explorer(call)?.borrow().resumption(&mut view.printer(RESULT_ROOM));
            Ok(Body::Ok(waiting.map_err(Error::usage)?).into())
        }
        other => {
            Err(Error::usage(format!("`:show` has no `{}`", clipped(other)))
                .hint("give `tree`, `full` or `resumption`"))
        }
    }
}

fn nothing_open(call: &Call) -> Error {
    Error::usage(format!("nothing is open for `:{}`", call.name))
        .hint("open a trace with `:step e`, or a tree with `:explore e`")
}

/// The count that a command is given, or 1.
pub(super) fn number(call: &Call) -> Result<u64, Error> {
    let digits = call.argument.text().replace([',', '_'], "");
    match digits.parse() {
        Ok(number) => Ok(number),
        Err(_) if call.argument.text().is_empty() => Ok(1),
        Err(_) if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => Ok(u64::MAX),
        Err(_) => {
            Err(Error::usage(format!("`:{}` takes a whole number", call.name)).hint(format!("try `:{} 2`", call.name)))
        }
    }
}
