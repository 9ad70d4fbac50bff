//! Finds a table's rows of numbers between its titles, comments and footers.

use std::collections::BTreeMap;

use super::cells::{Cell, Dialect, bare, is_comment};
use super::names;
use super::summary::Summaries;
use crate::read::{Reading, text};
use crate::{Error, Message, Result};

pub struct Body<'a> {
    pub dialect: Dialect,
    /// The last lines above the first row.
    pub preamble: Vec<&'a str>,
    /// Cells in a row, empty ones at its end included.
    pub width: usize,
    /// Cells up to the last that is not empty, in the widest row seen.
    pub filled: usize,
    /// The columns that hold labels.
    pub labels: Vec<usize>,
    /// Rows of the usual shape, in order, from all through the table.
    pub sample: Vec<Vec<Cell<'a>>>,
    /// Which columns have a number in the sample.
    has_numbers: Vec<bool>,
    /// Which have one with a decimal mark or an exponent.
    has_fractions: Vec<bool>,
    /// Rows of numbers above the columns' names, such as a scanner's pose.
    pub rows_above_names: usize,
    /// A letter that starts every row, as in "p 1 2 3". Lines with another letter are not rows.
    tag: Option<&'a str>,
    lines: text::Lines<'a>,
}

/// A line below the preamble.
pub enum Row<'a, 'b> {
    Numbers(&'b [Cell<'a>]),
    /// Separators alone.
    Vacant,
    /// One whole number, as PTS puts before each scan.
    Count(u64),
    /// Words: a repeated header, a footer, or damage.
    Other,
}

/// Lines from the start, and from places further on in case the start is all titles or all missing.
pub fn sample(text: &str) -> Vec<&str> {
    let mut sample = Vec::new();
    let mut seen = 0;
    for part in 0..8 {
        let start = text.ceil_char_boundary((text.len() / 8 * part).max(seen));
        let mut lines = text::lines(&text[start..]);
        if start > seen {
            lines.next();
        }
        let mut budget = 1 << 17;
        for (_, line) in lines.by_ref().filter(|(_, line)| !line.trim().is_empty() && !is_comment(line)).take(100) {
            sample.push(line);
            budget -= line.len().min(budget);
            if budget == 0 {
                break;
            }
        }
        seen = text.len() - lines.rest.len();
    }
    sample
}

fn filled(cells: &[Cell]) -> usize {
    cells.iter().rposition(|cell| *cell != Cell::Empty).map_or(0, |last| last + 1)
}

fn labels<'a>(cells: &'a [Cell]) -> impl Iterator<Item = usize> + 'a {
    cells.iter().enumerate().filter(|(_, cell)| cell.is_text()).map(|(column, _)| column)
}

fn numbers(cells: &[Cell]) -> usize {
    cells.iter().filter(|cell| cell.is_number()).count()
}

fn commonest<T: Ord>(items: impl Iterator<Item = T>) -> Option<(T, usize)> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_insert(0) += 1);
    counts.into_iter().max_by_key(|(_, count)| *count)
}

impl<'a> Body<'a> {
    pub fn find(text: &'a str, sample: &[&'a str], dialect: Dialect) -> Option<Self> {
        let split = |line: &&'a str| {
            let mut cells = Vec::new();
            dialect.cells(line, &mut cells);
            cells
        };
        let mut rows: Vec<Vec<Cell>> = sample.iter().map(split).collect();
        rows.retain(|cells| cells.len() >= 3 && (numbers(cells) > labels(cells).count() || numbers(cells) >= 3));
        // Weighed by their numbers, so that many short title rows do not outvote a few long rows.
        let votes = |cells: &[Cell]| numbers(cells).min(8);
        let shapes = rows.iter().flat_map(|cells| std::iter::repeat_n(cells, votes(cells)));
        let (std::cmp::Reverse(columns), _) =
            commonest(shapes.map(|cells| std::cmp::Reverse(labels(cells).collect::<Vec<_>>())))?;
        // Remarks after the last number come and go, and may be of any length.
        let end = |cells: &[Cell]| cells.iter().rposition(|cell| cell.value().is_finite()).map_or(0, |last| last + 1);
        let last =
            rows.iter().filter(|cells| labels(cells).eq(columns.iter().copied())).map(|cells| end(cells)).max()?;
        let count = rows
            .iter()
            .filter(|cells| labels(cells).filter(|at| *at < last).eq(columns.iter().copied().filter(|at| *at < last)))
            .count();
        rows.retain(|cells| labels(cells).eq(columns.iter().copied()));
        let (width, _) = commonest(rows.iter().map(Vec::len))?;
        let letters = rows.iter().filter_map(|cells| if let Cell::Text(tag) = cells[0] { Some(tag) } else { None });
        let tag =
            commonest(letters).filter(|(tag, count)| tag.len() == 1 && count * 10 > rows.len() * 9).map(|best| best.0);
        let filled = rows.iter().filter(|cells| cells.len() == width).map(|cells| filled(cells)).max()?;
        rows.retain(|cells| cells.len() == width);
        let has_numbers = (0..width).map(|at| rows.iter().any(|cells| cells[at].value().is_finite())).collect();
        let mut has_fractions = vec![false; width];
        for line in sample.iter().rev().filter(|line| split(line).len() == width).take(200) {
            let mut columns = has_fractions.iter_mut();
            let is_fraction = |word: &str| word.contains(['.', ',', 'e', 'E']) && text::finite(bare(word)).is_some();
            dialect.split(line, |word| columns.next().into_iter().for_each(|has| *has |= is_fraction(word)));
        }
        let mut body = Self {
            dialect,
            preamble: Vec::new(),
            width,
            filled,
            labels: columns,
            sample: rows,
            has_numbers,
            has_fractions,
            rows_above_names: 0,
            tag,
            lines: text::lines(text),
        };
        body.skip_preamble();
        body.skip_to_names();
        // Prose and programs have the odd line of numbers; a table is made of them.
        (count * 4 >= sample.len().saturating_sub(body.preamble.len())).then_some(body)
    }

    fn skip_preamble(&mut self) {
        let (mut lines, mut cells) = (self.lines.clone(), Vec::new());
        while let Some((_, line)) = lines.next() {
            self.dialect.cells(line, &mut cells);
            // "Points,231,," is a title, even above labelled rows.
            let is_full = cells.len() >= 3 && (labels(&cells).next().is_none() || numbers(&cells) >= 3);
            if !is_comment(line) && (self.is_row(&cells) && is_full || self.is_damaged_row(&cells)) {
                break;
            }
            if !line.trim().is_empty() {
                if self.preamble.len() == 2000 {
                    self.preamble.drain(..1000);
                }
                self.preamble.push(line);
            }
            self.lines = lines.clone();
        }
    }

    /// A few rows above the only line that names the axes are titles too.
    fn skip_to_names(&mut self) {
        let names_axes = |line: &str| names::of_line(line, self).is_some_and(|own| own.is_aligned && own.axes() == 3);
        if self.filled > 64 || self.preamble.iter().rev().take(12).any(|line| names_axes(line)) {
            return;
        }
        let (mut lines, mut cells) = (self.lines.clone(), Vec::new());
        let (mut above, mut rows) = (Vec::new(), 0);
        while let Some((_, line)) = lines.next().filter(|_| rows <= 8 && above.len() < 60) {
            self.dialect.cells(line, &mut cells);
            above.push(line);
            if numbers(&cells) == 0 && names_axes(line) {
                self.preamble.extend(above.into_iter().filter(|line| !line.trim().is_empty()));
                (self.lines, self.rows_above_names) = (lines, rows);
                return self.skip_preamble();
            }
            rows += usize::from(self.is_row(&cells) && numbers(&cells) >= 3);
        }
    }

    /// The columns of numbers.
    pub fn numeric(&self) -> Vec<usize> {
        (0..self.width).filter(|&column| self.has_numbers[column]).collect()
    }

    pub fn is_written_whole(&self, column: usize) -> bool {
        !self.has_fractions[column]
    }

    /// Lets a remark stand in columns of numbers that are not read. The first still tells rows from footers.
    pub fn read_only(&mut self, columns: [usize; 3]) {
        // Between spaces, a word more or less would shift the rest.
        let from = if self.dialect.is_spaced() { columns.into_iter().max().unwrap_or(0) } else { 1 };
        self.labels.extend((from..self.width).filter(|column| !columns.contains(column)));
    }

    fn may_hold_words(&self, column: usize) -> bool {
        // Left of a matrix, the margin holds titles.
        let has_numbers = |column: usize| self.has_numbers.get(column) == Some(&true);
        self.labels.contains(&column) || !has_numbers(column) && (self.filled <= 16 || (0..column).any(has_numbers))
    }

    fn is_row(&self, cells: &[Cell]) -> bool {
        // A label may happen to be a number, or be left out.
        labels(cells).all(|column| self.may_hold_words(column))
            && cells.iter().any(|cell| cell.is_number())
            && self.tag.is_none_or(|tag| cells[0] == Cell::Text(tag))
    }

    /// A full row with a slip in one cell is not a title.
    fn is_damaged_row(&self, cells: &[Cell]) -> bool {
        let slipped = |cell: &Cell| matches!(cell, Cell::Text(word) if word.trim_start_matches(['-', '+']).starts_with(|letter: char| letter.is_ascii_digit()));
        cells.len() == self.width
            && labels(cells).count() == self.labels.len() + 1
            && numbers(cells) + self.labels.len() + 1 >= self.filled.max(3)
            && (cells[0].is_number() || slipped(&cells[0]) || self.labels.contains(&0) && numbers(cells) >= 2)
    }

    /// The last title, if it is a full row of numbers but for its first cell.
    pub fn title_like_a_row(&self) -> Option<&'a str> {
        let line = *self.preamble.last().filter(|line| !is_comment(line))?;
        let mut cells = Vec::new();
        self.dialect.cells(line, &mut cells);
        (self.labels.is_empty() && labels(&cells).eq([0]) && numbers(&cells) + 1 == self.filled).then_some(line)
    }

    /// Lines from the first row on, counted without reading them.
    pub fn has_more_lines_than(&self, count: usize) -> bool {
        self.lines.clone().filter(|(_, line)| !line.trim().is_empty()).nth(count).is_some()
    }

    /// The cells of the first lines, as they are written.
    pub fn first_lines(&self, count: usize) -> Vec<Vec<&'a str>> {
        let lines = self.lines.clone().filter(|(_, line)| !is_comment(line) && !line.trim().is_empty());
        let cells = |(_, line)| {
            let mut cells = Vec::new();
            self.dialect.split(line, |word| cells.push(bare(word)));
            cells
        };
        lines.take(count).map(cells).collect()
    }

    /// A look at the first rows, which passes over any fault in them.
    pub fn first_rows(&self, count: usize, mut each: impl FnMut(&[Cell])) {
        let mut cells = Vec::new();
        for (_, line) in self.lines.clone().filter(|(_, line)| !is_comment(line)).take(count) {
            self.dialect.cells(line, &mut cells);
            if cells.len() >= 3 && self.is_row(&cells) {
                each(&cells);
            }
        }
    }

    /// Calls `each` with every line's number and content. Words after the last row are a footer.
    pub fn rows(&self, reading: &mut Reading, mut each: impl FnMut(usize, Row<'a, '_>) -> Result<()>) -> Result<usize> {
        let (mut lines, mut cells) = (self.lines.clone(), Vec::new());
        let mut footer: Option<(usize, &str, Error)> = None;
        let mut summaries = Summaries::among(&self.sample).filter(|_| self.may_hold_words(0));
        let (mut summed, mut words, mut between) = (Vec::new(), None, None);
        while let Some((number, line)) = lines.next() {
            if is_comment(line) {
                continue;
            }
            self.dialect.cells(line, &mut cells);
            let is_near_end = || lines.clone().nth(12).is_none();
            if numbers(&cells) > 0 && summaries.as_mut().is_some_and(|own| own.is_one(cells[0], is_near_end)) {
                summed.push((number, line));
                continue;
            }
            let row = match cells[..filled(&cells)] {
                [] if cells.len() < self.filled => continue,
                [] => Row::Vacant,
                [Cell::Number(count)] if cells.len() == 1 && count.fract() == 0.0 && count > 0.0 => {
                    Row::Count(count as u64)
                }
                _ if self.is_row(&cells) => Row::Numbers(&cells),
                [Cell::Text(tag), ..] if self.tag.is_some() && tag.len() == 1 => continue,
                _ => Row::Other,
            };
            if matches!(row, Row::Other) && cells.iter().any(|cell| cell.is_number()) {
                let column = labels(&cells).find(|column| !self.may_hold_words(*column)).unwrap_or(0);
                let word = if let Cell::Text(word) = cells[column] { word } else { line };
                let mut fault = text::unexpected(
                    number,
                    &message!("number-in-column", "a number in column {column}", column = column + 1),
                    word,
                );
                if text::number(word).is_some() {
                    fault = fault.with_setting("decimal");
                }
                if column > 0 || self.is_damaged_row(&cells) && !word.starts_with(char::is_alphabetic) {
                    return Err(fault);
                }
                footer = footer.or(Some((number, line, fault)));
            } else if let (Row::Numbers(_), Some((_, _, fault))) = (&row, &footer) {
                return Err(fault.clone());
            } else if matches!(row, Row::Other) && !self.preamble.contains(&line) {
                words = words.or(Some((number, line)));
            } else if matches!(row, Row::Numbers(_)) {
                between = words;
            }
            each(number, row)?;
        }
        if let Some((number, line)) = between {
            reading.warn(message!(
                "words-between-rows",
                "Line {number} ({text}) stands between the rows. Those above and below it were read as one table.",
                number,
                text = text::quoted(line)
            ));
        }
        if let Some(&(number, line)) = summed.first() {
            reading.warn(message!(
                "summaries-left-out",
                "Rows that seem to sum up the table were left out: {count} of them, from line {number} ({text}).",
                count = summed.len(),
                number,
                text = text::quoted(line)
            ));
        }
        if let Some((number, line, _)) = footer {
            reading.warn(message!(
                "footer-left-out",
                "Line {number} ({text}) and what follows it was taken for a footer and left out.",
                number,
                text = text::quoted(line)
            ));
        }
        Ok(lines.number)
    }
}

pub fn wrong_width(line: usize, expected: usize, found: usize) -> Error {
    let cause = if found < expected { " The file may be cut off." } else { "" };
    Error::new(message!(
        "row-length-differs",
        "Line {line}: expected {expected} values as in the other rows, but found {found}.{cause}",
        line,
        expected,
        found,
        cause = Message::label(cause)
    ))
}

/// Refuses a row that has values beyond the table's width. A remark may stand there.
pub fn check_not_wider(line: usize, cells: &[Cell], width: usize) -> Result<()> {
    if cells.iter().skip(width).find(|cell| **cell != Cell::Empty).is_some_and(|cell| cell.is_number()) {
        Err(wrong_width(line, width, filled(cells)))
    } else {
        Ok(())
    }
}
