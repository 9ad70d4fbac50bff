//! A scan laid on the design, and how far each of its points lies from it.

use super::doubts::{self, another_part};
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::geometry::statistics::{median, quantile, root_mean_square};
use crate::geometry::{Model, Point3, Vector3};
use crate::model::memo::Kept;
use crate::model::report::rounded;
use crate::prepare::align::Pose;
use crate::prepare::register::{Bend, Design, Fitter, Survey, Tie, search};
use crate::prepare::scan::{self, some_of};
use crate::{Error, Result};

/// As a share of the design's size, the farthest from it that a point is measured.
const REACH: f64 = 0.25;
/// What a wrong unit multiplies lengths by.
const SLIPS: [f64; 6] = [25.4, 10.0, 1000.0, 1.0 / 25.4, 0.1, 0.001];
/// A scanned mesh is sampled at no fewer and no more places than these.
const SAMPLES: [f64; 2] = [30_000.0, 600_000.0];

pub struct Placed {
    pub survey: Survey,
    pub design: Kept<Design>,
    /// Takes the scan onto the bent design.
    pub pose: Pose,
    pub bend: Kept<Bend>,
    /// For each point: its height over the design, and the median of that round it. NaN where there is none.
    pub heights: Vec<f64>,
    pub deviations: Vec<f64>,
    /// The design's normal at each point, in the scan's frame. It is zero for one that is not of the part.
    pub normals: Vec<Vector3>,
    pub ties: Vec<Tie>,
}

/// Points spread over a scan. A mesh's faces may be far larger than a pit.
pub fn points(model: &Model, finest: f64) -> Result<Vec<Point3>> {
    let Model::Mesh(mesh) = model else { return Ok(scan::points(model)?.into_owned()) };
    let [coarsest, closest] = SAMPLES.map(|count| (mesh.area() / count).sqrt());
    Ok(mesh.spread(finest.min(coarsest).max(closest)).map(|(point, _)| point).collect())
}

pub fn survey(points: &[Point3], spacing: f64) -> Result<Survey> {
    let survey = Survey::new(points, spacing / 4.0)?;
    if survey.noise > spacing / 4.0 || survey.pitch > 1.5 * spacing {
        return Err(Error::new(message!(
            "repair-scan-coarse",
            "The scan is too coarse for beads {spacing} mm apart: its points lie {pitch:.1} mm apart, with {noise:.2} mm of noise. Check the unit, or scan more finely.",
            spacing,
            pitch = survey.pitch,
            noise = survey.noise.min(survey.pitch)
        ))
        .with_setting("unit"));
    }
    Ok(survey)
}

impl Placed {
    /// Finds the pose, or only improves the one that is `given`.
    pub fn find(
        points: &[Point3],
        design: &Kept<Design>,
        given: Option<Pose>,
        spacing: f64,
        progress: Progress,
    ) -> Result<Self> {
        let attempt = |points: &[Point3], design: &Kept<Design>, given: Option<Pose>| {
            let (survey, straight) = (survey(points, spacing)?, Bend::default());
            doubts::check_size(design, spacing)?;
            let (among, fitter) =
                (survey.within_size(design.size), Fitter { design, survey: &survey, bend: &straight });
            let found = search(fitter, &among, given, given.is_some(), progress)?.ok_or_else(|| another_part(0.0))?;
            let bend = Kept::new(Bend::fit(fitter, &found.pose, &among).unwrap_or_default());
            let placed = Self { ties: found.ties, ..Self::at(survey, &among, design.clone(), found.pose, bend) };
            placed.check(given.is_some()).map(|()| placed)
        };
        attempt(points, design, given).map_err(|error| {
            let some = some_of(points, 100_000);
            let centre = Point3::from([0, 1, 2].map(|axis| median(some.iter().map(|point| point[axis]))));
            let size = 2.0 * quantile(some.iter().map(|point| (point - centre).norm()), 0.9);
            let is_likely = |factor: &f64| !error.is_cancelled() && (0.3..5.0).contains(&(size * factor / design.size));
            // Either may be the one that is not in millimetres.
            let fits = |&factor: &f64| {
                let mut mesh = design.surface.mesh.clone();
                mesh.vertices.iter_mut().for_each(|vertex| *vertex /= factor);
                attempt(&Vec::from_iter(some.iter().map(|point| point * factor)), design, None).is_ok()
                    || attempt(&some, &Kept::new(Design::new(mesh)), None).is_ok()
            };
            SLIPS.into_iter().filter(is_likely).find(fits).map_or(error, wrong_unit)
        })
    }

    /// Another scan of the same part, as bent, and most likely lying as this one does. It does, unless it `aligns`.
    pub fn again(&self, points: &[Point3], aligns: bool, spacing: f64, progress: Progress) -> Result<Self> {
        let survey = survey(points, spacing)?;
        let fitter = Fitter { survey: &survey, ..self.fitter() };
        let found = || search(fitter, &survey.within_size(self.design.size), Some(self.pose), false, progress);
        let pose = if aligns { found()?.ok_or_else(|| another_part(0.0))?.pose } else { self.pose };
        let among = if aligns { survey.within_size(self.design.size) } else { survey.kept.clone() };
        let placed = Self::at(survey, &among, self.design.clone(), pose, self.bend.clone());
        placed.check(true).map(|()| placed)
    }

    /// Only the points `among` are measured.
    pub fn at(survey: Survey, among: &[usize], design: Kept<Design>, pose: Pose, bend: Kept<Bend>) -> Self {
        let (fitter, count) = (Fitter { design: &design, survey: &survey, bend: &bend }, survey.faces.len());
        let (mut heights, mut normals) = (vec![f64::NAN; count], vec![Vector3::zeros(); count]);
        let feet = parallel::map(&Vec::from_iter(among.chunks(2048)), |points| {
            let mut last = None;
            let foot = |&at: &usize| design.surface.next_foot(fitter.place(&pose, at), REACH * design.size, &mut last);
            points
                .iter()
                .map(foot)
                .map(|foot| foot.filter(|foot| foot.beyond <= survey.pitch / 2.0))
                .collect::<Vec<_>>()
        });
        // For each face, how many of its points lie on the design or in it, and how many there are.
        let mut faces = vec![(0u32, 0u32); count];
        for (&at, foot) in among.iter().zip(feet.concat()) {
            heights[at] = foot.map_or(f64::NAN, |foot| foot.height);
            normals[at] = foot.map_or_else(Vector3::zeros, |foot| pose.inverse() * foot.normal);
            let face = &mut faces[survey.faces[at]];
            *face = (face.0 + u32::from(heights[at] < 2.0 * fitter.rough()), face.1 + 1);
        }
        // A face that stands mostly clear of the design is a chuck's or a clamp's.
        for &at in among.iter().filter(|&&at| 5 * faces[survey.faces[at]].0 < faces[survey.faces[at]].1) {
            normals[at] = Vector3::zeros();
        }
        // So are the points where one meets the part, which lie on no face.
        let is_foot = parallel::map(among, |&at| {
            let mut is_near = false;
            if heights[at] > fitter.tolerance() && !survey.is_on_face[at] {
                let is_other = |other: usize| survey.is_on_face[other] && normals[other] == Vector3::zeros();
                survey.cloud.index.within(survey.point(at), 5.0 * survey.pitch, |other, _| is_near |= is_other(other));
            }
            is_near
        });
        among.iter().zip(is_foot).filter(|own| own.1).for_each(|(&at, _)| normals[at] = Vector3::zeros());
        let round = |at: usize| median(survey.cloud.near[at].iter().map(|&other| heights[other as usize]));
        let deviations =
            parallel::map_range(count, |at| if normals[at] == Vector3::zeros() { f64::NAN } else { round(at) });
        Self { survey, design, pose, bend, heights, deviations, normals, ties: Vec::new() }
    }

    pub fn fitter(&self) -> Fitter<'_> {
        Fitter { design: &self.design, survey: &self.survey, bend: &self.bend }
    }

    /// Where a place in the scan lies on the design, and the other way.
    pub fn on_design(&self, point: Point3) -> Point3 {
        self.bend.undo(self.pose * point)
    }

    pub fn in_scan(&self, point: Point3) -> Point3 {
        self.pose.inverse_transform_point(&self.bend.apply(point))
    }

    /// Of a place in the scan, over the design.
    pub fn height(&self, point: Point3) -> f64 {
        let reach = self.design.size;
        self.design.surface.foot(self.on_design(point), reach).map_or(reach, |foot| foot.height)
    }

    fn sound(&self) -> impl Iterator<Item = usize> + '_ {
        let tolerance = self.fitter().tolerance();
        (0..self.heights.len()).filter(move |&at| self.deviations[at].abs() < tolerance)
    }

    /// The scatter of the sound points about the design.
    pub fn residual(&self) -> f64 {
        root_mean_square(self.sound().map(|at| self.heights[at]).filter(|height| height.is_finite()))
    }

    /// The share of the design's area that the scan shows sound.
    pub fn seen(&self) -> f64 {
        let (samples, tolerance) = (self.design.samples(2000), self.fitter().tolerance());
        let is_seen = |(point, _): &&(Point3, usize)| {
            let nearest = self.survey.cloud.index.nearest_within(self.in_scan(*point), 2.0 * self.survey.pitch);
            nearest.is_some_and(|(at, _)| self.deviations[at].abs() < tolerance)
        };
        samples.iter().filter(is_seen).count() as f64 / samples.len().max(1) as f64
    }
}

fn wrong_unit(factor: f64) -> Error {
    let message = message!(
        "repair-wrong-unit",
        "The scan and the design are in different units: the scan fits once its lengths are multiplied by {factor}. Give the unit of each.",
        factor = rounded(factor)
    );
    Error::new(message).with_setting(if factor > 1.0 { "unit" } else { "part_unit" })
}
