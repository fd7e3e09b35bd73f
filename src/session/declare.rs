//! Declarations that are no definitions: types and exceptions, and a dialect's `local`, `infix`, `open` and `use`.

use super::Session;
use super::viewpoint::LINE_ROOM;
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::base::words::counted;
use crate::ml::syntax::{Directive, Item};
use crate::ml::term::Declared;
use crate::view::{Body, Defined, Reply};

impl Session {
    pub(super) fn declare_types(&mut self, types: Vec<Declared>, text: &Snippet) -> Result<Reply, Error> {
        // The reader has checked the others.
        for abbreviation in
            types.iter().filter(|declared| declared.datatype.is_none() && declared.parameters.is_empty())
        {
            self.typecheck(text, |checker, _| checker.written_type(&abbreviation.meaning).map(|_| [].into()))?;
        }
        for datatype in types.iter().filter_map(|declared| declared.datatype.as_ref()) {
            self.typecheck(text, |checker, _| checker.datatype(datatype).map(|()| [].into()))?;
        }
        let view = self.viewpoint();
        let shown = |declared: &Declared| Defined {
            name: declared.name.to_string(),
            shown: view.printer(LINE_ROOM).declared(declared),
            note: None,
        };
        let reply = Body::Definition(types.iter().map(shown).collect()).into();
        drop(view);
        types.into_iter().for_each(|declared| self.state.scope_mut().declare(declared));
        self.record(text, &reply);
        Ok(reply)
    }

    pub(super) fn follow(&mut self, directive: Directive, text: &Snippet) -> Result<Reply, Error> {
        let reply = match directive {
            Directive::Use(_) if self.confinement.is_some() => {
                return Err(Error::usage("a submission cannot use other files"));
            }
            Directive::Use(path) => return self.load_file(&self.resolve(&path)?),
            Directive::Fixity(names, fixity) => {
                names.into_iter().for_each(|name| self.state.scope_mut().set_fixity(name, fixity));
                Reply::ok(text.text())
            }
            Directive::Open(members) => {
                members.iter().for_each(|member| self.state.scope_mut().open(member));
                Reply::ok(&format!("{}: {}", text.text(), counted(members.len() as u64, "name")))
            }
            Directive::Local { hidden, shown } => {
                let before = self.state.clone();
                let reply = deeper(|| self.declare_locally(&hidden, &shown));
                self.state.journal = before.journal.clone();
                if !reply.as_ref().is_ok_and(|reply| !reply.is_failure()) {
                    self.state = before;
                    return reply;
                }
                reply?
            }
        };
        self.record(text, &reply);
        Ok(reply)
    }

    /// `local hidden in shown end`.
    fn declare_locally(&mut self, hidden: &[Snippet], shown: &[Snippet]) -> Result<Reply, Error> {
        let (mut defined, mut printed) = (Vec::new(), String::new());
        let mut own = self.state.scope.all().len()..self.state.scope.all().len();
        for (index, declaration) in hidden.iter().chain(shown).enumerate() {
            let reply = self.run_item(&Item::Code(declaration.clone()))?;
            printed += &reply.printed;
            match *reply.body {
                _ if reply.is_failure() => return Ok(Reply { printed, ..reply }),
                _ if index < hidden.len() => own.end = self.state.scope.all().len(),
                Body::Definition(names) => defined.extend(names),
                _ => {}
            }
        }
        self.state.scope_mut().end_local(own);
        Ok(Reply { printed, ..Body::Definition(defined).into() })
    }
}
