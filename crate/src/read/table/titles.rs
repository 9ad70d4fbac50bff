//! What the lines above a table's numbers say of its units, its pitch and its marks.

use super::body::Body;
use crate::model::report::Warning;
use crate::read::place::unit_name;
use crate::read::units::{self, Said, unit_at};
use crate::read::words::{Token, among, tokens};
use crate::read::{Reading, text};
use crate::{Error, Result};

/// Millimetres in the unit of x, y and z, where that is known.
pub type Units = [Option<f64>; 3];

/// A line such as "Z calibration (nm/digit),100": some words, one number and perhaps a unit.
struct Entry<'a> {
    line: &'a str,
    tokens: Vec<Token>,
    value: f64,
}

impl Entry<'_> {
    fn has(&self, list: &str) -> bool {
        self.tokens.iter().any(|token| matches!(token, Token::Word(word) if among(word, list)))
    }

    /// In mm. A number without a unit is not taken.
    fn length(&self) -> Option<f64> {
        Some(self.value * (0..self.tokens.len()).rev().find_map(|at| unit_at(&self.tokens, at))?)
    }
}

fn entries<'a>(body: &Body<'a>) -> impl Iterator<Item = Entry<'a>> {
    body.preamble.iter().filter_map(|line| {
        let tokens = tokens(&body.dialect.tabbed(line));
        let numbers: Vec<f64> = tokens
            .iter()
            .filter_map(|token| if let Token::Number(number) = token { Some(*number) } else { None })
            .collect();
        if let [value] = numbers[..] { Some(Entry { line, tokens, value }) } else { None }
    })
}

/// The pitch in mm of lines such as "X pitch,0.3,mm" or Keyence's "XY Calibration,23.5,um".
pub fn pitch(body: &Body) -> Result<Option<[f64; 2]>> {
    let mut pitch = [None; 2];
    for entry in entries(body).filter(|entry| entry.has("pitch|calibration") && entry.has("x|y|xy")) {
        let Some(length) = entry.length() else { continue };
        if length <= 0.0 {
            let message = message!("stated-pitch-invalid", "The file states a pitch of {value}.", value = entry.value);
            return Err(Error::new(message).with_setting("pitch"));
        }
        for (axis, names) in ["x|xy", "y|xy"].into_iter().enumerate() {
            pitch[axis] = entry.has(names).then_some(length).or(pitch[axis]);
        }
    }
    Ok(pitch[0].zip(pitch[1]).map(Into::into))
}

/// The size in mm of all cells together, as Gwyddion gives it.
pub fn size(body: &Body) -> Option<[f64; 2]> {
    let length = |name: &str| {
        entries(body).find(|entry| entry.tokens[0] == Token::Word(name.into()))?.length().filter(|length| *length > 0.0)
    };
    body.preamble.iter().find(|line| line.contains("Value units"))?;
    Some([length("width")?, length("height")?])
}

/// The value of a line such as "NODATA_value -1".
pub fn missing_mark(body: &Body) -> Option<f64> {
    let names_it = |entry: &Entry| entry.has("nodata") || entry.has("invalid|missing|no") && entry.has("value");
    entries(body).find(names_it).map(|entry| entry.value)
}

/// The unit of heights that are whole numbers, if a line says what one count stands for.
pub fn count_unit(body: &Body, are_whole: bool, stated: Option<f64>, reading: &mut Reading) -> Option<f64> {
    const STEPS: &str = "calibration|scale|scaling|factor|resolution|step|increment|lsb|digit|count";
    let entry =
        entries(body).find(|entry| entry.has("z|height|vertical") && entry.has(STEPS) && !entry.has("x|y|xy"))?;
    let step = entry.length().filter(|step| *step > 0.0)?;
    let line = text::quoted(entry.line);
    if !are_whole {
        if stated.is_none() && reading.settings.unit.is_none() && entry.has("calibration|digit|count|lsb") {
            reading.warn(message!(
                "count-step-ignored",
                "The file gives {line}, but its heights are not whole counts. They were read in millimetres.",
                line
            ));
        }
        return None;
    }
    if let Some(unit) = stated.filter(|unit| *unit != step) {
        reading.warn(message!(
            "count-step-unused",
            "The heights are whole numbers, and the file gives both a unit and {line}. They were read in {unit}.",
            line,
            unit = unit_name(unit)
        ));
        return None;
    }
    if stated.is_none() && !entry.has("calibration|digit|count|lsb") {
        reading.warn(message!(
            "count-step-used",
            "The heights are whole numbers, and were read as counts of {line}.",
            line
        ));
    }
    Some(step)
}

/// The units that titles give. `taken` are the lines that were read as the columns' names and units.
pub fn units(body: &Body, taken: &[&str], reading: &mut Reading) -> Units {
    let (mut found, mut hint, mut unknown) = ([None; 3], None, None);
    for line in body.preamble.iter().filter(|line| !taken.contains(line)) {
        match units::said(&body.dialect.tabbed(line)) {
            Said::Units(units) => {
                if (0..3).any(|axis| units[axis].zip(found[axis]).is_some_and(|(new, old)| new != old)) {
                    let line = text::quoted(line);
                    reading.warn(message!(
                        "units-differ",
                        "The file gives more than one unit. {line} was obeyed.",
                        line
                    ));
                }
                found = [0, 1, 2].map(|axis| units[axis].or(found[axis]));
            }
            Said::Hint(unit) => hint = Some((unit, line)),
            Said::Unknown => unknown = Some(line),
            Said::Nothing => {}
        }
    }
    let is_open = found == [None; 3] && reading.settings.unit.is_none() && reading.settings.table_units.is_none();
    match (hint, unknown) {
        (Some((unit, line)), _) if is_open && unit != 1.0 => {
            let message = message!(
                "unit-from-title",
                "The title {line} was taken to mean that the table is in {unit}.",
                line = text::quoted(line),
                unit = unit_name(unit)
            );
            let label = message!("read-as-unit", "Read as {unit}", unit = unit_name(1.0));
            reading.warnings.push(Warning::new(message).with_fix(label, "unit", "mm"));
            [Some(unit); 3]
        }
        (_, Some(line)) if is_open => {
            warn_unknown(line, reading);
            found
        }
        _ => found,
    }
}

pub fn warn_unknown(text: &str, reading: &mut Reading) {
    reading.warn(message!(
        "unit-unknown",
        "The unit in {text} is not a known one. Check the size, and set the unit if it is wrong.",
        text = text::quoted(text)
    ));
}

/// The units that the user gave, which overrule the file's.
pub fn units_given(reading: &mut Reading) -> Result<Option<Units>> {
    reading.uses(&["table_units"]);
    let Some(given) = &reading.settings.table_units else { return Ok(None) };
    let names = given.split([',', ';', ' ']).filter(|name| !name.is_empty());
    reading.notes.is_unit_set = true;
    match names.map(|name| units::last_unit(&tokens(name))).collect::<Vec<_>>()[..] {
        [unit @ Some(_)] => Ok(Some([unit; 3])),
        [x @ Some(_), y @ Some(_), z @ Some(_)] => Ok(Some([x, y, z])),
        _ => Err(Error::new(message!(
            "table-units-invalid",
            "Give one unit, or one each for x, y and z, as in mm,mm,um. {given} is neither.",
            given = text::quoted(given)
        ))
        .with_setting("table_units")),
    }
}

/// Fills in the axes that have no unit. A unit for z alone says nothing of x and y.
pub fn settled(units: Units, reading: &mut Reading) -> [f64; 3] {
    let assumed = reading.factor() / reading.settings.scale;
    let across = units[0].or(units[1]);
    if let (None, Some(z), None) = (across, units[2], reading.settings.unit)
        && z != assumed
    {
        let unit = unit_name(z);
        let message = message!(
            "unit-of-z-alone",
            "The file gives a unit for z alone ({unit}). x and y were read in millimetres.",
            unit = &unit
        );
        let label = message!("read-all-as-unit", "Read all three as {unit}", unit);
        reading.warnings.push(Warning::new(message).with_fix(label, "table_units", units::setting_name(z)));
    }
    units.map(|unit| unit.or(across).unwrap_or(assumed))
}
