//! Text as people save it: any usual encoding, any line end, either decimal mark.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

use super::bytes::head;
use crate::{Error, Message, Result};

/// UTF-16, by its byte-order mark or by the zeros that digits leave in every other byte.
fn wide_encoding(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match bytes {
        [0xff, 0xfe, ..] => return Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => return Some(u16::from_be_bytes),
        _ => {}
    }
    let pairs = head(bytes, 4096).chunks_exact(2);
    let mostly = |at: usize| {
        let plain = |pair: &&[u8]| pair[1 - at] == 0 && matches!(pair[at], b'\t' | b'\n' | b'\r' | b' '..=b'~');
        pairs.clone().next().is_some_and(|first| plain(&first))
            && pairs.clone().filter(plain).count() * 10 > pairs.len() * 8
    };
    if mostly(0) { Some(u16::from_le_bytes) } else { mostly(1).then_some(u16::from_be_bytes) }
}

fn from_utf16(bytes: &[u8], code: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd) = bytes.as_chunks();
    let mut units = pairs.iter().map(|pair| code(*pair)).peekable();
    units.next_if_eq(&0xfeff);
    let letters = char::decode_utf16(units).map(|letter| letter.unwrap_or('\u{fffd}'));
    letters.chain(odd.first().map(|_| '\u{fffd}')).collect()
}

/// The bytes without a byte-order mark, and as UTF-8 if they were UTF-16 or UTF-32.
/// Other bytes, binary ones too, stay as they are.
pub fn narrowed(bytes: &[u8]) -> Cow<'_, [u8]> {
    let from_utf32 = |rest: &[u8], code: fn([u8; 4]) -> u32| {
        let letters = rest.as_chunks().0.iter().map(|four| char::from_u32(code(*four)).unwrap_or('\u{fffd}'));
        Cow::Owned(letters.collect::<String>().into_bytes())
    };
    match (bytes, wide_encoding(bytes)) {
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => from_utf32(rest, u32::from_le_bytes),
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => from_utf32(rest, u32::from_be_bytes),
        (_, Some(code)) => Cow::Owned(from_utf16(bytes, code).into_bytes()),
        ([0xef, 0xbb, 0xbf, rest @ ..] | [0x84, 0x31, 0x95, 0x33, rest @ ..], _) => Cow::Borrowed(rest),
        _ => Cow::Borrowed(bytes),
    }
}

/// Narrowed bytes as text. A legacy code page is guessed: numbers read the same in all of them.
pub fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    // DOS ends a file with Ctrl-Z, and some loggers pad theirs with zeros.
    let bytes = &bytes[..bytes.iter().rposition(|byte| !matches!(byte, 0 | 0x1a)).map_or(0, |last| last + 1)];
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(error) => {
            let sample = head(&bytes[error.valid_up_to().saturating_sub(64)..], 1 << 14);
            legacy_encoding(sample).decode_without_bom_handling(bytes).0
        }
    }
}

/// A job or a cell, however an editor saved it.
pub fn saved(bytes: &[u8]) -> String {
    decoded(&narrowed(bytes)).into_owned()
}

/// A lone "µ" or "ö" among digits is too little for the detector, and is western.
fn legacy_encoding(sample: &[u8]) -> &'static Encoding {
    let runs = || sample.split(u8::is_ascii).filter(|run| !run.is_empty());
    if runs().filter(|run| run.len() == 1).count() * 2 > runs().count() {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

/// Whether narrowed bytes start as text does.
pub fn is_text(bytes: &[u8]) -> bool {
    let start = head(bytes, 4096);
    let end = start.iter().rposition(|byte| !matches!(byte, 0 | 0x1a)).map_or(0, |last| last + 1);
    let padded = bytes[end..].iter().all(|byte| matches!(byte, 0 | 0x1a));
    let checked = if padded { &start[..end] } else { start };
    end > 0 && checked.iter().all(|byte| *byte >= b' ' || matches!(byte, b'\t'..=b'\r'))
}

/// Lines with their numbers, from 1. They end in LF, CR LF, CR, or the CR CR LF of a double conversion.
#[derive(Clone)]
pub struct Lines<'a> {
    pub rest: &'a str,
    pub number: usize,
}

pub fn lines(text: &str) -> Lines<'_> {
    Lines { rest: text, number: 0 }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let end = self.rest.bytes().position(|byte| byte == b'\n' || byte == b'\r').unwrap_or(self.rest.len());
        let (line, rest) = self.rest.split_at(end);
        self.rest = &rest[line_end(rest.as_bytes())..];
        self.number += 1;
        Some((self.number, line))
    }
}

/// The length of the line end that `bytes` starts with.
pub fn line_end(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

/// A number with either decimal mark, for formats in which a comma can mean nothing else.
pub fn number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| word.replacen(',', ".", 1).replacen('−', "-", 1).parse().ok())
}

pub fn finite(word: &str) -> Option<f64> {
    number(word).filter(|number| number.is_finite())
}

/// A piece of the user's file, short and printable enough for a message.
pub fn quoted(found: &str) -> String {
    let shown: String =
        found.trim().chars().take(40).map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    format!("\"{shown}{}\"", if found.trim().chars().nth(40).is_some() { "…" } else { "" })
}

pub fn unexpected(line: usize, expected: impl Into<Message>, found: &str) -> Error {
    let found = if found.trim().is_empty() { Message::label("nothing") } else { Message::verbatim(quoted(found)) };
    Error::new(message!(
        "unexpected-in-line",
        "Line {line}: expected {expected}, but found {found}.",
        line,
        expected = expected.into(),
        found
    ))
}

pub fn cut_off(line: usize, expected: impl Into<Message>) -> Error {
    Error::new(message!(
        "cut-off-at-line",
        "The file is cut off: it ends at line {line}, where {expected} was expected.",
        line,
        expected = expected.into()
    ))
}

/// The words of a text, whatever lines they stand on.
pub struct Words<'a> {
    lines: Lines<'a>,
    words: std::str::SplitAsciiWhitespace<'a>,
}

impl<'a> Words<'a> {
    pub fn new(lines: Lines<'a>) -> Self {
        Self { lines, words: "".split_ascii_whitespace() }
    }

    pub fn line(&self) -> usize {
        self.lines.number
    }

    /// Passes over what is left of this line, and gives it.
    pub fn rest_of_line(&mut self) -> std::str::SplitAsciiWhitespace<'a> {
        std::mem::replace(&mut self.words, "".split_ascii_whitespace())
    }

    pub fn number(&mut self, expected: impl Into<Message> + Copy) -> Result<f64> {
        let word = self.next().ok_or_else(|| cut_off(self.line(), expected))?;
        number(word).ok_or_else(|| unexpected(self.line(), expected, word))
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        loop {
            match self.words.next() {
                Some(word) => return Some(word),
                None => self.words = self.lines.next()?.1.split_ascii_whitespace(),
            }
        }
    }
}

/// A library's error, which may quote any amount of the file.
pub fn brief(error: impl std::fmt::Display) -> String {
    error
        .to_string()
        .chars()
        .filter(|letter| !letter.is_control())
        .take(160)
        .collect::<String>()
        .trim_end_matches('.')
        .to_owned()
}
