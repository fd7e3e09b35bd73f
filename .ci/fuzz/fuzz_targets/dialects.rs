//! Any file of OCaml, SML or Racket is run or refused. The first byte says which it is.
#![no_main]

use std::path::Path;

use stepl::Input;
use stepl_fuzz::{replies, session};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((first, bytes)) = bytes.split_first() else { return };
    let path = Path::new(["a.ml", "a.sml", "a.rkt"][usize::from(first % 3)]);
    replies(&mut session("", false), Input::File { path, bytes }, false);
});
