//! The lines of a handout that only `stepl grade` heeds.

use super::{Access, Argument, Command, NO_CANDIDATES, Takes};
use crate::doc::{Doc, Role};
use crate::view::{Body, Reply};

pub(super) const COMMANDS: &[Command] = &[
    Command {
        name: "student",
        argument: Argument::Optional("NAME"),
        access: Access::Shows,
        summary: "say whose answers these are",
        example: ":student Ada",
        takes: Takes::Words(NO_CANDIDATES),
        run: |_, call| match call.argument.text() {
            "" => Ok(Reply::ok("write your name after `:student`")),
            name => Ok(Reply::ok(&format!("the answers of {name}"))),
        },
    },
    Command {
        name: "question",
        argument: Argument::Needed("NAME"),
        access: Access::Shows,
        summary: "start the answer to a question of a sheet",
        example: ":question sum\n:check 1 + 2 --> 3",
        takes: Takes::Words(NO_CANDIDATES),
        run: |_, call| {
            Ok(Body::Ok(Doc::new().newline().put(Role::Heading, &format!("Question {}", call.argument.text())).clone())
                .into())
        },
    },
    Command {
        name: "answer",
        argument: Argument::Optional("VALUE-or-TYPE"),
        access: Access::Shows,
        summary: "answer a question that asks for a result or a type",
        example: ":question value\n:answer 3",
        takes: Takes::Code,
        run: |_, call| match call.argument.text() {
            "" => Ok(Reply::ok("not answered yet")),
            _ => Ok(Reply::ok("answered; only the sheet knows whether rightly")),
        },
    },
];
