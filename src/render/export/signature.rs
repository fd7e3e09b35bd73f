//! The words by which stepl can tell its own files, and a checksum by which it can tell that one was edited.

use super::{Format, picture};
use crate::base::bulk::until_halted;
use crate::base::hash::stable_hash;

/// Whose work would be lost with a file.
pub(crate) enum Authorship {
    Foreign,
    /// stepl wrote it, but it may hold more than stepl can write again.
    Edited,
    Untouched,
}

impl Authorship {
    /// Of a file that may be an export.
    pub(crate) fn of(file: &[u8]) -> Authorship {
        let judge = |&(_, format): &(&str, Format)| {
            let (signed, [words, sum]) = (file.get(format.signature_at()..)?, format.signature(b""));
            let (signature, rest) = signed.split_at_checked(words.len() + sum.len()).unwrap_or_default();
            let is_untouched = || signature == format.signature(rest).concat();
            signed.starts_with(&words).then(|| if is_untouched() { Authorship::Untouched } else { Authorship::Edited })
        };
        Format::EXTENSIONS.iter().find_map(judge).unwrap_or(Authorship::Foreign)
    }
}

impl Format {
    pub(crate) fn signed(self, mut file: Vec<u8>) -> Vec<u8> {
        let at = self.signature_at();
        let replaced = if self == Format::Pdf { self.signature(b"").concat().len() } else { 0 };
        let signature = self.signature(&file[at + replaced..]).concat();
        file.splice(at..at + replaced, signature);
        file
    }

    fn signature_at(self) -> usize {
        match self {
            Format::Png => picture::PNG_SIGNATURE_AT,
            Format::Pdf => picture::PDF_SIGNATURE_AT,
            _ => 0,
        }
    }

    /// The part that never changes, and the part with the checksum of the `rest`.
    fn signature(self, rest: &[u8]) -> [Vec<u8>; 2] {
        let (words, before, after) = match self {
            Format::Latex => ("% Exported by stepl.", " Checksum ", ".\n"),
            Format::Typst | Format::Dot | Format::Derivation => ("// Exported by stepl.", " Checksum ", ".\n"),
            Format::Html => ("<!doctype html>\n<!-- Exported by stepl.", " Checksum ", ". -->\n"),
            Format::Svg | Format::Markdown => ("<!-- Exported by stepl.", " Checksum ", ". -->\n"),
            Format::Png | Format::Pdf => ("Exported by stepl.", " Checksum ", "."),
            Format::Json => ("{\"generator\":\"stepl\",", "\"checksum\":\"", "\","),
            Format::Text => ("-- Exported by stepl.", " Checksum ", ".\n"),
        };
        let sum = format!("{before}{:08x}{after}", stable_hash(until_halted(rest.chunks(1 << 16)).flatten()) as u32);
        if self != Format::Png {
            return [words.into(), sum.into()];
        }
        let mut chunk = picture::png_comment(&[words, &sum].concat());
        let changing = chunk.split_off(chunk.len() - sum.len() - size_of::<u32>());
        [chunk, changing]
    }
}
