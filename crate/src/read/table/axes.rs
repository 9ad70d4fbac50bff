//! Tells positions along a matrix's top and down its side from the heights.

use crate::Message;
use crate::read::Reading;
use crate::read::heights::{Matrix, Spacing};

/// What a matrix's first row or column holds.
enum Edge {
    Heights,
    Positions(Spacing),
    /// Positions or times, but not evenly spaced.
    Uneven,
    Doubtful,
}

/// Judges a line of the matrix by the two beside it. Positions run one way, and do not continue the heights.
fn edge([first, second, third]: [Vec<f64>; 3]) -> Edge {
    let runs_one_way = first.is_sorted_by(|a, b| a < b) || first.is_sorted_by(|a, b| a > b);
    let typical_gap = |one: &[f64], other: &[f64]| {
        let mut gaps: Vec<f64> =
            one.iter().zip(other).map(|(a, b)| (a - b).abs()).filter(|gap| gap.is_finite()).collect();
        gaps.sort_by(f64::total_cmp);
        gaps.get(gaps.len() * 3 / 4).copied()
    };
    let is_apart =
        typical_gap(&first, &second).zip(typical_gap(&second, &third)).is_none_or(|(own, next)| own > 3.0 * next);
    let rise = |line: &[f64]| line[line.len() - 1] - line[0];
    let is_alike = (0.5..2.0).contains(&(rise(&second) / rise(&first)));
    match Spacing::of(&first) {
        _ if !runs_one_way => Edge::Heights,
        Some(spacing) if spacing.is_numbering() && Spacing::of(&second).is_none() => Edge::Positions(spacing),
        Some(spacing) if !is_alike && (is_apart || first.len() >= 8 && Spacing::of(&second).is_none()) => {
            Edge::Positions(spacing)
        }
        Some(_) if is_apart => Edge::Doubtful,
        None if is_apart && first.len() >= 8 => {
            if is_alike {
                Edge::Doubtful
            } else {
                Edge::Uneven
            }
        }
        _ => Edge::Heights,
    }
}

/// Takes off a first row and a first column that hold positions, and gives those.
pub fn strip(matrix: &mut Matrix, reading: &mut Reading) -> [Option<Spacing>; 2] {
    let (columns, rows) = (matrix.columns, matrix.values.len() / matrix.columns);
    if columns < 4 || rows < 4 {
        return [None; 2];
    }
    // Both without the corner, which may belong to either or to neither.
    let row = |row: usize| matrix.values[row * columns + 1..(row + 1) * columns].to_vec();
    let column = |column: usize| matrix.values[columns + column..].iter().step_by(columns).copied().collect();
    let edges = [edge([0, 1, 2].map(row)), edge([0, 1, 2].map(column))];
    let [top, side] = [0, 1].map(|axis| matches!(edges[axis], Edge::Positions(_) | Edge::Uneven));
    if top {
        matrix.values.drain(..columns);
        reading.fact("First row", Message::label("column positions or numbers, not heights"));
    }
    if side {
        matrix.take_first_column();
        reading.fact("First column", Message::label("row positions or numbers, not heights"));
    }
    [0, 1].map(|axis| {
        let line = Message::label(["first row", "first column"][axis]);
        match edges[axis] {
            Edge::Positions(spacing) if top && side => return Some(spacing),
            Edge::Positions(spacing) => return Some(Spacing { start: spacing.start - spacing.step, ..spacing }),
            Edge::Uneven => reading.warn(message!(
                "edge-uneven",
                "The {line} holds positions or times that are not evenly spaced. It was left out, and the heights are spaced by the pitch.",
                line
            )),
            Edge::Doubtful => reading.warn(message!(
                "edge-doubtful",
                "The {line} was read as heights, but it stands apart from the next. If it holds positions, take it out.",
                line
            )),
            Edge::Heights => {}
        }
        None
    })
}
