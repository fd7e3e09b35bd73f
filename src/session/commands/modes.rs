//! Choosing the strategy, the notation and the settings, and reading the rules.

use std::rc::Rc;

use super::{Access, Argument, Call, Command, Takes, columns};
use crate::base::error::Error;
use crate::base::words::{clipped, nearest};
use crate::doc::{Doc, Role};
use crate::language::{Strategy, Style};
use crate::ml::syntax::Notation;
use crate::ml::types;
use crate::session::preludes::{LIBRARY, Prelude};
use crate::session::settings::{SETTINGS, Setting, names_rule, setting_named};
use crate::session::{Session, books};
use crate::view::{Body, Reply, RuleBook, RuleSection};

macro_rules! shortcut {
    ($name:literal, $summary:literal) => {
        Command {
            name: $name,
            argument: Argument::Absent,
            access: Access::Chooses,
            summary: $summary,
            example: concat!(":", $name, "\n:trace (\\x. x + x) (1 + 2)"),
            takes: Takes::Nothing,
            run: |session, call| session.choose_strategy(call.name),
        }
    };
}

pub(super) const COMMANDS: &[Command] = &[
    Command {
        name: "strategy",
        argument: Argument::Optional("[NAME]"),
        access: Access::Chooses,
        summary: "list the strategies, or change to one; bindings stay",
        example: ":strategy need\n:trace let x = 1 + 2 in x * x",
        takes: Takes::Words(|session, _| {
            session.state.strategy_names().chain(LIBRARY.iter().map(|system| system.name)).map(String::from).collect()
        }),
        run: |session, call| match call.argument.text() {
            "" => Ok(Body::Ok(session.list_strategies()).into()),
            name => session.choose_strategy(name),
        },
    },
    shortcut!("eager", "change to small steps, by value"),
    shortcut!("lazy", "change to small steps, by name"),
    shortcut!("environment", "change to big steps, with closures"),
    shortcut!("substitution", "change to big steps, by substitution"),
    Command {
        name: "rules",
        argument: Argument::Optional("[NAME]"),
        access: Access::Shows,
        summary: "the current strategy's rules; or one rule, another strategy's, or `typing`",
        example: ":rules E-Beta",
        takes: Takes::Words(|session, _| {
            session.state.strategy_names().chain(["typing"]).map(String::from).chain(session.rule_names()).collect()
        }),
        run: rules,
    },
    Command {
        name: "notation",
        argument: Argument::Optional("[NAME]"),
        access: Access::Chooses,
        summary: "list the notations, or change to one",
        example: ":notation sexp\n(+ 1 (* 2 3))",
        takes: Takes::Words(|_, _| Notation::ALL.map(|notation| notation.name().into()).into()),
        run: notation,
    },
    Command {
        name: "set",
        argument: Argument::Optional("[KEY VALUE]"),
        access: Access::Chooses,
        summary: "list the settings, or change one",
        example: ":set style sos\n:trace (1 + 2) * 4",
        takes: Takes::Words(|session, earlier| match earlier.first().map(|key| setting_named(key)) {
            None => SETTINGS.iter().map(|setting| setting.key.into()).collect(),
            Some(Ok(setting)) => {
                let rules = session.rule_names().filter(|_| setting.takes_rules);
                (setting.words)().into_iter().map(String::from).chain(rules).collect()
            }
            Some(Err(_)) => Vec::new(),
        }),
        run: set,
    },
];

impl Session {
    fn choose_strategy(&mut self, name: &str) -> Result<Reply, Error> {
        let is_loaded = self.state.strategy_named(name).is_ok();
        if let Some(system) = LIBRARY.iter().find(|system| !is_loaded && system.name == name) {
            self.load_shipped_spec(system)?;
        }
        self.state.strategy = self.state.strategy_named(name)?;
        self.state.choices.strategy += 1;
        let info = self.state.strategy.info();
        Ok(Body::Ok(
            Doc::of(Role::Name, &info.name).with(Role::Faint, ": ").then(&Doc::prose(Role::Faint, &info.summary)),
        )
        .into())
    }

    pub(super) fn list_strategies(&self) -> Doc {
        let row = |strategy: &Rc<dyn Strategy>| {
            let info = strategy.info();
            let alias = info.alias.map_or(String::new(), |alias| format!(" ({alias})"));
            let name = marked(&info.name, info.name == self.strategy()).with(Role::Faint, &alias);
            (name, Doc::prose(Role::Plain, &info.summary))
        };
        let topic = |systems: &[Prelude]| {
            let names: Vec<&str> = systems.iter().filter_map(|system| system.name.rsplit('/').next()).collect();
            (marked(&format!("{}/", systems[0].summary), false), Doc::prose(Role::Plain, &names.join(" ")))
        };
        Doc::stack([
            columns(self.state.strategies.iter().map(row)),
            Doc::prose(Role::Faint, "The library, by topic, as in `:strategy types/stlc`:"),
            columns(LIBRARY.chunk_by(|one, next| one.summary == next.summary).map(topic)),
        ])
    }

    pub(super) fn list_notations(&self) -> Doc {
        let row = |notation: Notation| {
            (marked(notation.name(), notation == self.state.notation), Doc::prose(Role::Plain, notation.summary()))
        };
        columns(Notation::ALL.map(row))
    }

    pub(super) fn list_settings<'a>(&self, settings: impl IntoIterator<Item = &'a Setting>) -> Doc {
        let row = |setting: &Setting| {
            let name = Doc::of(Role::Name, setting.key).with(Role::Plain, " ");
            (name.with(Role::Literal, &(setting.get)(&self.state.settings)), Doc::prose(Role::Faint, setting.summary))
        };
        columns(settings.into_iter().map(row))
    }

    pub(super) fn rule_names(&self) -> impl Iterator<Item = String> {
        let style = self.state.settings.style;
        let books = [self.state.strategy.rules(style), types::rule_book(style == Style::Frames)];
        books.iter().flat_map(RuleBook::rules).map(|rule| rule.name.clone()).collect::<Vec<_>>().into_iter()
    }

    /// The books in which a rule's name is looked up, the current strategy's first.
    fn rule_books(&self) -> Vec<RuleBook> {
        let strategies = std::iter::once(&self.state.strategy).chain(&self.state.strategies);
        let styles = [self.state.settings.style, Style::Sos, Style::Context, Style::Frames];
        let evaluation = strategies.flat_map(|strategy| styles.map(|style| strategy.rules(style)));
        evaluation.chain([types::rule_book(true)]).collect()
    }
}

/// A name, with a star if it is the current one.
fn marked(name: &str, is_current: bool) -> Doc {
    Doc::of(Role::Good, if is_current { "* " } else { "  " }).with(Role::Name, name)
}

fn rules(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let style = session.state.settings.style;
    let book = match call.argument.text() {
        "" => books::of_strategy(&*session.state.strategy, style)?,
        "typing" => books::of_typing(style)?,
        name => match session.state.strategy_named(name) {
            Ok(strategy) => books::of_strategy(&*strategy, style)?,
            Err(_) => {
                let shown = vec![books::of_strategy(&*session.state.strategy, style)?, books::of_typing(style)?];
                rules_named(name, &[shown, session.rule_books()].concat())?
            }
        },
    };
    session.show_view(move |_| Ok(Body::Rules(book.clone()).into()))
}

fn rules_named(name: &str, books: &[RuleBook]) -> Result<RuleBook, Error> {
    let excerpt = |book: &RuleBook| {
        let rules: Vec<_> = book.rules().filter(|rule| names_rule(name, &rule.name)).cloned().collect();
        (!rules.is_empty()).then(|| RuleBook { title: book.title.clone(), sections: vec![RuleSection::new("", rules)] })
    };
    books.iter().find_map(excerpt).ok_or_else(|| {
        let nearest = nearest(name, books.iter().flat_map(RuleBook::rules).map(|rule| &*rule.name)).unwrap_or_default();
        Error::usage(format!("there is no rule or strategy `{}`", clipped(name)))
            .hint(format!("the nearest rule is `{nearest}`; `:rules` shows them all"))
    })
}

fn notation(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    if call.argument.text().is_empty() {
        return Ok(Body::Ok(session.list_notations()).into());
    }
    session.state.set_notation(call.argument.text())?;
    session.state.choices.notation += 1;
    let notation = session.state.notation;
    let name = Doc::of(Role::Name, notation.name()).with(Role::Faint, ": ");
    Ok(Body::Ok(name.then(&Doc::prose(Role::Faint, notation.summary()))).into())
}

fn set(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let text = call.argument.text();
    let (key, value) = text.split_once([' ', '\t', '=']).unwrap_or((text, ""));
    let value = value.trim_start_matches([' ', '\t', '=']);
    if key.is_empty() {
        return Ok(Body::Ok(session.list_settings(SETTINGS)).into());
    }
    let setting = setting_named(key)?;
    if value.is_empty() {
        return Ok(Body::Ok(session.list_settings([setting])).into());
    }
    session.allow_setting(key, value)?;
    session.state.set(key, value)?;
    if setting.takes_rules {
        let books = session.rule_books();
        let is_known = |name: &str| books.iter().flat_map(RuleBook::rules).any(|rule| names_rule(name, &rule.name));
        let unknown = session
            .state
            .settings
            .hide
            .iter()
            .filter(|name| !matches!(name.as_str(), "arithmetic" | "library") && !is_known(name));
        session
            .warnings
            .extend(unknown.map(|name| format!("no rule is called `{}`; `:rules` lists them", clipped(name))));
    }
    Ok(Reply::ok(&format!("{key} is {}", (setting.get)(&session.state.settings))))
}
