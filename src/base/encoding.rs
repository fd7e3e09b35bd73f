//! The text in a file's bytes.

use super::error::Error;
use super::source::MAX_SOURCE_BYTES;

/// What Windows-1252 has at the bytes from 0x80 to 0x9F. At the others it is Latin-1.
const WINDOWS_SIGNS: &str = "€\u{FFFD}‚ƒ„…†‡ˆ‰Š‹Œ\u{FFFD}Ž\u{FFFD}\u{FFFD}‘’“”•–—˜™š›œ\u{FFFD}žŸ";

/// How the files begin that are handed in by mistake.
const DOCUMENTS: [(&[u8], &str); 5] = [
    (b"%PDF-", "a PDF, which is binary"),
    (b"PK\x03\x04", "a Word document or a zip archive, which is binary"),
    (b"{\\rtf", "rich text"),
    (b"\x89PNG", "a picture, which is binary"),
    (b"\xFF\xD8\xFF", "a picture, which is binary"),
];

/// The text of a file in UTF-16 with a byte-order mark, or else in UTF-8. Bytes that are not UTF-8 are
/// taken for Windows-1252.
pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<String, Error> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(Error::limit(format!("{name} is over the limit of 64 MiB for one file")));
    }
    let unreadable = |why: &str| Error::io(format!("cannot read {name}: {why}")).hint("save it as UTF-8 text");
    if let Some((_, kind)) = DOCUMENTS.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(unreadable(&format!("it is {kind}, and not plain text")));
    }
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd_byte) = rest.as_chunks::<2>();
        let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
        let text = String::from_utf16(&units).ok().filter(|_| odd_byte.is_empty());
        text.ok_or_else(|| unreadable("it is damaged UTF-16"))
    };
    let binary = || unreadable("it is a binary file, or UTF-16 without a byte-order mark");
    let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    let text = match (bytes, str::from_utf8(bytes)) {
        (_, Ok(text)) => text.into(),
        ([0xFF, 0xFE, rest @ ..], _) => utf16(rest, u16::from_le_bytes)?,
        ([0xFE, 0xFF, rest @ ..], _) => utf16(rest, u16::from_be_bytes)?,
        _ if bytes.iter().filter(|byte| is_control(byte)).count() > 1 => return Err(binary()),
        _ => bytes
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(windows)))
            .collect(),
    };
    if text.contains('\0') { Err(binary()) } else { Ok(text) }
}

fn windows(&byte: &u8) -> char {
    let sign = byte.checked_sub(0x80).and_then(|place| WINDOWS_SIGNS.chars().nth(place.into()));
    sign.unwrap_or(byte.into())
}

/// The warning for a file whose encoding [`decode`] has had to guess.
pub(crate) fn guess_at_encoding(name: &str, bytes: &[u8]) -> Option<String> {
    let valid = str::from_utf8(bytes).err().filter(|_| !matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]))?;
    let line = bytes[..valid.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count() + 1;
    Some(format!("line {line} of {name} is not UTF-8, and was read as Windows-1252; save the file as UTF-8"))
}
