//! The parser that pest makes from `grammar.pest` and `dialects.pest`.

use pest::Parser;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
#[grammar = "ml/syntax/dialects.pest"]
#[grammar = "ml/syntax/racket/tokens.pest"]
pub(super) struct Grammar;

/// The phrase of `ml` that a rule makes, if it is another way to write one.
pub(super) fn canonical(rule: Rule) -> Rule {
    use Rule::*;
    match rule {
        ocaml_definition | sml_val => definition,
        ocaml_binding | sml_binding => binding,
        ocaml_types | sml_abbreviations | sml_datatypes => type_definition,
        ocaml_type_binding | sml_abbreviation | sml_datatype => type_binding,
        ocaml_variant | sml_variant => variant,
        ocaml_exception | sml_exception => exception_definition,
        ocaml_expression | sml_sequence => expression,
        ocaml_element | sml_element => element,
        ocaml_fun => lambda_head,
        ocaml_function | sml_fn => function_head,
        ocaml_let => let_head,
        ocaml_if | sml_if => if_head,
        ocaml_match | sml_case => case_head,
        ocaml_try => try_head,
        ocaml_arm | sml_arm => arm,
        ocaml_guard => guard,
        block | ocaml_round | ocaml_block | sml_round => round,
        sml_square => square,
        sml_curly => curly,
        ocaml_section | sml_section => section,
        ocaml_while => while_loop,
        ocaml_for => for_loop,
        ocaml_operator | sml_operator => operator,
        ocaml_minus => minus,
        ocaml_bang => bang,
        ocaml_field => field,
        full_pattern | ocaml_pattern | ocaml_parameter | ocaml_defined | sml_pattern => pattern,
        ocaml_alias => alias,
        ocaml_round_pattern | sml_round_pattern => round_pattern,
        ocaml_list_pattern | sml_list_pattern => list_pattern,
        sml_fields => fields_pattern,
        sml_field_pattern => field_pattern,
        narrow_ty | ocaml_type | sml_type => ty,
        narrow_product | ocaml_product | sml_product => product,
        narrow_applied | ocaml_applied_type | sml_applied_type => applied,
        narrow_constructor | ocaml_constructor | sml_constructor => constructor,
        sml_record_type => record_type,
        ocaml_name | sml_name | sml_word | sml_equal => name,
        ocaml_label | sml_label => label,
        ocaml_integer | sml_integer => integer,
        ocaml_float | sml_float => float,
        long_text => text,
        sml_character => character,
        sml_equals => equals,
        thick_arrow => arrow,
        only_of => k_of,
        plain_do => k_do,
        plain_done => k_done,
        plain_to => k_to,
        plain_end => block_end,
        plain_datatype => k_datatype,
        _ => rule,
    }
}

/// The token at the start of `text`, as the rule that matched it and its length.
pub(super) fn first_match(rule: Rule, text: &str) -> Option<(Rule, usize)> {
    let pair = Grammar::parse(rule, text).ok()?.next()?;
    Some((pair.as_rule(), pair.as_str().len()))
}

/// Whether all of `text` is one token of this kind.
pub(super) fn is_a(rule: Rule, text: &str) -> bool {
    first_match(rule, text).is_some_and(|(_, length)| length == text.len())
}

/// The parts of `f@1`.
pub(super) fn versioned(name: &str) -> Option<(&str, &str)> {
    name.rsplit_once('@').filter(|(name, version)| !name.is_empty() && is_numeral(version))
}

pub(super) fn is_numeral(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
