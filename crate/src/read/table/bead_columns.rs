//! Finds the columns of a table of beads, by their names and units.
//!
//! A unit settles power, speed and feed: a "feed rate" in mm/min is the speed. Only a name tells width from height.

use crate::model::measured::QUANTITIES;
use crate::read::text;
use crate::read::units::unit_named;
use crate::read::words::{among, words};
use crate::{Error, Message, Result};

/// For each of [`QUANTITIES`]. Chinese has no gaps between words, so its names may be part of a longer one.
const NAMES: [&str; 5] = [
    "power|leistung|laserleistung|puissance|potencia|potenza|功率",
    "speed|velocity|geschwindigkeit|vorschub|vitesse|velocidad|velocità|扫描速度",
    "feed|feedrate|powder|pulver|pulvermassenstrom|poudre|polvo|polvere|送粉",
    "width|breite|spurbreite|largeur|ancho|larghezza|宽",
    "height|höhe|hoehe|spurhöhe|hauteur|altura|altezza|高",
];
const SYMBOLS: [&str; 5] = ["p", "v", "f", "w|b", "h"];
/// These make a column another thing of the same dimension.
const OTHERS: &str = "std|stdev|sd|dev|deviation|error|uncertainty|tolerance|σ|pool|depth|dilution|penetration|haz|layer|\
    spot|beam|nozzle|standoff|gas|predicted|target";
const EXAMPLES: [&str; 5] = ["W, kW", "mm/s, mm/min, m/min", "g/min, g/s, kg/h", "mm, µm", "mm, µm"];

const SECONDS: [(f64, &str); 3] =
    [(1.0, "s|sec|second|seconds|秒"), (60.0, "min|minute|minutes|分|分钟"), (3600.0, "h|hr|hour|hours|时|小时")];
const GRAMS: [(f64, &str); 4] = [(0.001, "mg"), (1.0, "g|gram|grams|克"), (1000.0, "kg|千克"), (453.592_37, "lb|lbs")];
const WATTS: [(f64, &str); 2] = [(1.0, "w|watt|watts|瓦"), (1000.0, "kw|kilowatt|kilowatts|千瓦")];

#[derive(Debug, Clone, Copy)]
pub struct Column {
    pub at: usize,
    /// In the quantity's own. None where each cell gives its unit.
    pub unit: Option<f64>,
}

fn listed(word: &str, units: &[(f64, &str)]) -> Option<f64> {
    units.iter().find(|(_, names)| among(word, names)).map(|(unit, _)| *unit)
}

/// The unit that these words give for a quantity, in its own.
pub fn unit_of(quantity: usize, words: &[String]) -> Option<f64> {
    // Without the "per" of "mm per s" and the 1 of "mm s-1".
    let words: Vec<&str> = words.iter().map(String::as_str).filter(|word| !among(word, "per|pro|1|¹")).collect();
    // A multiple, as in "0.1 mm", is not understood, and must not be overlooked.
    if words.iter().any(|word| word.starts_with(|first: char| first.is_ascii_digit())) {
        return None;
    }
    let rate = |of: &dyn Fn(&str) -> Option<f64>| {
        words.windows(2).find_map(|pair| Some(of(pair[0])? / listed(pair[1], &SECONDS)?))
    };
    match (quantity, &words[..]) {
        // Words part at a capital.
        (0, [.., "k", "w"]) => Some(1000.0),
        (0, [.., "m", "w"]) => None,
        (0, [.., last]) => listed(last, &WATTS),
        (1, [.., "ipm"]) => Some(25.4 / 60.0),
        (1, _) => rate(&unit_named),
        (2, _) => rate(&|word| listed(word, &GRAMS)).map(|unit| 60.0 * unit),
        (3 | 4, [.., "in"]) => unit_named("in"),
        (3 | 4, _) => words.iter().rev().filter(|word| **word != "in").find_map(|word| unit_named(word)),
        _ => None,
    }
}

fn is_named(quantity: usize, words: &[String]) -> bool {
    let names =
        |word: &String| NAMES[quantity].split('|').any(|name| word == name || name > "\u{2e80}" && word.contains(name));
    let is_symbol = words.first().is_some_and(|first| among(first, SYMBOLS[quantity]));
    words.iter().any(names) || is_symbol && (words.len() == 1 || unit_of(quantity, &words[1..]).is_some())
}

/// Which quantity a column holds, and its unit. `under` is the cell below its name, which may give the unit.
fn meaning(name: &str, under: &str) -> Option<(usize, Option<f64>)> {
    let own = words(name);
    if own.iter().any(|word| among(word, OTHERS)) || name.contains(['±', '池']) {
        return None;
    }
    let below =
        if under.contains(|letter: char| letter.is_ascii_digit() && letter != '1') { Vec::new() } else { words(under) };
    let is_unit_row = !under.starts_with('1');
    // A lone "W" is a width's symbol, not a power's unit.
    let unit = |quantity| {
        unit_of(quantity, &own).filter(|_| own.len() > 1).or_else(|| unit_of(quantity, &below).filter(|_| is_unit_row))
    };
    let by_name = |quantity: &usize| is_named(*quantity, &own);
    let by_unit = || (0..3).find(|&quantity| unit(quantity).is_some());
    let quantity = (3..5).find(by_name).or_else(by_unit).or_else(|| (0..3).find(by_name))?;
    Some((quantity, unit(quantity)))
}

/// How many of the quantities these names cover, and their columns. `under` is the next row, and `length` the
/// unit of a width or a height that states none.
pub fn columns(names: &[&str], under: &[&str], length: Option<f64>) -> (usize, Result<[Column; 5]>) {
    let below = |at: usize| under.get(at).copied().unwrap_or_default();
    let meanings: Vec<_> = names.iter().enumerate().take(200).map(|(at, name)| meaning(name, below(at))).collect();
    let column = |quantity: usize| {
        let own = meanings.iter().enumerate().filter_map(|(at, meaning)| {
            meaning.filter(|meaning| meaning.0 == quantity).map(|(_, unit)| Column { at, unit })
        });
        let (with_unit, without): (Vec<Column>, Vec<Column>) = own.partition(|column| column.unit.is_some());
        let label = Message::label(QUANTITIES[quantity].label);
        let has_own_unit = |at: usize| {
            let unit = below(at).trim_start_matches(|letter: char| letter.is_ascii_digit() || ".,".contains(letter));
            unit_of(quantity, &words(unit)).is_some()
        };
        let states_none =
            |at: usize| words(names[at]).last().is_some_and(|last| is_named(quantity, std::slice::from_ref(last)));
        Err(Error::new(match (&with_unit[..], &without[..]) {
            ([only], _) => return Ok(*only),
            ([], [only]) if has_own_unit(only.at) => return Ok(*only),
            ([], [only]) if quantity >= 3 && length.is_some() && states_none(only.at) => {
                return Ok(Column { unit: length, ..*only });
            }
            ([], []) => message!("bead-column-missing", "{label} has no column.", label),
            ([], [first, ..]) => message!(
                "bead-unit-missing",
                "The header {name} gives no known unit. Add one in brackets, such as {examples}.",
                name = text::quoted(names[first.at]),
                examples = EXAMPLES[quantity]
            ),
            ([one, other, ..], _) => message!(
                "bead-column-twice",
                "{label} may be in {one} or in {other}. Remove one of these columns.",
                label,
                one = text::quoted(names[one.at]),
                other = text::quoted(names[other.at])
            ),
        }))
    };
    let named = (0..5).filter(|&quantity| meanings.iter().flatten().any(|meaning| meaning.0 == quantity)).count();
    let all = || Ok([column(0)?, column(1)?, column(2)?, column(3)?, column(4)?]);
    (named, all())
}
