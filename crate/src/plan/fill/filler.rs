//! Fills one section with beads, in any pattern.

use super::bead::Bead;
use super::settings::{ContourOrder, FillSettings, Pattern};
use super::stagger::Stagger;
use super::subarea::Steering;
use super::walls::Limits;
use super::{level::Leveller, patterns, runnable::runnable, untangle::untangle};
use crate::Result;
use crate::geometry::{Grid, Point2, Region, Vector2, nearby, planar, region};
use crate::model::process::Process;

/// Detail in the outline finer than this many spacings is dropped.
const OUTLINE_TOLERANCE: f64 = 0.006;
/// Identical layers take turns among this many placings of their beads and splices.
const VARIANTS: u32 = 4;
/// A move is long enough to be run this much faster than nominal.
const SPEED_TO_SPARE: f64 = 1.25;

#[derive(Debug, Clone, Copy)]
pub struct Filler<'a> {
    pub settings: &'a FillSettings,
    /// Its spacing and speed limits count.
    pub process: &'a Process,
    /// Direction of the scan lines, in degrees from +X.
    pub angle: f64,
    /// Layers that differ in this have their beads, splices and ends in different places.
    pub variant: u32,
    /// The thickness to level toward, in nominal layers. It is 1 where missing.
    pub target: Option<&'a Grid>,
}

/// All that filling reads of the settings and the process. Other changes leave a filling as it is.
#[derive(Debug, Clone, Copy)]
pub struct Style {
    pub pattern: Pattern,
    pub level: bool,
    pub contours: usize,
    pub contour_order: ContourOrder,
    pub spacing: f64,
    pub limits: Limits,
    /// The shortest move, in spacings. None leaves the beads as their pattern drew them.
    pub shortest: Option<f64>,
    pub angle: f64,
    pub variant: u32,
}

/// A bead, and when it may be laid.
#[derive(Debug, Clone)]
pub struct Run {
    pub bead: Bead,
    /// The region that it fills. Within one, lower stages go first.
    pub group: usize,
    pub stage: u32,
    pub reversible: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Filling {
    pub runs: Vec<Run>,
    /// The centrelines of features that got no bead.
    pub too_thin: Vec<Vec<Point2>>,
}

/// The frame in which patterns work: near the region, scan lines along x, and the spacing as unit.
struct Frame {
    origin: Point2,
    along: Vector2,
    spacing: f64,
}

impl Frame {
    fn enter(&self, point: Point2) -> Point2 {
        let offset = (point - self.origin) / self.spacing;
        Point2::new(offset.dot(&self.along), self.along.perp(&offset))
    }

    fn leave(&self, point: Point2) -> Point2 {
        self.origin + (self.along * point.x + planar::left_of(self.along) * point.y) * self.spacing
    }

    /// Lets `work` change runs in mm as runs in this frame.
    fn within(&self, runs: &mut Vec<Run>, work: impl FnOnce(&mut Vec<Run>) -> Result<()>) -> Result<()> {
        let shift = |runs: &mut [Run], map: fn(&Self, Point2) -> Point2| {
            runs.iter_mut().flat_map(|run| &mut run.bead.knots).for_each(|knot| knot.point = map(self, knot.point));
        };
        shift(runs, Self::enter);
        work(runs)?;
        shift(runs, Self::leave);
        Ok(())
    }
}

impl<'a> Filler<'a> {
    /// With the scan angle and the variant that this layer takes, and no target.
    pub fn for_layer(settings: &'a FillSettings, process: &'a Process, layer: u32) -> Self {
        let angle = (settings.angle + f64::from(layer) * settings.angle_step).rem_euclid(360.0);
        Self { settings, process, angle, variant: layer % VARIANTS, target: None }
    }

    /// Beads in mm that neither cross nor retrace. Their regions are numbered from 0.
    pub fn fill(&self, section: &[Region]) -> Result<Filling> {
        self.style().fill(section, self.target)
    }

    /// The last guard, for runs in mm that were moved after filling: afterwards none crosses itself,
    /// another or the outline of `section`, and none lies outside it.
    pub fn untangle(&self, runs: &mut Vec<Run>, section: &[Region]) -> Result<()> {
        let origin = section.first().map_or_else(Point2::origin, |region| region.bounds()[0]);
        let frame = Frame { origin, along: Vector2::x(), spacing: self.process.spacing };
        let section: Vec<Region> = section.iter().map(|region| region.mapped(|point| frame.enter(point))).collect();
        frame.within(runs, |runs| untangle(runs, &section))
    }

    pub fn style(&self) -> Style {
        let (FillSettings { pattern, level, contours, contour_order, thinnest_wall, .. }, process) =
            (self.settings.clone(), self.process);
        let limits = Limits {
            shares: process.share_limits(),
            thinnest_wall,
            // A pair that lays 2% too much at top speed is still the more even.
            narrowest_pair: (0.98 * process.share_limits()[0]).clamp(0.55, 0.8),
            // Scan lines cross instead.
            stagger: match pattern {
                Pattern::Continuous => Stagger::new(self.variant, level, process.share_limits()[0]),
                _ => Stagger::default(),
            },
        };
        let (spacing, contours, variant) = (process.spacing, contours as usize, self.variant);
        let angle = if pattern == Pattern::Continuous { 0.0 } else { self.angle };
        let shortest = Some(SPEED_TO_SPARE * process.shortest_way() / spacing);
        Style { pattern, level, contours, contour_order, spacing, limits, shortest, angle, variant }
    }
}

impl Style {
    pub fn fill(&self, section: &[Region], target: Option<&Grid>) -> Result<Filling> {
        let spacing = self.spacing;
        let mut filling = Filling::default();
        let mut numbered = 0;
        let simplified = region::simplified(section, OUTLINE_TOLERANCE * spacing);
        let regions = in_visiting_order(&simplified);
        for (group, region) in regions.iter().enumerate() {
            let frame = Frame { origin: region.bounds()[0], along: planar::direction(self.angle), spacing };
            let last_ends = filling.runs.last().into_iter().flat_map(|run| [run.bead.start(), run.bead.end()]);
            let nearer = |one: &Point2, other: &Point2| {
                (one - centre(region)).norm().total_cmp(&(other - centre(region)).norm())
            };
            let [from, toward] = [last_ends.min_by(nearer), regions.get(group + 1).copied().map(centre)]
                .map(|place| place.map(|place| frame.enter(place)));
            let steering = Steering { from, toward, variant: self.variant };
            let region = region.mapped(|point| frame.enter(point));
            let Filling { mut runs, mut too_thin } = patterns::fill(&region, self, steering)?;
            self.finish(&frame, &mut runs, &region, target);
            untangle(&mut runs, std::slice::from_ref(&region))?;
            if runs.is_empty() && too_thin.is_empty() {
                too_thin.push([&region.rings[0][..], &region.rings[0][..1]].concat());
            }
            filling.too_thin.extend(too_thin.iter().map(|line| line.iter().map(|&point| frame.leave(point)).collect()));
            let first = numbered;
            for knot in runs.iter_mut().flat_map(|run| &mut run.bead.knots) {
                (knot.point, knot.region) = (frame.leave(knot.point), first + knot.region);
                numbered = numbered.max(knot.region + 1);
            }
            filling.runs.extend(runs.into_iter().map(|run| Run { group, ..run }));
        }
        Ok(filling)
    }

    /// Levels runs in mm against `region`, and untangles them. Runs that were filled apart, such as
    /// islands, are thus made level across their seams.
    pub fn level(&self, runs: &mut Vec<Run>, region: &Region) -> Result<()> {
        let frame = Frame { origin: region.bounds()[0], along: Vector2::x(), spacing: self.spacing };
        let region = region.mapped(|point| frame.enter(point));
        frame.within(runs, |runs| {
            self.finish(&frame, runs, &region, None);
            untangle(runs, std::slice::from_ref(&region))
        })
    }

    /// Levels the runs, if that is asked for, and draws them in moves that a machine can run.
    fn finish(&self, frame: &Frame, runs: &mut [Run], region: &Region, target: Option<&Grid>) {
        let target = |point: Point2| {
            target.map(|grid| grid.sample(frame.leave(point))).filter(|value| value.is_finite()).unwrap_or(1.0)
        };
        let mut beads: Vec<Bead> = runs.iter_mut().map(|run| std::mem::take(&mut run.bead)).collect();
        let mut leveller =
            (self.level && !beads.is_empty()).then(|| Leveller::new(region, &target, self.limits.shares));
        if let Some(leveller) = &mut leveller {
            beads = leveller.shaped(&beads);
        }
        if let Some(shortest) = self.shortest {
            beads = runnable(&beads, region, shortest, self.variant);
            if let Some(leveller) = &mut leveller {
                beads = leveller.trimmed(&beads, shortest);
            }
        }
        runs.iter_mut().zip(beads).for_each(|(run, bead)| run.bead = bead);
    }
}

fn centre(region: &Region) -> Point2 {
    let [low, high] = region.bounds();
    nalgebra::center(&low, &high)
}

/// From one at the edge of the layer, always on to the nearest.
fn in_visiting_order(regions: &[Region]) -> Vec<&Region> {
    let centres: Vec<Point2> = regions.iter().map(centre).collect();
    nearby::tour(&centres, planar::extreme(centres.iter().copied())).into_iter().map(|index| &regions[index]).collect()
}
