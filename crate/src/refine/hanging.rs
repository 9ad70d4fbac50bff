//! The last guard: each bead has the plate, the stock or an earlier layer under it.
//!
//! A bead of the same layer is no support. It hangs as far as the one that it was laid beside.

use super::{Findings, OWN_BEADS, Site};
use crate::geometry::cloud::thin;
use crate::geometry::segments::SegmentIndex;
use crate::geometry::{Point2, Point3, Vector2, bounds, curve};
use crate::model::draft::{Draft, spaced};
use crate::model::nozzle::Pose;
use crate::model::report::{Basis, Figure, Warning};
use crate::model::scene::{Item, Shape, Tone};
use crate::model::stock::{Body, Standing};
use crate::{Move, Result, Role, Toolpath};

/// A larger build is probed farther apart.
const MOST_PROBES: f64 = 200_000.0;
/// Up to this many bead widths of a layer may hang, as where it is carried round a corner.
const FORGIVEN: f64 = 2.0;
/// In mm. Nothing is looked for farther from a bead than this.
const FARTHEST: f64 = 1000.0;

pub fn check(toolpath: &Toolpath, draft: &Draft, site: &Site, findings: &mut Findings) -> Result<()> {
    let (process, layers) = (&draft.process, toolpath.layers());
    let pitch = process.width.max(toolpath.length(true) / MOST_PROBES);
    let gap = process.layer_height.max(site.metal.whole().layer_height()).max(0.1);
    let floats = |stock: Standing, pose: &Pose| !stock.bears(pose.point, gap, process.spacing / 2.0);
    // Where the files show nothing, the first layer stands on whatever the user has there for it.
    let first = usize::from(site.metal.is_bare());
    let is_notable = |feet: &[Pose]| feet.len() as f64 * pitch > FORGIVEN * process.width;
    // Nearly every bead lies on the layer before, whose crests are quick to search.
    let mut doubts = site.progress.map("Checking the support", &layers[first..], |&layer| {
        let before = layer.checked_sub(1).map_or(&[][..], |before| toolpath.layer(before));
        let moves = toolpath.layer(layer);
        let probes = spaced(moves, pitch).into_iter().filter(|(index, _)| moves[*index].role != Role::Link);
        let crests = Crests::new(before, process.layer_height - draft.raised, process.spacing);
        let feet = probes.map(|(_, pose)| pose.backed_off(-draft.raised));
        let mut feet: Vec<Pose> = feet.filter(|foot| !crests.bear(foot, gap)).collect();
        if is_notable(&feet) {
            let stock = site.metal.clone().with(Body::beads(before.iter(), process, draft.raised));
            feet.retain(|foot| floats(stock.whole(), foot));
        }
        Ok((layer, feet))
    })?;
    doubts.retain(|(_, feet)| is_notable(feet));
    let Some(&(highest, _)) = doubts.last() else { return Ok(()) };

    let laid_before = |layer: u32| toolpath.motion().partition_point(|step| step.layer < layer);
    let beads = Body::beads(toolpath.motion()[..=laid_before(highest)].iter(), process, draft.raised);
    let stock = site.metal.clone().with_from(beads, OWN_BEADS);
    let under = |layer: u32| stock.at(OWN_BEADS + laid_before(layer) as u32);
    let mut hanging = site.progress.map("Checking the support", &doubts, |(layer, feet)| {
        Ok((*layer, feet.iter().copied().filter(|foot| floats(under(*layer), foot)).collect::<Vec<_>>()))
    })?;
    hanging.retain(|(_, feet)| is_notable(feet));
    let reaches = site.progress.map("Checking the support", &hanging, |(layer, feet)| {
        let reaches = feet.iter().map(|&foot| (under(*layer).room(foot.point, FARTHEST), *layer, foot));
        Ok(reaches.max_by(|one, other| one.0.total_cmp(&other.0)))
    })?;
    let worst = reaches.into_iter().flatten().max_by(|one, other| one.0.total_cmp(&other.0));
    let Some((reach, layer, foot)) = worst else { return Ok(()) };

    let over_plate = site.metal.plate.map_or(FARTHEST, |plate| plate.height(foot.point));
    let length = hanging.iter().map(|(_, feet)| feet.len()).sum::<usize>() as f64 * pitch;
    let message = message!(
        "beads-hang",
        "{length:.0} mm of bead has no metal under it, in {count} of the layers. It hangs up to {reach:.1} mm from the metal that is there, in layer {layer} at x = {x:.1}, y = {y:.1}, z = {z:.1} mm (geometric). Those beads will fall: turn the part, or build a support first.",
        length,
        count = hanging.len(),
        reach = if reach < FARTHEST { reach } else { over_plate },
        layer,
        x = foot.point.x,
        y = foot.point.y,
        z = foot.point.z
    );
    findings.warnings.push(Warning::new(message).in_the_air().in_layer(layer).with_place(foot.point));
    findings.figures.push(Figure::new("hanging", "Bead in the air", length, "mm", Basis::Geometric));
    for (layer, feet) in hanging {
        let places: Vec<Point3> = feet.iter().map(|foot| foot.point).collect();
        let marks = Shape::Markers(thin(&places, 4.0 * process.spacing));
        findings.items.push(Item::new("In the air", marks, Tone::Fault).in_layer(layer));
    }
    Ok(())
}

/// The tops of one layer's beads, indexed as they are seen along the axis in which the layer is thinnest.
struct Crests {
    lines: Vec<[Point3; 2]>,
    thinnest: usize,
    index: SegmentIndex,
    spacing: f64,
}

impl Crests {
    fn new(moves: &[Move], height: f64, spacing: f64) -> Self {
        let crest = |pair: &[Move]| [&pair[0], &pair[1]].map(|step| step.pose().backed_off(height).point);
        let lines: Vec<[Point3; 2]> = moves.windows(2).filter(|pair| pair[1].laser()).map(crest).collect();
        let [low, high] = bounds(lines.iter().flatten().copied()).unwrap_or_default();
        let thinnest = (high - low).imin();
        // A wide ring gets no more cells than a few for each line.
        let area = (seen(high, thinnest) - seen(low, thinnest)).product();
        let cell = (area / (8 * lines.len() + 1) as f64).sqrt().max(2.0 * spacing);
        let index = SegmentIndex::new(lines.iter().map(|line| line.map(|end| seen(end, thinnest))).collect(), cell);
        Self { lines, thinnest, index, spacing }
    }

    /// Whether one is within a spacing of the foot, and within `gap` of its height.
    fn bear(&self, foot: &Pose, gap: f64) -> bool {
        let (middle, reach) = (seen(foot.point, self.thinnest), Vector2::repeat(self.spacing));
        self.index.within(middle - reach, middle + reach).any(|line| {
            let offset = curve::nearest_on_segment(self.lines[line], foot.point) - foot.point;
            offset.norm_squared() <= self.spacing * self.spacing && offset.dot(&foot.axis).abs() <= gap
        })
    }
}

fn seen(point: Point3, along: usize) -> Point2 {
    Point2::new(point[(along + 1) % 3], point[(along + 2) % 3])
}
