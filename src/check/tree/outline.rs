//! A tree as an outline: each judgment, with its rule, above its premises, which are indented.

use super::rule_in;
use crate::base::error::Error;
use crate::check::figure::Line;
use crate::derivation::proof::Claim;

const BRANCHES: [char; 2] = ['├', '└'];
const ASCII_BRANCHES: [&str; 4] = ["+ ", "` ", "+- ", "`- "];
const NO_RULE: &str = "this judgment needs the name of its rule after it, set off by two spaces, or `?`";

/// Whether a line starts as those of an outline do.
pub(in crate::check) fn is_guided(line: &str) -> bool {
    without_levels(line).0 > 0
        || line.starts_with(['│', '├', '└'])
        || line.starts_with("| ")
        || ASCII_BRANCHES.iter().any(|sign| line.starts_with(sign))
}

/// A root alone is told from a term by standing at the margin, or by the signs of a judgment.
pub(in crate::check) fn is_drawn(lines: &[Line], is_at_margin: bool) -> bool {
    let has_branch = |line: &Line| without_guides(line.text).starts_with(BRANCHES);
    let is_labelled = |line: &Line| is_guided(line.text.trim_start()) && labelled(without_guides(line.text)).is_some();
    lines.iter().any(has_branch)
        || (labelled(lines[0].text.trim())
            .is_some_and(|(_, rule)| lines.len() > 1 || !rule.starts_with(char::is_lowercase))
            && (is_at_margin || is_judgment(lines[0].text) || lines[1..].iter().any(is_labelled)))
}

pub(in crate::check) fn is_bare_judgment(line: &str) -> bool {
    is_judgment(line) && labelled(line).is_none()
}

pub(super) fn is_judgment(text: &str) -> bool {
    ["⊢", "⇓", "|- ", " ==> "].iter().any(|sign| text.contains(sign))
}

pub(super) fn read(lines: &[Line]) -> Result<Vec<Claim>, Error> {
    let base = lines.iter().map(|line| line.indent()).min().unwrap_or(0);
    // The column of each judgment from the root to the last one.
    let (mut nodes, mut columns) = (Vec::<Claim>::new(), Vec::<usize>::new());
    for line in lines.iter().filter(|line| !line.is_comment()) {
        let (levels, text) = without_levels(&line.text[base..]);
        let column_of = |rest: &str| 2 * levels + text[..text.len() - rest.len()].chars().count();
        let last = columns.last().copied();
        // Guides reach two columns past the last judgment's start. A `|` or a `+` beyond is a term's.
        let reach = last.map_or(0, |last| last + 2).saturating_sub(2 * levels);
        let is_guide = |(index, sign): &(usize, char)| sign.is_whitespace() || (*index < reach && "|│".contains(*sign));
        let guides: usize = text.chars().enumerate().take_while(is_guide).map(|(_, sign)| sign.len_utf8()).sum();
        let rest = &text[guides..];
        let ascii = ASCII_BRANCHES.iter().find_map(|sign| rest.strip_prefix(sign));
        let branched =
            rest.strip_prefix(BRANCHES).or(ascii.filter(|_| last.is_some_and(|last| column_of(rest) <= last + 1)));
        let rest = branched.map_or(rest, |rest| rest.trim_start_matches(['─', ' ']));
        let (judgment, rule, slip) = match (labelled(rest), nodes.last_mut()) {
            (Some((judgment, rule)), _) => (judgment, rule_in(rule), None),
            (None, Some(node)) if branched.is_none() && !rest.trim_end().ends_with(" ?") => {
                node.judgment.extend([" ", rest.trim()]);
                node.span = node.span.to(line.span());
                continue;
            }
            (None, _) => match rest.trim_end().rsplit_once(' ') {
                _ if rest.starts_with(['⋮', ':']) => ("", None, None),
                Some((judgment, "?")) => (judgment, None, None),
                // A judgment that overflows its column leaves one space.
                Some((judgment, rule)) if rule.starts_with(char::is_uppercase) => (judgment, rule_in(rule), None),
                _ => (rest, None, Some(NO_RULE)),
            },
        };
        let column = if nodes.is_empty() { 0 } else { column_of(rest) };
        while columns.pop_if(|other| *other >= column).is_some() {}
        if columns.is_empty() && !nodes.is_empty() {
            return Err(Error::syntax("a premise must be indented under its conclusion").at(line.span()));
        }
        let span = line.part(if judgment.is_empty() { rest } else { judgment }).span();
        nodes.push(Claim { span, depth: columns.len(), judgment: judgment.trim().into(), rule, slip });
        columns.push(column);
    }
    Ok(nodes)
}

/// A judgment, and the word that stands apart at the end of its line.
fn labelled(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_end();
    let blocked = text.strip_suffix(" ✗").or(text.strip_suffix(" X")).filter(|rest| !rest.ends_with(' '));
    let (before, rule) = blocked.unwrap_or(text).rsplit_once([' ', '\t'])?;
    let is_set_off = before.ends_with([' ', '\t']) || text[before.len()..].starts_with('\t');
    let judgment = before.strip_suffix(" by").or(is_set_off.then_some(before))?.trim_end();
    let is_name = rule == "?" || (rule.contains(char::is_alphabetic) && !rule.contains('"'));
    (is_name && !judgment.is_empty()).then_some((judgment, rule))
}

fn without_guides(line: &str) -> &str {
    without_levels(line.trim_start()).1.trim_start_matches(['│', '|', ' '])
}

/// A deep outline starts again from the left, after the count of levels that it has dropped: `[13] `.
fn without_levels(line: &str) -> (usize, &str) {
    let counted = line.strip_prefix('[').and_then(|rest| rest.split_once("] "));
    counted.and_then(|(count, rest)| Some((count.parse::<u32>().ok()? as usize, rest))).unwrap_or((0, line))
}
