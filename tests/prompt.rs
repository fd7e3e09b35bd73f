//! The prompt, in a pseudo-terminal.

#![cfg(unix)]

mod support;

use support::terminal::Terminal;
use support::{ENDLESS, Folder};

const CTRL_C: &str = "\x03";
const UP: &str = "\x1b[A";

fn pasted(text: &str) -> String {
    format!("\x1b[200~{text}\x1b[201~")
}

#[test]
fn the_greeting_gives_something_that_works() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    let suggestion = terminal.text().lines().nth(1).unwrap().strip_prefix("Try").unwrap().trim().to_string();
    assert_eq!(terminal.enter(&suggestion, "value after 3 steps").close(), 0);
}

#[test]
fn the_prompt_names_the_strategy_and_bindings_stay() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &["-i", "-e", "let x = 20"]);
    terminal.await_text("eager›").enter(":lazy", "lazy›").enter("x + 22", "\n42\n").enter("1 + )", "error");
    assert_eq!(terminal.press(":quit\r").status(), 0);
}

#[test]
fn an_unfinished_entry_goes_on_and_a_blank_line_ends_it() {
    let folder = Folder::new();
    Terminal::open(&folder, &[]).enter("(20 +\r22)", "\n42\n").enter("(1 +\r", "error");
}

#[test]
fn a_paste_and_typing_ahead_lose_nothing() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal
        .enter(&pasted("let a = 6\nlet b =\n  7\na * b"), "\n42\n")
        .enter("let c = 1\rlet d = 2\rc + d + 100", "103");
}

#[test]
fn pasted_control_characters_do_not_reach_the_terminal() {
    for color in ["always", "never"] {
        let folder = Folder::new();
        let mut terminal = Terminal::open(&folder, &["--color", color]);
        terminal.enter(&pasted("1 \x0e\x08 2"), "error").await_text("eager› 1 ?? 2");
    }
}

#[test]
fn ctrl_c_stops_a_counted_run_and_keeps_the_session() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &["--set", "limit=off"]);
    terminal.enter("let x = 41", "\nx = 41").press(ENDLESS).press("\r").await_text("Ctrl-C stops");
    terminal.await_text(":environment").press(CTRL_C).await_prompt("interrupted");
    assert!(!terminal.text().contains("Ctrl-C stops"));
    terminal.enter("x + 1", "\n42\n");
}

#[test]
fn ctrl_c_cuts_short_a_trace_that_was_to_be_shown_whole() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &["--set", "show=off"]);
    terminal.press(":trace ").press(ENDLESS).press("\r").await_text("Ctrl-C stops");
    terminal.press(CTRL_C).await_prompt("interrupted");
    assert!(terminal.text().contains("more steps"));
}

#[test]
fn ctrl_c_drops_an_entry() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.press("7 +").await_text("7 +").press(CTRL_C).await_prompt("7 +").enter("2 * 2", "\n4\n");
}

#[test]
fn tab_completes_commands_names_strategies_settings_and_paths() {
    let folder = Folder::new().with("my notes/week one.stepl", "let answer = 42");
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.enter(":load my\tw\t", ":load my notes/week one.stepl").enter("answ\t", "\n42\n");
    terminal.enter(":strat\t subs\t", "substitution›").enter(":set typec\t on", ":set typecheck on");
}

#[test]
fn input_is_coloured_and_brackets_are_matched() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.press("if [f (x)]").await_text("if [f (x)]");
    assert_eq!(terminal.text_where(vt100::Cell::inverse), "[");
    assert!(terminal.text_where(|cell| cell.fgcolor() != vt100::Color::Default).contains("if"));
}

#[test]
fn the_redex_is_underlined_in_colour_or_by_a_line() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    assert_eq!(terminal.enter(":step 1 + 2 * 3", ":next").text_where(vt100::Cell::underline), "2 * 3");
    let mut terminal = Terminal::open_with(&folder, &[], &[("NO_COLOR", "1")]);
    terminal.enter(":step 1 + 2 * 3", "1 + 2 * 3\n        ‾‾‾‾‾\n");
    assert_eq!(terminal.text_where(|cell| cell.fgcolor() != vt100::Color::Default), "");
}

#[test]
fn an_empty_line_takes_the_next_step() {
    let folder = Folder::new();
    Terminal::open(&folder, &[]).enter(":step 1 + 2 * 3", ":next").enter("", "1 → 1 + 6").enter("", "2 → 7");
}

#[test]
fn alt_arrows_move_in_a_tree() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &["-s", "substitution"]);
    terminal.enter(":explore 1 + 2", "open").enter(":continue", "complete");
    terminal.press("\x1b[1;3B").await_prompt("› :down").await_text("▸ 1 ⇓ 1");
    terminal.press("\x1b[1;3C").await_prompt("› :right").await_text("▸ 2 ⇓ 2");
    terminal.press("\x1b[1;3D").await_prompt("› :left").press("\x1b[1;3A").await_prompt("› :up");
}

#[test]
fn trees_follow_the_width_of_the_window() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &["-s", "substitution"]);
    terminal.enter(":derive (1 + 2 + 3 + 4) * (5 + 6 + 7 + 8)", "├").resize(160);
    terminal.enter(UP, "─────");
}

#[test]
fn an_unfinished_entry_says_what_is_open_and_a_command_still_runs() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.press("(define (sq x) (* x x))\r").await_text("the `(*` of line 1 opens a comment");
    terminal.enter(":lazy", "lazy›").press("let x = [1,\r").await_text("the `[` of line 1 is open");
    terminal.enter("2]", "x = [1, 2]");
}

#[test]
fn a_plain_terminal_drops_an_entry_on_ctrl_c() {
    let folder = Folder::new();
    let mut terminal = Terminal::open_with(&folder, &[], &[("TERM", "dumb")]);
    terminal.press("(1 +\r").await_text("the `(` of line 1 is open").press(CTRL_C).await_text("^C\neager›");
    terminal.enter("6 * 7", "\n42\n").enter("(20 +\r22) + 1", "\n43\n");
}

#[test]
fn a_long_entry_that_is_pasted_without_brackets_is_one_item() {
    let folder = Folder::new();
    let numbers: String = (1..300).map(|number| format!("{number},\r")).collect();
    Terminal::open(&folder, &[]).enter(&format!("sum [{numbers}300]"), "\n45150\n");
}

#[test]
fn a_term_that_only_grows_is_said_to() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.press("(\\x. x x x) (\\x. x x x)\r").await_text("The term only grows").enter(CTRL_C, "interrupted");
}
