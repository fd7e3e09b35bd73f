//! Normalises its argument with the `lambda_calculus` crate and prints the count of β-steps.
use lambda_calculus::{Classic, NOR, parse};

fn main() {
    let text = std::env::args().nth(1).expect("usage: normal TERM");
    let mut term = parse(&text, Classic).expect("not a term");
    println!("{}", term.reduce(NOR, 0));
}
