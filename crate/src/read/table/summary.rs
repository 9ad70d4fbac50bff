//! Rows that sum up a table, and would pass for points or heights.

use super::cells::Cell;
use crate::read::words::{among, words};

const SUMMARIES: &str = "total|totals|subtotal|sum|mean|average|avg|median|min|max|minimum|maximum|range|std|stdev|\
    stddev|sigma|variance|rms|count|centroid|summe|gesamt|mittel|mittelwert|spanne|standardabweichung|moyenne|somme|\
    media|promedio|suma|totale|合计|总计|平均|平均值|最大|最小|最大值|最小值|标准差|合計|итого|среднее";

/// Tells such rows by their first cell, in a table whose rows start with a label.
pub struct Summaries<'a> {
    /// Nearly every label has a number in it, as "P17" has.
    are_numbered: bool,
    has_begun: bool,
    /// The latest label that was no summary's.
    usual: &'a str,
}

fn is_numbered(label: Cell) -> bool {
    matches!(label, Cell::Text(label) if label.contains(char::is_numeric)) || label.is_number()
}

fn names_one(label: &str) -> bool {
    words(label).iter().any(|word| among(word, SUMMARIES))
}

impl<'a> Summaries<'a> {
    /// `None` if such labels are this table's usual ones.
    pub fn among(rows: &[Vec<Cell>]) -> Option<Self> {
        let count = |is: fn(Cell) -> bool| rows.iter().filter(|cells| is(cells[0])).count();
        let named = count(|label| matches!(label, Cell::Text(label) if names_one(label)));
        (named * 2 < rows.len()).then(|| Self {
            are_numbered: count(is_numbered) * 10 >= rows.len() * 8,
            has_begun: false,
            usual: "",
        })
    }

    pub fn is_one(&mut self, label: Cell<'a>, is_near_end: impl FnOnce() -> bool) -> bool {
        match label {
            _ if is_numbered(label) => {
                self.has_begun = true;
                false
            }
            Cell::Text(label) if label != self.usual && names_one(label) => true,
            _ => {
                self.usual = if let Cell::Text(label) = label { label } else { self.usual };
                self.are_numbered && self.has_begun && is_near_end()
            }
        }
    }
}
