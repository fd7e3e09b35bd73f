//! The students of a class, and a file name for each.

use rustc_hash::FxHashSet;

use super::variants::identity;
use crate::base::error::Error;
use crate::base::source::{decode, tidy};
use crate::session::Homework;
use crate::view::Reply;

/// How a column of names may be headed, the likeliest first; or else the two columns that make one.
const WHOLE_NAME: [&str; 8] =
    ["name", "fullname", "studentname", "student", "names", "students", "sortablename", "displayname"];
const FIRST_NAME: [&str; 4] = ["firstname", "first", "givenname", "forename"];
const LAST_NAME: [&str; 4] = ["lastname", "last", "surname", "familyname"];
const MOST_CHARACTERS: usize = 60;

/// The names in a list, or in a table that has a column of them, with anything above its header.
pub fn roster(file: Homework) -> Result<Vec<String>, Reply> {
    let name = file.path.display().to_string();
    let text = tidy(&decode(&name, file.bytes)?);
    let is_table = file
        .path
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("csv") || ending.eq_ignore_ascii_case("tsv"));
    let tables = [b';', b'\t', b',', b'|'].map(|delimiter| rows(&text, delimiter));
    let best = tables.iter().filter_map(|rows| column_of_names(rows)).max_by_key(|(columns, _)| *columns);
    let is_one_column = tables.iter().flatten().all(|row| row.iter().skip(1).all(String::is_empty));
    let names = match best {
        Some((_, names)) => names,
        None if is_one_column => tables[2].iter().map(|row| row[0].trim_end_matches([';', '\t']).into()).collect(),
        None if !is_table => text.lines().map(String::from).collect(),
        None => return Err(Error::usage(format!("{name} has no column of names")).hint("head one `name`").into()),
    };
    let names: Vec<String> = names.iter().map(|name| name.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    // Canvas has a row of this name under its header.
    let names: Vec<String> =
        names.into_iter().filter(|name| name.contains(char::is_alphanumeric) && name != "Points Possible").collect();
    let mut seen = FxHashSet::default();
    match names.iter().find(|student| !seen.insert(identity(student))) {
        Some(twice) => Err(Error::usage(format!("{name} has `{twice}` twice"))
            .hint("marks go by name, so tell the two apart")
            .into()),
        None if names.is_empty() => Err(Error::usage(format!("{name} has no names")).into()),
        None => Ok(names),
    }
}

fn rows(text: &str, delimiter: u8) -> Vec<Vec<String>> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    reader
        .records()
        .flatten()
        .map(|row| row.iter().map(|cell| cell.trim().trim_matches('"').into()).collect())
        .collect()
}

/// How many columns the header has, and the names under it.
fn column_of_names(rows: &[Vec<String>]) -> Option<(usize, Vec<String>)> {
    let columns = |row: &Vec<String>| {
        let headings: Vec<String> =
            row.iter().map(|cell| cell.to_lowercase().replace(|c: char| !c.is_alphabetic(), "")).collect();
        let column = |names: &[&str]| names.iter().find_map(|name| headings.iter().position(|heading| heading == name));
        let parts = column(&FIRST_NAME).zip(column(&LAST_NAME)).map(|(first, last)| vec![first, last]);
        column(&WHOLE_NAME).map(|whole| vec![whole]).or(parts)
    };
    // A title may look like a heading, but has fewer cells.
    let cells = |row: &Vec<String>| row.iter().filter(|cell| !cell.is_empty()).count();
    let headers = rows.iter().enumerate().filter_map(|(at, row)| Some((at, columns(row)?)));
    let (at, columns) = headers.min_by_key(|(at, _)| std::cmp::Reverse(cells(&rows[*at])))?;
    let name =
        |row: &Vec<String>| columns.iter().filter_map(|&column| row.get(column).cloned()).collect::<Vec<_>>().join(" ");
    Some((cells(&rows[at]), rows[at + 1..].iter().filter(|row| **row != rows[at]).map(name).collect()))
}

/// For each student a name, without an ending, that is safe on any system and that no other has.
pub fn file_names(students: &[String]) -> Vec<String> {
    let mut taken: FxHashSet<String> = ["con", "prn", "aux", "nul"].into_iter().map(String::from).collect();
    taken.extend((0..10).flat_map(|digit| [format!("com{digit}"), format!("lpt{digit}")]));
    let file_name = |student: &String| {
        let safe =
            |character: char| if character.is_alphanumeric() || " -".contains(character) { character } else { '_' };
        let stem: String = student.chars().take(MOST_CHARACTERS).map(safe).collect();
        let stem = Some(stem.trim_matches([' ', '-'])).filter(|stem| !stem.is_empty()).unwrap_or("_");
        let mut names = (1..).map(|number| if number == 1 { stem.into() } else { format!("{stem}-{number}") });
        names.find(|name: &String| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    students.iter().map(file_name).collect()
}
