//! Where a program stops for the operator, and what it tells them.

use std::collections::BTreeMap;

use super::header;
use crate::machine::{Point, Work};
use crate::{Error, Result};

/// The most lines that a pause takes beside its text: five to end the supply, three to stop, and four to start it.
pub const FRAME_LINES: usize = 12;

/// Harmless lines, by the index of the point at which the machine stands.
pub type Pauses = BTreeMap<usize, Vec<String>>;

/// Each point at which the machine stops between two operations, and what the operator must change there.
pub fn of_work(points: &[Point], work: &Work) -> Vec<(usize, Vec<String>)> {
    let stops = points.iter().enumerate().filter(|(_, point)| point.pauses);
    stops
        .map(|(index, point)| {
            (index, work.stretch_of(point.step + 1).changes.iter().map(ToString::to_string).collect())
        })
        .collect()
}

/// Takes each pause's point, and sentences that say what to change, the headline first.
///
/// A pause turns the beam off, and only a start turns it on again. So the moves to and from its point must be dark.
pub fn checked(points: &[Point], asked: &[(usize, Vec<String>)], columns: usize) -> Result<Pauses> {
    let mut pauses = Pauses::new();
    for (index, sentences) in asked {
        let is_dark = || points[*index..].iter().take(2).all(|point| point.power.is_none());
        if !((1..points.len()).contains(index) && is_dark()) {
            return Err(Error::new(message!(
                "pause-with-laser-on",
                "A program can pause only between two moves that have the laser off."
            )));
        }
        pauses.entry(*index).or_default().extend(header::notice(sentences, columns));
    }
    Ok(pauses)
}
