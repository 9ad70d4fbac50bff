//! Chooses a table's x, y and z: as the user says, by their names, or by what the columns hold.

use super::body::Body;
use super::names::{Header, Name, Sort};
use crate::model::report::Warning;
use crate::read::{Reading, text};
use crate::{Error, Message, Result};

/// Counted from 0.
pub type Columns = [usize; 3];

const LETTERS: [&str; 3] = ["x", "y", "z"];

/// A header that was only in the right order is laid over the columns on the way.
pub fn choose(body: &Body, header: &mut Option<Header>, reading: &mut Reading) -> Result<Columns> {
    reading.uses(&["columns"]);
    if let Some(given) = reading.settings.columns {
        if let Some(header) = header {
            align(body, header);
        }
        return checked(given, body.filled);
    }
    let Some(header) = header else { return by_content(body, reading) };
    let doubt = align(body, header);
    let columns = if header.is_aligned && header.axes() >= 2 {
        by_name(body, &header.names, reading)?
    } else {
        by_content(body, reading)?
    };
    if doubt || header.axes() < 2 {
        reading.warn(message!(
            "header-not-understood",
            "The header {line} does not say plainly which columns are x, y and z. Columns {columns} were taken.",
            line = text::quoted(header.line),
            columns = listed(columns)
        ));
    }
    Ok(columns)
}

fn listed(columns: Columns) -> String {
    columns.map(|column| (column + 1).to_string()).join(", ")
}

fn with_other(message: Message, columns: Columns) -> Warning {
    let label = message!("use-columns", "Use columns {columns}", columns = listed(columns));
    Warning::new(message).with_fix(label, "columns", columns.map(|column| column + 1))
}

fn checked(given: [f64; 3], count: usize) -> Result<Columns> {
    let [x, y, z] = given;
    let exists = |column: &f64| column.fract() == 0.0 && (1.0..=count as f64).contains(column);
    if !given.iter().all(exists) || x == y || y == z || x == z {
        let message = message!(
            "columns-invalid",
            "The columns must be three different whole numbers from 1 to {count}, but are {x}, {y}, {z}.",
            count,
            x,
            y,
            z
        );
        return Err(Error::new(message).with_setting("columns"));
    }
    Ok(given.map(|column| column as usize - 1))
}

/// Shifts names that are too few or too many until x, y and z lie on numbers. True if that was a guess.
fn align(body: &Body, header: &mut Header) -> bool {
    if header.is_aligned {
        return false;
    }
    let (names, numeric) = (&header.names, body.numeric());
    let named: Vec<usize> = (0..names.len()).filter(|&at| names[at].axis().is_some()).collect();
    let (first, last) = (named[0], named[named.len() - 1]);
    let fits = |start: &usize| named.iter().all(|at| numeric.contains(&(start + at - first)));
    let starts: Vec<usize> = numeric.iter().copied().filter(fits).collect();
    let is_long = names.len() > body.filled;
    let (start, is_guess) = match starts[..] {
        [] => return true,
        [only] => (only, false),
        [0, ..] if is_long && first == 0 => (0, false),
        [.., end] if is_long && last + 1 == names.len() => (end, false),
        // R and pandas leave the row numbers unnamed.
        [start, next, ..] if counts_rows(body, start) => (next, names.len() + 1 != body.filled || next != first + 1),
        [start, ..] => (if !is_long && starts.contains(&first) { first } else { start }, true),
    };
    let name = |column: usize| (column + first).checked_sub(start).and_then(|at| names.get(at)).cloned();
    header.names = (0..body.filled).map(|column| name(column).unwrap_or_default()).collect();
    header.is_aligned = true;
    is_guess
}

fn by_name(body: &Body, names: &[Name], reading: &mut Reading) -> Result<Columns> {
    let numeric = body.numeric();
    let ranked = |axis: usize| {
        let rank = |column: usize| names.get(column)?.axis().filter(|own| own.0 == axis).map(|own| own.1);
        let key = |column: usize| Some((!numeric.contains(&column), names.get(column)?.sort(), rank(column)?, column));
        let mut found: Vec<_> = (0..body.width).filter_map(key).collect();
        found.sort();
        found.into_iter().map(|(.., column)| column).collect::<Vec<_>>()
    };
    let ranked = [0, 1, 2].map(ranked);
    let mut columns = [0; 3];
    for axis in 0..3 {
        columns[axis] = match ranked[axis].first() {
            Some(&column) => column,
            None => stand_in(body, names, axis, reading)?,
        };
    }
    let quoted = |column: usize| text::quoted(&names[column].text);
    let is_named = |column: usize| names.get(column).is_some_and(|name| name.sort() == Sort::Nominal);
    if let Some(&column) = columns.iter().find(|&&column| is_named(column)) {
        reading.warn(message!(
            "nominal-columns",
            "The column {name} holds nominal values, and the table has no measured ones beside it.",
            name = quoted(column)
        ));
    }
    // Another column of the same sort, such as a second sensor's, has as good a claim.
    let rival = |axis: usize| {
        let kind = |column: usize| (names[column].sort(), names[column].axis().map(|own| own.1[0]));
        ranked[axis].get(1).copied().filter(|&other| numeric.contains(&other) && kind(other) == kind(columns[axis]))
    };
    if let Some((axis, other)) = (0..3).find_map(|axis| Some((axis, rival(axis)?))) {
        let message = message!(
            "columns-tie",
            "Both {taken} and {other} could be {axis}. Columns {columns} were taken.",
            taken = quoted(columns[axis]),
            other = quoted(other),
            axis = LETTERS[axis],
            columns = listed(columns)
        );
        reading.warnings.push(with_other(message, [0, 1, 2].map(|axis| rival(axis).unwrap_or(columns[axis]))));
    }
    Ok(columns)
}

/// The column for an axis that no name gives, if there is one that could be it.
fn stand_in(body: &Body, names: &[Name], axis: usize, reading: &mut Reading) -> Result<usize> {
    let first = names.iter().position(|name| name.axis().is_some()).unwrap_or(0);
    let could_be = |column: &usize| {
        names.get(*column).is_some_and(Name::may_be_length) && (*column > first || !counts_rows(body, *column))
    };
    let axis = LETTERS[axis];
    let Some(column) = body.numeric().into_iter().filter(could_be).min_by_key(|column| *column < first) else {
        let names: Vec<String> = names.iter().take(12).map(|name| text::quoted(&name.text)).collect();
        let message = message!(
            "table-lacks-axis",
            "The table has no {axis}: its columns are {names}. If one of them is {axis}, give the columns.",
            axis,
            names = names.join(", ")
        );
        return Err(Error::new(message).with_setting("columns"));
    };
    reading.warn(message!(
        "column-stands-in",
        "No column is named {axis}, so {name} was taken for it.",
        axis,
        name = text::quoted(&names[column].text)
    ));
    Ok(column)
}

fn values(body: &Body, column: usize) -> impl Iterator<Item = f64> {
    body.sample.iter().map(move |cells| cells[column].value()).filter(|value| value.is_finite())
}

fn is_whole(body: &Body, column: usize) -> bool {
    body.is_written_whole(column) && values(body, column).all(|value| value.fract() == 0.0)
}

fn rises(body: &Body, column: usize) -> bool {
    values(body, column).count() >= 5 && values(body, column).is_sorted_by(|before, after| before < after)
}

/// Row numbers rise, perhaps with gaps.
fn counts_rows(body: &Body, column: usize) -> bool {
    let steps_by_one = values(body, column).take(50).is_sorted_by(|before, after| before + 1.0 == *after);
    rises(body, column)
        && (is_whole(body, column) || steps_by_one && values(body, column).all(|value| value.fract() == 0.0))
}

fn by_content(body: &Body, reading: &mut Reading) -> Result<Columns> {
    let numeric = body.numeric();
    let from = |start: usize| numeric.get(start..).and_then(|rest| rest.first_chunk::<3>().copied());
    let first = from(0).ok_or_else(|| {
        Error::new(message!(
            "too-few-columns",
            "The table has fewer than three columns of numbers; points need x, y and z."
        ))
    })?;
    let whole = numeric.iter().take_while(|&&column| is_whole(body, column)).count();
    let has_fractions = |columns: &Columns| columns.iter().all(|&column| !is_whole(body, column));
    let after_whole = from(whole).filter(|columns| whole > 0 && has_fractions(columns));
    let is_distinct = || {
        let mut ids: Vec<f64> = values(body, first[0]).collect();
        ids.sort_by(f64::total_cmp);
        ids.len() >= 5 && ids.is_sorted_by(|before, after| before < after)
    };
    let is_id = counts_rows(body, first[0]) || after_whole.is_some() && is_distinct();
    if let Some(next) = from(1).filter(|_| is_id) {
        let columns = after_whole.unwrap_or(next);
        let message = message!(
            "first-column-counts",
            "The first column counts the rows, so x, y and z were taken from columns {columns}.",
            columns = listed(columns)
        );
        reading.warnings.push(with_other(message, first));
        return Ok(columns);
    }
    if let Some(other) = after_whole.or(from(1).filter(|_| rises(body, first[0]))) {
        let message = message!(
            "first-column-doubtful",
            "The first column of numbers was taken for x, but it may be a count or a time."
        );
        reading.warnings.push(with_other(message, other));
    } else if is_id && is_whole(body, first[0]) && !is_whole(body, first[1]) {
        reading.warn(message!(
            "first-of-three-counts",
            "The first of the three columns seems to count the rows. If it does, the table has no z."
        ));
    }
    Ok(first)
}
