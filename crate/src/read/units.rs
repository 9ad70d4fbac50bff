//! Units of length by their names, and what a line of prose says of them.

use super::words::{Token, among, tokens};

pub const SURVEY_FOOT: f64 = 1_200_000.0 / 3937.0;

const NAMES: &[(f64, &str)] = &[
    (1e-6, "nm|纳米"),
    (0.001, "um|µm|μm|micron|microns|mikron|微米|мкм|㎛"),
    (0.0254, "mil|mils|thou"),
    (1.0, "mm|毫米|мм|ミリ|㎜"),
    (10.0, "cm|厘米|см"),
    (25.4, "in|inch|inches|zoll|pouce|pouces|pulgada|pulgadas|pollici|英寸|インチ"),
    (100.0, "dm"),
    (304.8, "ft|foot|feet|英尺"),
    (1000.0, "m|米|м"),
];
const METRES: &str = "meter|meters|metern|metre|metres|mètre|mètres|metro|metros|metri";
const PREFIXES: &[(f64, &str)] = &[
    (1e-6, "nano|nanó"),
    (0.001, "micro|mikro|micró"),
    (1.0, "milli|milí"),
    (10.0, "centi|zenti|centí"),
    (100.0, "deci"),
];

const KEYS: &str = "unit|units|einheit|einheiten|maßeinheit|masseinheit|längeneinheit|unité|unités|unidad|unidades|\
    unità|eenheid|lengthunit|单位|単位|단위|единицы";
/// What a title may give the unit of, and mean the numbers below it.
const SUBJECTS: &str = "coordinates|coordinate|coords|dimensions|lengths|values|data|points|positions|all|\
    koordinaten|maße|werte|angaben|coordonnées";
/// Names that can hardly be anything but a unit, wherever they stand.
const PLAIN: &str = "inch|inches|zoll|microns|µm|μm|metres|meters";
/// What has a unit of its own.
const OTHERS: &str = "angle|angles|angular|winkel|temperature|temp|time|speed|velocity|feed|intensity|pressure|\
    tolerance|radius|diameter|wavelength|pitch|spacing|resolution|accuracy|deviation";

/// Millimetres in a unit, by any of its usual names.
pub fn unit_named(name: &str) -> Option<f64> {
    let name = name.to_lowercase();
    let spelled = |prefix: &str| name.strip_prefix(prefix).is_some_and(|rest| among(rest, METRES));
    let named = NAMES.iter().find(|(_, names)| among(&name, names));
    let prefixed = || PREFIXES.iter().find(|(_, prefixes)| prefixes.split('|').any(spelled));
    named.or_else(prefixed).map(|(unit, _)| *unit).or(spelled("").then_some(1000.0))
}

/// The unit that a token names. "in" before another word is no inch, and "µin" is not known.
pub fn unit_at(tokens: &[Token], at: usize) -> Option<f64> {
    match &tokens[at..] {
        [Token::Word(word), Token::Word(_) | Token::Number(_), ..] if word == "in" => None,
        [Token::Word(word), Token::Open, ..] if word == "in" => None,
        [Token::Word(word), ..] => unit_named(word),
        _ => None,
    }
}

/// The last unit that is named, with its multiple as in "0.1 µm".
pub fn last_unit(tokens: &[Token]) -> Option<f64> {
    (0..tokens.len()).rev().find_map(|at| Some(unit_at(tokens, at)? * multiple(tokens, at).unwrap_or(1.0)))
}

fn multiple(tokens: &[Token], at: usize) -> Option<f64> {
    match tokens[..at] {
        [.., Token::Number(number)] | [.., Token::Number(number), Token::Stop] => {
            Some(number).filter(|number| (1e-12..=1e9).contains(number))
        }
        _ => None,
    }
}

/// What a line says of the unit of x, y and z.
#[derive(Debug, PartialEq)]
pub enum Said {
    Nothing,
    Units([Option<f64>; 3]),
    /// A unit in a title that may be about something else.
    Hint(f64),
    /// It gives a unit, by a name that is not known.
    Unknown,
}

fn axes_named(word: &str) -> Option<[bool; 3]> {
    match word {
        "x" => Some([true, false, false]),
        "y" => Some([false, true, false]),
        _ if among(word, "z|height|heights|value|vertical|höhe|höhen|高度") => Some([false, false, true]),
        _ if among(word, "xy|lateral|horizontal") => Some([true, true, false]),
        _ => (word == "xyz").then_some([true; 3]),
    }
}

/// Reads "Unit: mm", "X unit = mm; Z unit = 0.1 µm", "x, y in mm, z in µm" or "Scan (inch)".
pub fn said(line: &str) -> Said {
    let tokens = tokens(line);
    let is = |token: &Token, list: &str| matches!(token, Token::Word(word) if among(word, list));
    let key = tokens.iter().position(|token| is(token, KEYS));
    let is_bare =
        (0..tokens.len()).all(|at| matches!(tokens[at], Token::Open | Token::Stop) || unit_at(&tokens, at).is_some());
    let (mut units, mut general) = ([None; 3], Vec::new());
    let (mut axes, mut is_other) = ([false; 3], false);
    for (at, token) in tokens.iter().enumerate() {
        let Token::Word(word) = token else { continue };
        if let Some(unit) = unit_at(&tokens, at) {
            // "Stylus 3 mm" and "Stylus (mm): 3" give a length, not the table's unit.
            let is_led = tokens[..at].last().is_some_and(|last| *last == Token::Open || is(last, "in|en"));
            let is_led = is_led || among(word, PLAIN) && multiple(&tokens, at).is_none();
            let is_length = tokens[at..].iter().any(|token| matches!(token, Token::Number(_)));
            if !is_other && (key.is_some() || is_bare || is_led && !is_length) {
                let unit = unit * multiple(&tokens, at).filter(|_| key.is_some_and(|key| key < at)).unwrap_or(1.0);
                (0..3).filter(|&axis| axes[axis]).for_each(|axis| units[axis] = Some(unit));
                general.extend((axes == [false; 3]).then_some(unit));
            }
            (axes, is_other) = ([false; 3], false);
        } else if let Some(named) = axes_named(word) {
            (axes, is_other) = ([0, 1, 2].map(|axis| axes[axis] || named[axis]), false);
        } else {
            is_other |= among(word, OTHERS);
        }
    }
    let is_sure = key.is_some() || is_bare || tokens.iter().any(|token| is(token, SUBJECTS));
    match general[..] {
        [x, y, z] if is_sure => Said::Units([x, y, z].map(Some)),
        [unit, ..] if is_sure => Said::Units(units.map(|own| own.or(Some(unit)))),
        _ if units != [None; 3] => Said::Units(units),
        [unit, ..] => Said::Hint(unit),
        [] => {
            let after = key.map_or(&[][..], |key| &tokens[key + 1..]);
            let values: Vec<_> = after.iter().filter(|token| !matches!(token, Token::Open | Token::Stop)).collect();
            let is_name = matches!(values[..], [Token::Word(word)] if word.chars().all(char::is_alphabetic));
            if is_name && !is_other && !tokens.iter().any(|token| is(token, OTHERS)) {
                Said::Unknown
            } else {
                Said::Nothing
            }
        }
    }
}

/// The unit of a mesh file's comment, as SketchUp, 3ds Max and Maya write them. A mere hint is not taken.
pub fn of_comment(comment: &str) -> Option<f64> {
    match said(comment) {
        Said::Units([x, y, z]) if x == y && y == z => x,
        _ => None,
    }
}

/// The name by which a setting gives a unit: "um", or "0.0001mm" for one that has no name.
pub fn setting_name(unit: f64) -> String {
    let named = NAMES.iter().find(|(own, _)| *own == unit).and_then(|(_, names)| names.split('|').next());
    named.map_or_else(|| format!("{}mm", unit as f32), str::to_owned)
}
