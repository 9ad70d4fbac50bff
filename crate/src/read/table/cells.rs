//! Splits a table's lines into cells, and finds out which separator and decimal mark it uses.

use crate::model::import::Decimal;
use crate::read::text;
use crate::read::units::unit_named;
use crate::{Error, Message, Result};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cell<'a> {
    /// NaN for a mark such as "NaN" or "#N/A".
    Number(f64),
    Empty,
    Text(&'a str),
}

impl Cell<'_> {
    pub fn value(self) -> f64 {
        if let Self::Number(value) = self { value } else { f64::NAN }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Number(_))
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Text(_))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dialect {
    /// A space stands for any run of white space.
    separator: u8,
    decimal: Decimal,
    /// Numbers are followed by their unit, as in "2.5 mm", and are read in mm.
    has_units: bool,
}

pub const NOT_MEASURED: &[&str] = &[
    "na",
    "n/a",
    "#n/a",
    "#nv",
    "null",
    "none",
    "invalid",
    "-",
    "--",
    "---",
    "*",
    "***",
    "?",
    "#num!",
    "#value!",
    "#div/0!",
    "1.#qnan",
    "-1.#qnan",
    "1.#ind",
    "-1.#ind",
    "-nan(ind)",
    "nan(ind)",
    "\\n",
];

pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    (line.starts_with(['#', '%', '!']) || line.starts_with("//"))
        && !NOT_MEASURED.iter().any(|mark| {
            mark.starts_with('#') && line.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark))
        })
}

impl Dialect {
    /// The dialect in which most of the sample's lines are rows of numbers.
    pub fn detect(sample: &[&str], decimal: Option<Decimal>) -> Result<Option<Self>> {
        let mut best = (0, None);
        for separator in *b"\t;,| " {
            let (mut score, mut with_units) = (0, 0);
            for line in sample {
                let (mut numbers, mut lengths, mut texts, mut all) = (0, 0, 0, 0);
                split_at(separator, line, |word| {
                    let reads = |decimal| Self { separator, decimal, has_units: false }.cell(word);
                    let cell = reads(Decimal::Point);
                    let is_number = cell.is_number() || reads(Decimal::Comma).is_number();
                    let is_length =
                        !is_number && with_unit(bare(word)).is_some_and(|(word, _)| text::finite(word).is_some());
                    numbers += usize::from(is_number || is_length);
                    lengths += usize::from(is_length);
                    texts += usize::from(!is_number && !is_length && cell.is_text());
                    all += 1;
                });
                // A row that is mostly labels is one too, but counts for less.
                if numbers >= 3 || all >= 3 && numbers > 0 && texts == 0 {
                    score += 1 + usize::from(numbers > texts);
                    with_units += usize::from(lengths > 0);
                }
            }
            if score > best.0 {
                let has_units = with_units * 2 > sample.len();
                best = (score, Some(Self { separator, decimal: Decimal::Point, has_units }));
            }
        }
        let Some(dialect) = best.1 else { return Ok(None) };
        Ok(Some(Self { decimal: decimal.map_or_else(|| dialect.decimal_mark(sample), Ok)?, ..dialect }))
    }

    pub fn separator(self) -> u8 {
        self.separator
    }

    pub fn is_spaced(self) -> bool {
        self.separator == b' '
    }

    /// Whether a cell's number was brought to mm from a unit of its own.
    pub fn converts(self, word: &str) -> bool {
        self.has_units && with_unit(bare(word)).is_some()
    }

    /// A title with tabs for separators, so that any comma in it is a decimal mark or prose.
    pub fn tabbed(self, line: &str) -> String {
        let start = &line[..line.floor_char_boundary(4000)];
        if self.is_spaced() { start.to_owned() } else { start.replace(char::from(self.separator), "\t") }
    }

    /// "1,234" alone could be either; "1,5", "0,123" and "1.234,5" settle it.
    fn decimal_mark(self, sample: &[&str]) -> Result<Decimal> {
        let (mut point, mut comma, mut whole, mut doubtful) = (0, 0, 0, None);
        let mut with_points = 0;
        for line in sample {
            self.split(line, |word| {
                let word = with_unit(bare(word)).filter(|_| self.has_units).map_or(bare(word), |(number, _)| number);
                match [Decimal::Point, Decimal::Comma].map(|decimal| number(word, decimal).is_some()) {
                    [true, false] => point += 1,
                    [false, true] => comma += 1,
                    [true, true] if word.contains(',') => doubtful = Some(word),
                    [true, true] if word.contains('.') => with_points += 1,
                    [true, true] => {
                        whole += usize::from(number(word, Decimal::Point).is_some_and(|value| value.abs() >= 1.0))
                    }
                    [false, false] => {}
                }
            });
        }
        match doubtful {
            _ if comma > point => Ok(Decimal::Comma),
            // Whole numbers in a title are few; among the data they are many.
            Some(word) if point == 0 && (whole + with_points) * 2 > sample.len() => Err(Error::new(message!(
"comma-ambiguous",
"The comma in {word} may be a decimal mark or may group thousands. Say which decimal mark the file uses.",
word = text::quoted(word)
))
            .with_setting("decimal")),
            Some(_) if point * 2 < sample.len() => Ok(Decimal::Comma),
            _ => Ok(Decimal::Point),
        }
    }

    pub fn description(self) -> Message {
        let separator = match self.separator {
            b'\t' => "tabs",
            b';' => "semicolons",
            b',' => "commas",
            b'|' => "bars",
            _ => "spaces",
        };
        let separator = Message::label(separator);
        match self.decimal {
            Decimal::Comma => message!("with-decimal-commas", "{separator} and decimal commas", separator),
            _ => separator,
        }
    }

    pub fn split<'a>(self, line: &'a str, each: impl FnMut(&'a str)) {
        split_at(self.separator, line, each);
    }

    pub fn cells<'a>(self, line: &'a str, cells: &mut Vec<Cell<'a>>) {
        cells.clear();
        self.split(line, |word| cells.push(self.cell(word)));
    }

    fn cell(self, word: &str) -> Cell<'_> {
        if self.decimal == Decimal::Point
            && let Ok(value) = word.parse()
        {
            return Cell::Number(value);
        }
        let word = bare(word);
        let length = || with_unit(word).and_then(|(word, unit)| Some(number(word, self.decimal)? * unit));
        match number(word, self.decimal).or_else(|| self.has_units.then(length)?) {
            Some(value) => Cell::Number(value),
            None if word.is_empty() => Cell::Empty,
            None if NOT_MEASURED.iter().any(|mark| word.eq_ignore_ascii_case(mark)) => Cell::Number(f64::NAN),
            None => Cell::Text(word),
        }
    }
}

pub fn split_at<'a>(separator: u8, line: &'a str, mut each: impl FnMut(&'a str)) {
    if separator == b' ' {
        // A comment, or a separator of another kind, may end the line.
        let words = line.trim_end_matches([',', ';', ' ']).split_whitespace();
        return words.take_while(|word| !matches!(*word, "#" | "//")).for_each(each);
    }
    let (mut start, mut quoted) = (0, false);
    for (at, byte) in line.bytes().enumerate() {
        if byte == b'"' {
            quoted = !quoted;
        } else if byte == separator && !quoted {
            each(&line[start..at]);
            start = at + 1;
        }
    }
    let last = &line[start..];
    each(last.split_once(" #").filter(|(before, _)| !before.trim().is_empty()).map_or(last, |(before, _)| before));
}

/// The number and the unit of "2.5 mm".
fn with_unit(word: &str) -> Option<(&str, f64)> {
    let number = word.trim_end_matches(char::is_alphabetic);
    (number.len() < word.len() && number.trim_end().ends_with(|last: char| last.is_ascii_digit())).then_some(())?;
    Some((number.trim_end(), unit_named(&word[number.len()..])?))
}

/// Without the spaces and quotes round it.
pub fn bare(word: &str) -> &str {
    word.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '"' | '\'' | '\u{feff}' | '\u{200b}'))
}

/// A number whose thousands may be grouped by the other mark or an apostrophe, or by a no-break space.
pub fn number(word: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let is_grouping = |letter: char| letter == other || matches!(letter, '\'' | '’' | '\u{a0}' | '\u{202f}');
    if word.len() > 64 || word.ends_with(',') || word.starts_with(',') {
        return None;
    }
    let (whole, fraction) = word.split_once(mark).unwrap_or((word, ""));
    if whole.contains(is_grouping) {
        let mut groups = whole.trim_start_matches(['-', '+', '−']).split(is_grouping);
        let leads = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
        if !leads || !groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit())) {
            return None;
        }
    }
    if fraction.contains(is_grouping) {
        return None;
    }
    let mut plain = [0; 64];
    let mut length = 0;
    for letter in word.chars().filter(|&letter| !is_grouping(letter)) {
        plain[length] = match letter {
            '−' | '–' => b'-',
            ',' => b'.',
            '－'..='９' => (letter as u32 - 0xfee0) as u8,
            // Fortran writes its exponent with a D.
            'D' | 'd' if !fraction.is_empty() => b'e',
            _ => u8::try_from(letter).ok()?,
        };
        length += 1;
    }
    std::str::from_utf8(&plain[..length]).ok()?.parse().ok()
}
