//! The ways in which a node can be wrong, each worded once.

use crate::base::words::{clipped, counted};
use crate::doc::{Doc, Role};

pub(crate) struct Flaw {
    /// What is wrong. It does not give the right answer away.
    pub(super) what: Doc,
    /// What should have been written, after a few words that say what it is.
    pub(super) wanted: Option<(&'static str, Doc)>,
    /// The rule that the conclusion calls for, if it is another.
    pub(super) rule: Option<String>,
    /// Whether what is wanted is one more premise.
    pub(super) is_missing: bool,
}

impl Flaw {
    /// A condition that fails, or anything else that is best said in the calculus's own words.
    pub(crate) fn saying(what: Doc) -> Flaw {
        Flaw { what, wanted: None, rule: None, is_missing: false }
    }

    fn said(what: &str) -> Flaw {
        Flaw::saying(Doc::prose(Role::Plain, what))
    }

    /// The rule is for judgments of another shape, or there is no such rule.
    pub(crate) fn misapplied(rule: &str) -> Flaw {
        Flaw::said(&format!("`{}` does not apply to this judgment", clipped(rule)))
    }

    pub(crate) fn count(wanted: usize, written: usize) -> Flaw {
        Flaw::said(&format!("the rule has {} here, and the tree gives {written}", counted(wanted as u64, "premise")))
    }

    /// The rule asks for one more premise than the `written` ones.
    pub(crate) fn missing(written: usize, wanted: Doc) -> Flaw {
        let flaw = Flaw::said(&format!("premise {} is missing", written + 1));
        Flaw { is_missing: true, ..flaw.wanting("it should be", wanted) }
    }

    /// Premises are counted from 0. `part` is what differs, such as "term" or "environment".
    pub(crate) fn premise(index: usize, part: &str, wanted: Doc) -> Flaw {
        Flaw::said(&format!("premise {} has the wrong {part}", index + 1)).wanting("it should be", wanted)
    }

    /// The premises give another `part`, such as "value" or "type".
    pub(crate) fn conclusion(part: &str, wanted: Doc) -> Flaw {
        Flaw::said(&format!("the conclusion has the wrong {part}")).wanting("the rule gives", wanted)
    }

    pub(crate) fn wanting(self, caption: &'static str, wanted: Doc) -> Flaw {
        Flaw { wanted: Some((caption, wanted)), ..self }
    }

    /// Adds the lesson that the mistake calls for.
    pub(crate) fn because(mut self, lesson: &str) -> Flaw {
        self.what.plain(":").space().words(Role::Plain, lesson);
        self
    }

    /// Names the rule that the conclusion calls for.
    pub(crate) fn calling_for(self, rule: String) -> Flaw {
        Flaw { rule: Some(rule), ..self }
    }
}
