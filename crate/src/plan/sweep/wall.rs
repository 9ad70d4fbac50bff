//! Turns a duct into a checked stack of layers, as thick as the wall is to be.

use super::check::{self, Survey};
use super::course::{Course, Duct};
use super::sampling::shares;
use super::settings::Aim;
use super::stack::Stack;
use super::{level, spacing};
use crate::base::progress::Progress;
use crate::geometry::curve;
use crate::geometry::statistics::median;
use crate::model::memo::Kept;
use crate::model::process::Process;
use crate::plan::size::Size;
use crate::{Error, Result};

/// Past this many points in all courses, the plan would not fit in a browser's memory.
const MOST_POINTS: f64 = 6e6;

/// A duct, and how it is to be built.
#[derive(Clone, PartialEq)]
pub struct Build {
    pub duct: Kept<Box<dyn Duct>>,
    pub aim: Aim,
    pub wall_thickness: Option<f64>,
    pub width: f64,
}

/// A duct with the thickness that it is built to.
pub struct Wall {
    build: Build,
    /// The usual thickness, if one was drawn or given.
    pub thickness: Option<f64>,
    /// The breadth that a bead fills at nominal speed, midway between the least and the most asked of it.
    pub spacing: f64,
    /// Whether any part of it takes several beads.
    thick: bool,
    points_per_course: f64,
    /// Of the centreline, and of all the beads of a usual layer.
    length: f64,
    layer_length: f64,
}

impl Wall {
    pub fn new(build: Build, progress: Progress) -> Result<Self> {
        let (width, probes) = (build.width, build.duct.courses(&shares(16).collect::<Vec<_>>(), progress)?);
        let sizes: Vec<[f64; 2]> = match build.wall_thickness {
            Some(thickness) => vec![[thickness; 2]],
            None => probes.iter().filter(|course| !course.spans.is_empty()).map(Course::thicknesses).collect(),
        };
        let breadth = |&size: &[f64; 2]| match level::bead_count(size, width) {
            // A lone bead spreads its metal over its own width.
            1 => width,
            beads => size[0] / f64::from(beads),
        };
        let extremes = [f64::min, f64::max].map(|pick| sizes.iter().map(breadth).reduce(pick).unwrap_or(width));
        let beads = median(sizes.iter().map(|&size| level::bead_count(size, width).into())).max(1.0);
        Ok(Self {
            build,
            length: curve::length(&probes.iter().map(|course| course.frame.plane.point).collect::<Vec<_>>()),
            layer_length: beads * median(probes.iter().map(|course| course.middle.length())),
            thickness: (!sizes.is_empty()).then(|| median(sizes.iter().map(|size| size[0]))),
            spacing: (extremes[0] * extremes[1]).sqrt(),
            thick: sizes.iter().any(|&size| level::bead_count(size, width) > 1),
            points_per_course: probes.iter().map(|course| course.middle.points().len() as f64 + 100.0).sum::<f64>()
                / probes.len() as f64,
        })
    }

    pub fn size(&self, process: &Process) -> Size {
        let layers = (self.length / process.layer_height).ceil();
        Size { layers, length: layers * self.layer_length, setting: "width" }
    }

    pub fn stack(&self, process: &Process, progress: Progress) -> Result<(Stack, Vec<Survey>)> {
        let even = spacing::even(&**self.build.duct, process.layer_height)?;
        if even.len() as f64 * self.points_per_course > MOST_POINTS {
            return Err(Error::new(message!(
"duct-too-many-points",
"{count} layers of about {points:.0} points each are more than can be planned at once. Raise the layer height, or split the duct.",
count = even.len(),
points = self.points_per_course
))
            .with_setting("layer_height"));
        }
        let (stack, surveys) = self.cut(&even, process, progress)?;
        let allowed = process.share_limits().map(|share| process.layer_height * share);
        let heights: Vec<[f64; 2]> = surveys.iter().map(|survey| survey.heights).collect();
        match spacing::fitted(&even, &heights, allowed) {
            Some(fitted) => {
                drop(stack);
                self.cut(&fitted, process, progress)
            }
            None => Ok((stack, surveys)),
        }
    }

    fn cut(&self, shares: &[f64], process: &Process, progress: Progress) -> Result<(Stack, Vec<Survey>)> {
        let mut courses = self.build.duct.courses(shares, progress)?;
        match self.build.wall_thickness {
            _ if !self.thick => courses.iter_mut().for_each(|course| course.spans = Vec::new()),
            Some(thickness) => {
                courses = progress.map("Thickening the wall", &courses, |course| course.thickened(thickness))?;
            }
            None => {}
        }
        let stack = Stack::new(courses, self.build.aim, process.width, progress)?;
        let surveys = check::survey(&stack, process, progress)?;
        Ok((stack, surveys))
    }
}
