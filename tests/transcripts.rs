//! Replays every transcript in the README, the manual and `tests/transcripts`.
//!
//! A transcript is a `stepl` code block: prompts with their entries, each followed by its exact
//! reply. Each starts in a fresh session, unless it is marked `stepl continued`. A block marked
//! `file=NAME` is a file that the page's transcripts can load. A diff marked `edits=NAME` changes it,
//! or with `from=PATH` makes it from a file of the project. With `BLESS=1`, or `BLESS=` and a part
//! of a page's path, the replies are written into the pages, to be read and checked.

mod memory;

use std::fs;
use std::path::{Path, PathBuf};

use memory::{Folder, session_in, shown};
use stepl::Session;

#[test]
fn every_transcript_is_what_stepl_says() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let listed =
        |folder: &str| fs::read_dir(root.join(folder)).into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut pages: Vec<PathBuf> = ["", "docs", "tests/transcripts"].into_iter().flat_map(listed).collect();
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    let (mut entries, mut wrong) = (0, Vec::new());
    for page in pages {
        let written = fs::read_to_string(&page).unwrap();
        let replayed = replay_page(&written, &mut entries);
        let is_blessed = std::env::var("BLESS")
            .is_ok_and(|which| which == "1" || page.strip_prefix(root).unwrap().to_string_lossy().contains(&which));
        match written.lines().zip(replayed.lines()).position(|(written, replayed)| written != replayed) {
            _ if written == replayed => {}
            _ if is_blessed => fs::write(&page, replayed).unwrap(),
            line => {
                let from_there =
                    |text: &str| text.lines().skip(line.unwrap_or(0)).take(6).collect::<Vec<_>>().join("\n");
                let place = format!("{}:{}", page.display(), line.unwrap_or(0) + 1);
                wrong.push(format!(
                    "{place} has\n{}\nbut stepl says\n{}\n",
                    from_there(&written),
                    from_there(&replayed)
                ));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(entries > 0, "no transcript was found");
}

fn replay_page(page: &str, entries: &mut usize) -> String {
    let folder = Folder::with(&[]);
    let mut session = None;
    let mut replayed = String::new();
    let mut lines = page.lines();
    while let Some(line) = lines.next() {
        replayed.extend([line, "\n"]);
        let Some(kind) = line.strip_prefix("```") else { continue };
        let block: Vec<&str> = lines.by_ref().take_while(|line| *line != "```").collect();
        let mut text: String = block.iter().flat_map(|line| [line, "\n"]).collect();
        if let Some((_, name)) = kind.split_once("file=") {
            folder.put(name, &text);
        } else if let Some((_, names)) = kind.split_once("edits=") {
            let (name, original) = match names.split_once(" from=") {
                Some((name, path)) => {
                    (name, fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap())
                }
                None => (names, folder.text(names)),
            };
            folder.put(name, &block.split(|line| *line == "@@").fold(original, edited));
        } else if kind == "stepl" || kind == "stepl continued" {
            session.take_if(|_| kind == "stepl");
            text = replay(&block, session.get_or_insert_with(|| session_in(&folder, |_| {})), entries);
        }
        replayed.extend([&text, "```\n"]);
    }
    replayed
}

/// Applies one hunk of a diff. One with no old lines adds to the end.
fn edited(text: String, hunk: &[&str]) -> String {
    let side = |other: char| -> String {
        hunk.iter()
            .filter(|line| !line.starts_with(other))
            .flat_map(|line| [line.get(1..).unwrap_or(""), "\n"])
            .collect()
    };
    let (old, new) = (side('+'), side('-'));
    if old.is_empty() {
        return text + &new;
    }
    assert_eq!(text.matches(&old).count(), 1, "this must occur once:\n{old}");
    text.replace(&old, &new)
}

fn replay(block: &[&str], session: &mut Session, entries: &mut usize) -> String {
    let mut replayed = String::new();
    for (index, line) in block.iter().enumerate() {
        let is_prompt = |(strategy, _): &(&str, &str)| !strategy.is_empty() && !strategy.contains(' ');
        let Some((_, first)) = line.split_once('›').filter(is_prompt) else { continue };
        let more = || block[index + 1..].iter().take_while(|line| continuation(line).is_some());
        let entry: Vec<&str> =
            [first.trim_start()].into_iter().chain(more().filter_map(|line| continuation(line))).collect();
        replayed.extend([format!("{}›{first}", session.strategy()).as_str(), "\n"]);
        replayed.extend(more().flat_map(|line| [line, "\n"]));
        replayed.extend(shown(session, &entry.join("\n")).lines().flat_map(|line| [line.trim_end(), "\n"]));
        *entries += 1;
    }
    replayed
}

/// An entry goes on in lines that start with `…`.
fn continuation(line: &str) -> Option<&str> {
    line.strip_prefix('…').map(|rest| rest.strip_prefix(' ').unwrap_or(rest))
}
