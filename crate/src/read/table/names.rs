//! Finds the line that names a table's columns, and lays its names over them.

use super::body::Body;
use super::cells::{bare, split_at};
use crate::read::text;
use crate::read::units::{last_unit, unit_named};
use crate::read::words::{Token, among, tokens, words};

const AXES: [&str; 3] = [
    "x|х|easting|east|rechtswert|横坐标",
    "y|у|northing|north|hochwert|纵坐标",
    "z|height|elevation|höhe|hoehe|hauteur|altura|altezza|hoogte|высота|高度|高程|高さ|높이",
];
/// ParaView and others number the parts of a position: "Points:0".
const POSITIONS: &str = "points|point|position|positions|pos|coordinates|coordinate|coords|coord|vertex";
const ACTUAL: &str = "actual|act|measured|meas|ist|istwert|real|实测|实际|实测值|実測";
const NOMINAL: &str =
    "nominal|nom|soll|sollwert|theo|theoretical|target|cad|design|reference|ref|理论|名义|理论值|設計";
/// With one of these, an axis's letter names no position.
const NO_POSITION: &str = "n|normal|normals|norm|dev|deviation|delta|d|diff|difference|err|error|tol|tolerance|sigma|std|\
    abw|abweichung|dir|direction|vector|vec|velocity|vel|rot|rotation|angle|index|idx|pixel|px|偏差|法向";
const NUMBERING: &str = "index|idx|id|no|nr|num|number|n|i|point|pt|row|line|frame|sample|count|序号|点号|编号|番号|№";
const NO_LENGTH: &str = "time|t|timestamp|date|intensity|reflectance|amplitude|quality|confidence|r|g|b|red|green|blue|\
    rgb|nx|ny|nz|j|k|temperature|temp|强度";
/// Columns of places that are not x, y and z.
const OTHER_SYSTEMS: &str = "theta|θ|phi|φ|radius|angle|azimuth|lat|lon|latitude|longitude";

/// How well a column stands for where the part really is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Actual,
    Plain,
    Nominal,
}

#[derive(Clone, Default)]
pub struct Name {
    pub text: String,
    words: Vec<String>,
}

impl Name {
    fn new(text: &str) -> Self {
        // "Xnom", "posx" and "x1" are two words each.
        let is_known = |rest: &str| {
            [POSITIONS, ACTUAL, NOMINAL, NO_POSITION].iter().any(|list| among(rest, list))
                || rest.len() > 1 && unit_named(rest).is_some()
                || rest.parse::<u8>().is_ok()
        };
        let parted = |word: String| {
            let at = (word.starts_with(['x', 'y', 'z']) && is_known(&word[1..])).then_some(1);
            let at =
                at.or((word.ends_with(['x', 'y', 'z']) && is_known(&word[..word.len() - 1])).then(|| word.len() - 1));
            at.map_or_else(|| vec![word.clone()], |at| vec![word[..at].into(), word[at..].into()])
        };
        Self { text: bare(text).to_owned(), words: words(text).into_iter().flat_map(parted).collect() }
    }

    fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| among(word, list))
    }

    /// The axis that it names, and how plainly: a letter before a word, and few words before many.
    pub fn axis(&self) -> Option<(usize, [usize; 2])> {
        let count = self.words.iter().filter(|word| unit_named(word).is_none()).count();
        if let [whole, part, ..] = &self.words[..]
            && let (true, Ok(axis @ 0..3)) = (among(whole, POSITIONS), part.parse())
            && !AXES.iter().any(|names| self.has(names))
        {
            return Some((axis, [2, count]));
        }
        let rank = |axis: usize| AXES[axis].split('|').position(|known| self.words.iter().any(|word| word == known));
        let (rank, axis) = (0..3).filter_map(|axis| Some((rank(axis)?.min(1), axis))).min()?;
        (!self.has(NO_POSITION)).then_some((axis, [rank, count]))
    }

    pub fn sort(&self) -> Sort {
        match (self.has(ACTUAL), self.has(NOMINAL)) {
            (true, _) => Sort::Actual,
            (_, true) => Sort::Nominal,
            _ => Sort::Plain,
        }
    }

    pub fn is_numbering(&self) -> bool {
        self.has(NUMBERING) || self.text == "#"
    }

    /// Whether it could hold a coordinate under a name that is not known.
    pub fn may_be_length(&self) -> bool {
        !self.is_numbering() && !self.has(NO_LENGTH) && !self.has(NO_POSITION) && self.axis().is_none()
    }

    pub fn unit(&self) -> Option<f64> {
        let joined = || self.words.last().filter(|word| *word != "in").and_then(|word| unit_named(word));
        last_unit(&tokens(&self.text)).or_else(joined)
    }

    /// "X [px]" has a unit, but none that is known.
    pub fn has_unknown_unit(&self) -> bool {
        let is_qualifier = |word: &str| [ACTUAL, NOMINAL, POSITIONS].iter().chain(&AXES).any(|list| among(word, list));
        let is_unknown =
            |three: &[Token]| matches!(three, [Token::Open, Token::Word(word), Token::Stop] if !is_qualifier(word));
        self.unit().is_none() && tokens(&self.text).windows(3).any(is_unknown)
    }
}

pub struct Header<'a> {
    pub line: &'a str,
    pub names: Vec<Name>,
    /// There is a name for each column. Otherwise the names give no more than an order.
    pub is_aligned: bool,
}

impl Header<'_> {
    pub fn axes(&self) -> usize {
        count_axes(&self.names)
    }
}

fn count_axes(names: &[Name]) -> usize {
    (0..3).filter(|&axis| names.iter().any(|name| name.axis().is_some_and(|own| own.0 == axis))).count()
}

/// The nearest line that names two axes or more. Failing that, one that seems to name the columns in other ways.
pub fn header<'a>(body: &Body<'a>) -> Option<Header<'a>> {
    let lines = || body.preamble.iter().rev().take(12);
    let found: Vec<Header> = lines().filter_map(|line| of_line(line, body)).collect();
    let is_telling = |header: &Header| {
        // Between spaces, any three words would do.
        let is_known = |name: &Name| name.axis().is_some() || name.has(OTHER_SYSTEMS);
        let is_unit = |name: &Name| name.words.len() == 1 && name.unit().is_some();
        let is_parted = body.dialect.tabbed(header.line).contains('\t') && !body.dialect.is_spaced();
        (is_parted || header.names.iter().filter(|name| is_known(name)).count() >= 2)
            && !header.names.iter().any(is_unit)
            && header.names.iter().filter(|name| !name.words.is_empty()).count() >= 3
            && lines().take(2).any(|line| *line == header.line)
    };
    let rank = |header: &Header| match (header.is_aligned, header.axes()) {
        (true, 2..) => Some(0),
        (false, 3) => Some(1),
        (true, _) => is_telling(header).then_some(2),
        _ => None,
    };
    found.into_iter().filter(|header| rank(header).is_some()).min_by_key(rank)
}

pub fn of_line<'a>(line: &'a str, body: &Body) -> Option<Header<'a>> {
    let whole = without_marks(line, body);
    let readings: Vec<Vec<Name>> = [without_lead_in(whole), Some(whole)]
        .into_iter()
        .flatten()
        .flat_map(|text| splittings(text, body))
        .filter(|names| names.len() > 1 && !names.iter().any(|name| text::finite(&name.text).is_some()))
        .collect();
    // With separators of its own, a header may name columns that are empty in every row.
    let fits = |names: &[Name], is_own: bool| names.len() == body.filled || is_own && names.len() > body.filled;
    let own = (!body.dialect.is_spaced()).then(|| body.dialect.tabbed(whole).split('\t').count());
    let rank = |names: &Vec<Name>| {
        let is_aligned = fits(names, own.is_some_and(|own| own >= names.len()));
        (std::cmp::Reverse(count_axes(names)), !is_aligned)
    };
    let names = readings.into_iter().min_by_key(rank)?;
    Some(Header { line, is_aligned: !rank(&names).1, names })
}

/// Without the marks that make it a comment. In "#,X,Y,Z" the mark is a name.
pub fn without_marks<'a>(line: &'a str, body: &Body) -> &'a str {
    let rest = line.trim_start_matches(' ').trim_start_matches(['#', '%', '!', '/']);
    if body.dialect.tabbed(rest).starts_with('\t') { line } else { rest }
}

/// "columns: x y z" and "FIELDS x y z" start with a word that is no name.
fn without_lead_in(text: &str) -> Option<&str> {
    let is_lead_in = |(start, rest): &(&str, &str)| {
        !start.contains([',', ';', '\t']) && Name::new(start).axis().is_none() && !rest.starts_with(char::is_numeric)
    };
    let is_key =
        |(start, _): &(&str, &str)| among(&start.to_lowercase(), "columns|fields|format|variables|header|spalten");
    let parted = text.split_once([':', '=']).filter(is_lead_in).or_else(|| text.trim().split_once(' ').filter(is_key));
    parted.map(|(_, rest)| rest.trim_start())
}

/// A header need not be parted as the rows are.
fn splittings(text: &str, body: &Body) -> Vec<Vec<Name>> {
    let own = Some(body.dialect.separator()).filter(|separator| *separator != b' ');
    let parted = own.into_iter().chain(*b"\t;,|").map(|separator| {
        let mut names = Vec::new();
        split_at(separator, text, |name| names.push(name.to_owned()));
        names
    });
    let wide = text.split("  ").filter(|name| !name.trim().is_empty()).map(str::to_owned).collect();
    let named = |texts: Vec<String>| {
        let count = texts.iter().rposition(|text| !bare(text).is_empty()).map_or(0, |last| last + 1);
        texts[..count].iter().map(|text| Name::new(text)).collect()
    };
    parted.chain([wide, spaced(text)]).filter(|texts| texts.len() <= 256).map(named).collect()
}

/// Between spaces, "X (mm)", "Z in µm" and "Pos X" are one name each.
fn spaced(text: &str) -> Vec<String> {
    let pieces: Vec<&str> = text.split_whitespace().take(300).collect();
    let mut names: Vec<String> = Vec::new();
    for (at, piece) in pieces.iter().enumerate() {
        let is_unit = |at: usize| pieces.get(at).is_some_and(|piece| unit_named(piece).is_some());
        let continues = |last: &&mut String| {
            let is_open = last.matches('"').count() % 2 == 1
                || last.matches(['(', '[']).count() > last.matches([')', ']']).count();
            is_open
                || piece.starts_with(['(', '[', '/'])
                || is_unit(at) && (Name::new(last).axis().is_some() || last.ends_with('/'))
        };
        match names.last_mut().filter(continues) {
            Some(last) => *last = format!("{last} {piece}"),
            None => names.push((*piece).to_owned()),
        }
    }
    // A word that stands before each axis, or after each, belongs to it.
    let mut at = 0;
    while let Some(six) = names.get(at..at + 6) {
        let repeats = |word: usize| {
            let first = |at: usize| words(&six[at]).into_iter().next();
            [0, 2, 4].into_iter().all(|pair| {
                first(pair + word) == first(word)
                    && Name::new(&six[pair + word]).axis().is_none()
                    && Name::new(&six[pair + 1 - word]).axis().is_some()
            })
        };
        if repeats(0) || repeats(1) {
            let joined: Vec<String> = six.chunks(2).map(|pair| pair.join(" ")).collect();
            names.splice(at..at + 6, joined);
        }
        at += 1;
    }
    names
}
