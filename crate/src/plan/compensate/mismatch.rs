//! Explains a scan that does not fit its part: both outlines to look at, and the pitch with which it would fit.
//!
//! A pitch stretches the deposit along the matrix's two axes, and the pose only turns it. The determinant and the trace
//! of its second moments of area, which no turn changes, must equal the part's. That gives two pitches at most, and
//! each is offered only if the scan then passes every check.

use nalgebra::{Isometry2, Matrix2};

use super::align::Aligner;
use super::part::Part;
use super::settings::{Align, CleanSettings};
use super::survey::Survey;
use crate::base::error::{Fix, Outlines};
use crate::base::order::Order;
use crate::geometry::cloud::Plane;
use crate::geometry::statistics::{median, significant};
use crate::geometry::{Grid, Point2, Point3, Region, Vector2, Vector3, bounds, cells, planar, region};
use crate::prepare::align::{self, Outline, Unseen, edges_at, turn_of};
use crate::prepare::plate;
use crate::prepare::scan::{Relief, some_of};
use crate::{Error, Message};

/// By id, the refusals that a wrong pitch or another part brings about.
const MISMATCHES: &[&str] = &[
    "no-outline-fits",
    "edges-parallel",
    "scan-smaller-than-spacing",
    "scan-mismatch-size",
    "scan-mismatch-origin",
    "scan-mismatch-too-high",
    "scan-mismatch-cover",
    "scan-mismatch-height",
    "scan-mismatch-area",
];
/// A picture some 300 pixels wide shows no more points of an outline.
const MOST_DOTS: usize = 1200;
/// The cells across the part on which its moments are summed.
const CELLS_ACROSS: f64 = 300.0;
/// A round pitch within this share of the estimate is taken for the true one. A deposit is about so much wider than drawn.
const SNAP: f64 = 0.025;
/// A raised patch under this share of the largest is a spike or a spatter.
const LEAST_PATCH: f64 = 0.02;

/// A height matrix, and the pitch that the user gave it.
pub type Matrix<'a> = (&'a Grid, [f64; 2]);

/// The refusal with what can be shown and offered, if it is of a mismatch.
pub fn explained(error: Error, aligner: &Aligner, points: &[Point3], matrix: Option<Matrix>) -> Error {
    if !error.message().holds_any(MISMATCHES) {
        return error;
    }
    let pitches = matrix.map_or_else(Vec::new, |matrix| fitting_pitches(aligner, matrix));
    let error = error.with_outlines(outlines(aligner, points));
    let Some(&[x, y]) = pitches.first() else { return error };
    let likely = message!(
        "pitch-likely",
        "If it is this part, the pitch is the likely cause: the scan fits with about {x} × {y} mm. Check that against the sensor's own.",
        x,
        y
    );
    let turned = pitches
        .get(1)
        .map(|&[x, y]| message!("pitch-other", "Lying another way round, it fits with {x} × {y} mm too.", x, y));
    let fix = |&[x, y]: &[f64; 2]| Fix {
        label: message!("use-pitch", "Use a pitch of {x} × {y} mm", x, y),
        setting: "pitch",
        value: vec![x, y].into(),
    };
    let advice = Message::sentences([likely].into_iter().chain(turned));
    error.followed_by(advice).with_setting("pitch").with_fixes(pitches.iter().map(fix).collect())
}

/// The plate, and the height of the deposit on it. With no plate in sight, a plane under the whole scan.
fn ground(aligner: &Aligner, points: &[Point3]) -> (Plane, f64, Unseen) {
    let level = plate::planes(points, plate::ROUGHLY).filter(|plane| plane.normal.z > 0.9).take(4);
    let mut standing = level.flat_map(|plane| {
        plate::deposit_heights(points, &plane, 2.0 * plate::ROUGHLY).into_iter().map(move |height| (plane, height))
    });
    let found = match aligner.at_height {
        Some(given) => standing.min_by(|one, other| (one.1 - given).abs().total_cmp(&(other.1 - given).abs())),
        None => standing.next(),
    };
    let Some((plane, height)) = found else {
        let height = aligner.at_height.unwrap_or(aligner.part.top());
        let top = median(some_of(points, 20_000).iter().map(|point| point.z));
        let plane = Plane { point: Point3::new(0.0, 0.0, top - height), normal: Vector3::z() };
        return (plane, height, Unseen::Edge);
    };
    (plane, height, Unseen::FieldEnd { shadow: 3.0 + height })
}

/// All that the part covers where a deposit of this height has its outline.
fn section(aligner: &Aligner, height: f64) -> Option<Vec<Region>> {
    let height = aligner.at_height.unwrap_or(height);
    aligner.part.shadow(Part::outline_level(height), height).ok()
}

/// In the part's frame. The scan lies as it was given, or else as it fits best, or else on the part's middle.
fn outlines(aligner: &Aligner, points: &[Point3]) -> Option<Outlines> {
    let upright = if aligner.mode == Align::None { align::Pose::identity() } else { plate::upright(points) };
    let points = align::moved(points, &upright);
    let body = Relief::body(&points);
    let finest = (aligner.beads.spacing / 8.0).min((body[1] - body[0]).max() / CELLS_ACROSS);
    let relief = (finest > 0.0).then(|| Relief::new(&points, body, finest))?;
    let (plane, height, unseen) = ground(aligner, &Vec::from_iter(relief.known().map(|index| relief.point(index))));
    let edges = edges_at(&relief, &align::levelling(&plane), Part::outline_level(height), unseen);
    let section = section(aligner, height)?;
    let [low, high] = bounds(region::all_rings(&section).flatten().copied())?;
    let [from, to] = bounds(edges.iter().map(|edge| edge.point))?;
    let centred = nalgebra::center(&low, &high) - nalgebra::center(&from, &to);
    let fitted = || Some(Outline::new(&section, relief.cell())?.search(&edges).first()?.pose);
    let pose = match aligner.mode {
        Align::None => Isometry2::identity(),
        _ => fitted().unwrap_or(Isometry2::new(centred, 0.0)),
    };
    let drawn = region::simplified(&section, (high - low).max() / CELLS_ACROSS / 2.0);
    let ring = |ring: &Vec<Point2>| ring.iter().map(|&point| point.into()).collect();
    Some(Outlines {
        part: region::all_rings(&drawn).map(ring).collect(),
        scan: some_of(&edges, MOST_DOTS).iter().map(|edge| (pose * edge.point).into()).collect(),
    })
}

/// The one that needs the least turn first.
fn fitting_pitches(aligner: &Aligner, (grid, given): Matrix) -> Vec<[f64; 2]> {
    let sizes = given.map(f64::abs);
    let mut tried = vec![sizes];
    let mut fitting: Vec<(f64, [f64; 2])> = Vec::new();
    let swapped = Vector2::new(sizes[1], sizes[0]);
    for estimate in [swapped].into_iter().chain(estimates(aligner, grid).into_iter().flatten()) {
        let pitch = [estimate.x, estimate.y].map(|step| snapped(step, sizes));
        let is_near = |other: &[f64; 2]| (0..2).all(|axis| (other[axis] / pitch[axis] - 1.0).abs() < SNAP);
        if !tried.iter().any(is_near) {
            tried.push(pitch);
            fitting.extend(turn_to_fit(aligner, grid, pitch).map(|turn| (turn, pitch)));
        }
    }
    // Half a turn is no sign against a pitch: a symmetric outline may be given either.
    let off = |turn: f64| 90.0 - (aligner.off_expected(turn) - 90.0).abs();
    fitting.order_by(|one, other| off(one.0).total_cmp(&off(other.0)));
    // A scan that is not to be moved must fit as it lies.
    fitting.retain(|&(turn, _)| aligner.mode != Align::None || off(turn) < 45.0);
    fitting.iter().take(2).map(|(_, pitch)| [0, 1].map(|axis| pitch[axis].copysign(given[axis]))).collect()
}

fn with_pitch(grid: &Grid, pitch: Vector2) -> Grid {
    Grid { origin: Point2::origin(), pitch, ..grid.clone() }
}

/// In degrees, if the scan passes every check with this pitch.
fn turn_to_fit(aligner: &Aligner, grid: &Grid, pitch: [f64; 2]) -> Option<f64> {
    let points = Vec::from_iter(with_pitch(grid, pitch.into()).points());
    let aligner = Aligner { mode: Align::Auto, pairs: None, ..*aligner };
    let alignment = aligner.align(&points).ok()?;
    let (turn, margin) = (turn_of(&alignment.pose), 2.0 * aligner.beads.width);
    Survey::new(&points, &aligner, alignment, &CleanSettings::default(), margin, &mut Vec::new()).ok().map(|_| turn)
}

/// The pitches at which the deposit has the part's moments.
fn estimates(aligner: &Aligner, grid: &Grid) -> Option<Vec<Vector2>> {
    // The given pitch may be a thousand times off, and planes are found only at about their true slopes.
    let [low, high] = aligner.part.solid.bounds();
    let cell = 1.5 * (high - low).xy().max() / grid.columns.max(grid.rows) as f64;
    let grid = with_pitch(grid, Vector2::repeat(cell));
    let (plane, height, _) = ground(aligner, &Vec::from_iter(grid.points()));
    let above = |index: usize| plane.height(planar::at_height(grid.position(index), grid.values[index]));
    let raised = cells::mask(&grid, |index| above(index) > height / 2.0);
    let section = section(aligner, height)?;
    let corners = bounds(region::all_rings(&section).flatten().copied())?;
    let lattice = cells::covering(corners, (corners[1] - corners[0]).max() / CELLS_ACROSS, 0.0);
    let pairs = moments(&grid, &raised)?.into_iter().zip(moments(&lattice, &cells::inside(&lattice, &section))?);
    Some(pairs.flat_map(|(scanned, wanted)| stretches(scanned, wanted)).map(|stretch| stretch * cell).collect())
}

/// The second moments of a mask about its centre: of all its patches, and of the largest alone, which leaves out clamps.
fn moments(grid: &Grid, mask: &[bool]) -> Option<[Matrix2<f64>; 2]> {
    let mut patches = cells::patches(grid, mask);
    let least = LEAST_PATCH * patches.first()?.len() as f64;
    patches.retain(|patch| patch.len() as f64 >= least);
    Some([&patches.concat(), &patches[0]].map(|cells| {
        let (places, count) = (cells.iter().map(|&index| grid.position(index).coords), cells.len() as f64);
        let centre = places.clone().sum::<Vector2>() / count;
        places.map(|place| (place - centre) * (place - centre).transpose()).sum::<Matrix2<f64>>() / count
    }))
}

/// The stretches along x and y that give the scanned moments the determinant and the trace of the wanted ones.
fn stretches(scanned: Matrix2<f64>, wanted: Matrix2<f64>) -> Vec<Vector2> {
    let areas = wanted.determinant() / scanned.determinant();
    // The stretched moments along x and y have this mean and this product.
    let (mean, product) = (wanted.trace() / 2.0, areas * scanned.m11 * scanned.m22);
    let apart = (mean * mean - product).max(0.0).sqrt();
    let stretch = |apart: f64| Vector2::new((mean + apart) / scanned.m11, (mean - apart) / scanned.m22).map(f64::sqrt);
    [stretch(apart), stretch(-apart)].into_iter().filter(|both| both.iter().all(|own| own.is_normal())).collect()
}

/// One of the given steps or a round number, if that is near enough.
fn snapped(step: f64, given: [f64; 2]) -> f64 {
    let round = [significant(step, 1), significant(significant(2.0 * step, 1) / 2.0, 2), significant(step, 3)];
    given.into_iter().chain(round).find(|other| (other / step - 1.0).abs() < SNAP).unwrap_or(step)
}
