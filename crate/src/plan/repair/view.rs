//! The scanned part as the nozzle's obstacle, and as a map of its deviation.

use super::defects::{Defect, State};
use super::placing::Placed;
use crate::Result;
use crate::base::parallel;
use crate::geometry::cloud::Neighbours;
use crate::geometry::{Mesh, Point3};
use crate::model::scene::{Field, Item, Palette, Scale, Shape, Tone};
use crate::model::stock::{Body, Kind, Stock};
use crate::plan::clad;
use crate::prepare::scan::some_of;

/// The design is shown with about so many vertices, or one to a spacing if that is fewer.
const VERTICES: f64 = 40_000.0;
const MOST_SHOWN: usize = 200_000;

/// The design as it is bent, in the scan's frame, with short edges.
pub struct Skin {
    pub mesh: Mesh,
    edge: f64,
    /// For each vertex, the defect that it lies over.
    pub over: Vec<Option<usize>>,
}

impl Skin {
    pub fn new(placed: &Placed, defects: &[Defect], spacing: f64) -> Result<Self> {
        let edge = spacing.max(2.0 * (placed.design.area / VERTICES).sqrt());
        let mut mesh = clad::refined(&placed.design.surface.mesh, edge)?;
        mesh.vertices = parallel::map(&mesh.vertices, |&vertex| placed.in_scan(vertex));
        let missing = defects
            .iter()
            .enumerate()
            .flat_map(|(number, defect)| defect.points.iter().map(move |&point| (number, point)));
        let (numbers, points): (Vec<usize>, Vec<Point3>) = missing.unzip();
        let (index, reach) = (Neighbours::new(&points), (0.6 * spacing).max(1.5 * placed.survey.pitch));
        let over = parallel::map(&mesh.vertices, |&vertex| Some(numbers[index.nearest_within(vertex, reach)?.0]));
        Ok(Self { mesh, edge, over })
    }

    /// Without what lies over the defects.
    fn sound(&self) -> Mesh {
        let is_sound = |corners: &[u32; 3]| corners.iter().all(|&vertex| self.over[vertex as usize].is_none());
        Mesh {
            vertices: self.mesh.vertices.clone(),
            triangles: self.mesh.triangles.iter().copied().filter(is_sound).collect(),
        }
    }

    /// All that the scan shows, and the design where it shows nothing.
    pub fn stock(&self, placed: &Placed, defects: &[Defect]) -> Stock {
        let scooped = || defects.iter().filter(|defect| defect.state == State::Scooped);
        let floors: Vec<Point3> = scooped().flat_map(|defect| defect.floor.clone()).collect();
        let mut points = remaining(placed, defects).into_iter().map(|at| placed.survey.point(at)).collect::<Vec<_>>();
        points.extend(floors);
        let sound = Mesh::from_triangles(self.sound().faces());
        Stock::default().with(Body::surface(sound)).with(Body::scan(Kind::Fixture, points, placed.survey.pitch))
    }

    /// At each vertex, by this scan or a later one of the same part. NaN where it shows nothing.
    pub fn deviations(&self, first: &Placed, scan: &Placed) -> Vec<f32> {
        let own: Vec<usize> = (0..scan.deviations.len()).filter(|&at| scan.deviations[at].is_finite()).collect();
        let to_first = first.pose.inverse() * scan.pose;
        let feet: Vec<Point3> =
            own.iter().map(|&at| to_first * (scan.survey.point(at) - scan.normals[at] * scan.heights[at])).collect();
        let (index, reach) = (Neighbours::new(&feet), (2.5 * scan.survey.pitch).max(self.edge / 2.0));
        let deviation = |&vertex: &Point3| {
            index.nearest_within(vertex, reach).map_or(f64::NAN, |(at, _)| scan.deviations[own[at]]) as f32
        };
        parallel::map(&self.mesh.vertices, deviation)
    }

    pub fn items(&self, placed: &Placed, defects: &[Defect], scale: &Scale) -> Vec<Item> {
        let field = |values: Vec<f32>| Field { scale: scale.clone(), values };
        let floor: Vec<Point3> = defects.iter().flat_map(|defect| defect.floor.clone()).collect();
        let mut depths = parallel::map(&floor, |&point| placed.height(point) as f32);
        let (mut points, mut others, band) = (floor, Vec::new(), 2.0 * placed.fitter().tolerance());
        let cut = self.mesh.vertices.iter().zip(&self.over).filter_map(|(&vertex, over)| over.map(|_| vertex));
        let cut = Neighbours::new(&Vec::from_iter(cut));
        for at in remaining(placed, defects) {
            let (point, deviation) = (placed.survey.point(at), placed.deviations[at]);
            // The mesh is cut back a little from each defect, and the scan's own points fill that gap.
            if deviation > band || deviation > -band && cut.nearest_within(point, self.edge).is_some() {
                points.push(point);
                depths.push(deviation as f32);
            }
            others.extend(deviation.is_nan().then_some(point));
        }
        let all: Vec<Point3> = placed.survey.kept.iter().map(|&at| placed.survey.point(at)).collect();
        let mut items = vec![
            Item::new("Deviation before", Shape::Mesh(self.sound()), Tone::Substrate)
                .with_field(field(self.deviations(placed, placed))),
            Item::new("Deviation before", Shape::Points(points), Tone::Substrate).with_field(field(depths)),
            Item::new("Design", Shape::Mesh(self.mesh.clone()), Tone::Ghost).hidden(),
            Item::new("Scanned points", Shape::Points(some_of(&all, MOST_SHOWN)), Tone::Accent).hidden(),
        ];
        let others = some_of(&others, MOST_SHOWN / 10);
        items.extend((!others.is_empty()).then(|| Item::new("Rest of the scan", Shape::Points(others), Tone::Muted)));
        let pockets = defects.iter().filter_map(|defect| defect.pocket.as_ref());
        items.extend(pockets.map(|(_, solid)| Item::new("Pocket to machine", Shape::Mesh(solid.clone()), Tone::Ghost)));
        items
    }
}

/// The scan's points that no pocket cuts away.
fn remaining(placed: &Placed, defects: &[Defect]) -> Vec<usize> {
    let mut kept = placed.survey.kept.clone();
    for defect in defects.iter().filter(|defect| defect.state == State::Scooped) {
        let (near, Some((pocket, _))) = (Neighbours::new(&defect.points), &defect.pocket) else { continue };
        let is_cut =
            |point: Point3| near.nearest_within(point, 2.0).is_some() && pocket.distance(placed, point).0 < 0.0;
        kept.retain(|&at| !is_cut(placed.survey.point(at)));
    }
    kept
}

/// Its ends are round numbers, and the deepest defect reaches about to one.
pub fn scale(defects: &[Defect]) -> Scale {
    let deepest = defects.iter().map(|defect| defect.depth).fold(0.0, f64::max);
    let high = [0.5, 1.0].into_iter().find(|&high| deepest <= high).unwrap_or(2.0);
    Scale { title: "Deviation from the design (measured)", unit: "mm", palette: Palette::Diverging, low: -high, high }
}
