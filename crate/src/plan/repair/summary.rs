//! What is told of a repair: figures, the list of defects, warnings, and what a later scan shows.

use serde_json::json;

use super::damage;
use super::defects::{Defect, State};
use super::placing::Placed;
use super::view::Skin;
use crate::base::order::Order;
use crate::geometry::Point3;
use crate::model::outcome::Outcome;
use crate::model::report::{Basis, Figure, Warning, rounded};
use crate::model::scene::{Field, Item, Scale, Shape, Table, Tone};
use crate::{Error, Message};

/// A later scan must show this share of a repair to vouch for it.
const LEAST_SHOWN: f64 = 0.8;

impl State {
    /// In `report.json`, and for the user.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Filled => ("filled", "Filled"),
            Self::Skipped => ("skipped", "Switched off"),
            Self::Steep(_) => ("too_steep", "Too steep or narrow"),
            Self::Shallow => ("too_shallow", "Too shallow or small"),
            Self::Scooped => ("machined_first", "Filled after machining"),
        }
    }
}

fn too_steep(number: usize, place: Point3) -> Message {
    message!(
        "repair-too-steep",
        "Defect {number} is too steep or narrow for the beam at x = {x:.1}, y = {y:.1}, z = {z:.1} mm (geometric), so it is not filled. Machine it out first, and plan on that pocket.",
        number,
        x = place.x,
        y = place.y,
        z = place.z
    )
}

fn too_shallow(number: usize) -> Message {
    message!(
        "repair-too-shallow",
        "Defect {number} is too shallow or small for a bead, so it is not filled. An allowance or thinner layers fill it.",
        number
    )
}

pub fn warnings(defects: &[Defect]) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for (defect, number) in defects.iter().zip(1usize..) {
        warnings.extend(match defect.state {
            State::Steep(place) => {
                let label = message!("plan-on-pocket", "Plan on the pocket");
                Some(Warning::new(too_steep(number, place)).incomplete().with_place(place).with_fix(label, "machine_first", true))
            }
            State::Scooped => {
                let message = message!(
                    "repair-machine-first",
                    "Defect {number} is planned on a pocket. Machine pocket.stl out of the part before the run. A crack may go deeper than a scan shows.",
                    number
                );
                Some(Warning::new(message).with_place(defect.place))
            }
            State::Shallow => Some(Warning::new(too_shallow(number)).incomplete().with_place(defect.place)),
            State::Filled | State::Skipped => None,
        });
        let unseen = message!(
            "repair-unseen",
            "Defect {number} borders on surface that the scan does not show. What may be missing there is not filled. Scan it from another side.",
            number
        );
        warnings.extend(
            defect.unseen.filter(|_| defect.state == State::Filled).map(|place| Warning::new(unseen).with_place(place)),
        );
    }
    warnings
}

/// Why no bead is planned.
pub fn refusal(placed: &Placed, defects: &[Defect], threshold: f64) -> Error {
    let steep = defects
        .iter()
        .zip(1..)
        .find_map(|(own, number)| if let State::Steep(place) = own.state { Some((number, place)) } else { None });
    if let Some((number, place)) = steep {
        Error::new(too_steep(number, place)).with_place(place).with_setting("machine_first")
    } else if defects.is_empty() {
        let message = message!(
            "repair-nothing",
            "There is nothing to repair: no surface that the scan shows lies over {depth:.2} mm under the design (measured).",
            depth = damage::least_depth(placed, threshold)
        );
        let doubts = placed.doubts().into_iter().map(|doubt| doubt.message);
        Error::new(Message::sentences([message].into_iter().chain(doubts))).with_setting("threshold")
    } else if let Some(at) = defects.iter().position(|defect| defect.state != State::Skipped) {
        Error::new(too_shallow(at + 1)).with_setting("allowance").with_place(defects[at].place)
    } else {
        Error::new(message!("repair-all-off", "Every defect is switched off, so there is nothing to repair."))
            .with_setting("skip")
    }
}

fn coordinates(point: Point3) -> [f64; 3] {
    point.coords.map(rounded).into()
}

fn cells(point: Point3) -> Message {
    Message::verbatim(format!("{:.1}, {:.1}, {:.1}", point.x, point.y, point.z))
}

/// With `is_aligned`, also how the design was laid on the scan.
pub fn add(outcome: &mut Outcome, placed: &Placed, defects: &[Defect], is_aligned: bool) {
    let measured = |key, label, value, unit| Figure::new(key, label, value, unit, Basis::Measured);
    outcome.figures.extend([
        measured("defects", "Defects", defects.len() as f64, ""),
        measured("missing_volume", "Missing volume", defects.iter().map(|defect| defect.volume).sum(), "mm³"),
        measured(
            "deepest_defect",
            "Deepest defect",
            defects.iter().map(|defect| defect.depth).fold(0.0, f64::max),
            "mm",
        ),
        measured("scan_noise", "Scan noise", placed.survey.noise, "mm"),
        measured("fit_residual", "Misfit of undamaged metal, RMS", placed.residual(), "mm"),
    ]);
    if is_aligned {
        let moved = |point: &Point3| (placed.on_design(*point) - placed.pose * point).norm();
        let bend = defects.iter().flat_map(|defect| &defect.points).map(moved).fold(0.0, f64::max);
        outcome.figures.extend([
            measured("seen_sound", "Surface scanned and undamaged", 100.0 * placed.seen(), "%"),
            measured("design_moved", "Distortion allowed for", bend, "mm"),
        ]);
        let matrix = placed.pose.inverse().to_homogeneous();
        let row = |row: usize| [0, 1, 2, 3].map(|column| (matrix[(row, column)] * 1e8).round() / 1e8 + 0.0);
        outcome.details.insert("part_to_scan".into(), json!([0, 1, 2, 3].map(row)));
    }
    let numbered = || defects.iter().zip(1usize..);
    let record = |(own, number): (&Defect, usize)| {
        let (volume, depth, state) = (rounded(own.volume), rounded(own.depth), own.state.names().0);
        json!({ "number": number, "volume": volume, "depth": depth, "at": coordinates(own.place), "state": state })
    };
    outcome.details.insert("defects".into(), numbered().map(record).collect());
    let row = |(own, number): (&Defect, usize)| {
        let [number, volume, depth] =
            [number.to_string(), format!("{:.0}", own.volume), format!("{:.2}", own.depth)].map(Message::verbatim);
        vec![number, volume, depth, cells(own.place), Message::label(own.state.names().1)]
    };
    let columns = vec!["Defect", "Volume, mm³", "Depth, mm", "Place, mm", "Plan"];
    outcome.scene.tables.push(Table { title: "Defects (measured)", columns, rows: numbered().map(row).collect() });
}

/// What a scan of the repaired part shows to be still under size. Places are in the first scan's frame.
pub fn verify(
    outcome: &mut Outcome,
    [first, after]: [&Placed; 2],
    skin: &Skin,
    scale: &Scale,
    threshold: f64,
) -> Vec<Warning> {
    let (to_first, depth) = (first.pose.inverse() * after.pose, damage::least_depth(after, threshold));
    let groups = damage::groups(after, depth, &vec![true; after.heights.len()], 2.0 * outcome.process.spacing);
    let deepest = |group: &Vec<usize>| {
        let at =
            group.iter().copied().min_by(|&one, &other| after.deviations[one].total_cmp(&after.deviations[other]))?;
        Some((
            -after.deviations[at],
            group.len() as f64 * after.survey.pitch.powi(2),
            to_first * after.survey.point(at),
        ))
    };
    let mut low: Vec<(f64, f64, Point3)> = groups.iter().filter_map(deepest).collect();
    low.order_by(|one, other| other.0.total_cmp(&one.0));
    let area: f64 = low.iter().map(|own| own.1).sum::<f64>() + 0.0;
    outcome.figures.push(Figure::new("still_under_size", "Area still under size", area, "mm²", Basis::Measured));
    let record = |&(depth, area, at): &(f64, f64, Point3)| json!({ "depth": rounded(depth), "area": rounded(area), "at": coordinates(at) });
    outcome.details.insert("under_size".into(), low.iter().map(record).collect());
    let row = |&(depth, area, at): &(f64, f64, Point3)| {
        vec![Message::verbatim(format!("{depth:.2}")), Message::verbatim(format!("{area:.0}")), cells(at)]
    };
    let columns = vec!["Depth, mm", "Area, mm²", "Place, mm"];
    let table = Table { title: "Still under size (measured)", columns, rows: low.iter().map(row).collect() };
    outcome.scene.tables.extend((!low.is_empty()).then_some(table));

    let values = skin.deviations(first, after);
    let repaired: Vec<usize> = (0..values.len()).filter(|&vertex| skin.over[vertex].is_some()).collect();
    let unseen: Vec<usize> = repaired.iter().copied().filter(|&vertex| values[vertex].is_nan()).collect();
    let mut warnings = Vec::from_iter(low.first().map(|&(depth, _, place)| {
        let message = message!(
            "repair-under-size",
            "After the repair, {area:.0} mm² is still under size, by up to {depth:.2} mm (measured).",
            area = area.ceil(),
            depth
        );
        Warning::new(message).with_place(place)
    }));
    if unseen.len() as f64 > (1.0 - LEAST_SHOWN) * repaired.len() as f64 {
        let message = message!(
            "repair-after-unseen",
            "The later scan does not show {percent:.0}% of the repaired surface, so it cannot vouch for that.",
            percent = 100.0 * unseen.len() as f64 / repaired.len() as f64
        );
        warnings.push(Warning::new(message).with_place(skin.mesh.vertices[unseen[unseen.len() / 2]]));
    }
    // It takes the place of the first map, which it would hide.
    outcome.scene.items.iter_mut().for_each(|item| item.visible &= item.field.is_none());
    let map = Item::new("Deviation after", Shape::Mesh(skin.mesh.clone()), Tone::Substrate);
    outcome.scene.items.push(map.with_field(Field { scale: scale.clone(), values }));
    warnings
}
