//! Tells a defect that is too steep or narrow for the beam, and scoops it out into a pocket that is not.

use super::damage::Site;
use super::placing::Placed;
use crate::Result;
use crate::base::parallel;
use crate::geometry::cloud::{Neighbours, thin};
use crate::geometry::direction::{across, square_to};
use crate::geometry::{Mesh, Point3, Vector3, bounds, planar};
use crate::model::process::Process;
use crate::plan::grow::{self, fields};
use crate::prepare::scan::{Patches, some_of};

const PROBES: usize = 1500;
/// The beam may lean this far from the surface's normal, in degrees.
const LEAN: f64 = 30.0;
/// The cone of powder and light: its radius in spacings at the work, and how that grows with height.
const CONE: [f64; 2] = [0.45, 0.2];
/// Less than this many squares of the spacing is melted through from beside it.
const NOTABLE: f64 = 1.0;
/// The pocket's flanks rise at this angle, in degrees, from a floor of this radius, in spacings.
const FLANK: f64 = 35.0;
const FLOOR: f64 = 2.0;
/// In mm: how far the cut goes under the deepest scanned point, and how far the pocket's solid stands proud.
const CLEAN_UP: f64 = 0.2;
const PROUD: f64 = 1.0;

/// A place on the damaged surface that the beam cannot reach, if enough of them is to matter.
pub fn steep_place(
    placed: &Placed,
    site: &Site,
    ground: Option<&Patches>,
    stand_off: f64,
    process: &Process,
) -> Option<Point3> {
    let all = Neighbours::new(&[&site.damaged[..], &site.sound_points()].concat());
    let probes = some_of(&Vec::from_iter(0..site.damaged.len()), PROBES);
    let blocked = parallel::map(&probes, |&at| {
        let (point, spacing) = (site.damaged[at], process.spacing);
        let normal = ground.map_or(site.outward[at], |ground| ground.read(point).normal);
        let is_clear = |axis: Vector3| {
            let mut heights =
                (2..).map(|step| f64::from(step) * spacing / 2.0).take_while(|height| *height < stand_off);
            let radius = |height: f64| (0.5 * height).min(CONE[0] * spacing + CONE[1] * height);
            heights.all(|height| all.nearest_within(point + axis * height, radius(height)).is_none())
        };
        let (one, lean) = (square_to(normal), libm::tan(LEAN.to_radians()));
        let ways = (0..8).map(|step| planar::direction(45.0 * f64::from(step)) * lean);
        let mut axes =
            [normal].into_iter().chain(ways.map(|way| (normal + one * way.x + normal.cross(&one) * way.y).normalize()));
        (placed.height(point) < -process.layer_height && !axes.any(is_clear)).then_some(point)
    });
    let blocked: Vec<Point3> = blocked.into_iter().flatten().collect();
    let area = (blocked.len() * site.damaged.len()) as f64 / probes.len() as f64 * placed.survey.pitch.powi(2);
    blocked.get(blocked.len() / 2).filter(|_| area > NOTABLE * process.spacing.powi(2)).copied()
}

/// Round-bottomed cones, one on each damaged point.
pub struct Pocket {
    /// The centre of each floor, and the axis.
    cones: Vec<(Point3, Vector3)>,
    radius: f64,
    /// How far along its axis a cone is cut.
    length: f64,
}

impl Pocket {
    pub fn new(placed: &Placed, site: &Site, spacing: f64) -> Self {
        let (radius, index) = (FLOOR * spacing, Neighbours::new(&site.damaged));
        let heights = parallel::map(&site.damaged, |&point| placed.height(point));
        let depth = heights.iter().fold(0.0, |depth: f64, height| depth.max(-height));
        // Deep in a crack, the design's nearest face may be another than the one that it opens in.
        let rim: Vec<usize> = (0..heights.len()).filter(|&at| heights[at] > -(depth / 2.0).min(spacing)).collect();
        let cone = |point: Point3| {
            let near = rim.iter().filter(|&&at| (site.damaged[at] - point).norm() < 2.0 * depth + spacing);
            let own = index.nearest(point).map_or(Vector3::z(), |(at, _)| site.outward[at]);
            let axis = near.map(|&at| site.outward[at]).sum::<Vector3>().try_normalize(1e-6).unwrap_or(own);
            (point + axis * (radius - CLEAN_UP - spacing / 8.0), axis)
        };
        Self {
            cones: parallel::map(&thin(&site.damaged, spacing / 3.0), |&point| cone(point)),
            radius,
            length: 1.5 * depth + 2.0 * PROUD,
        }
    }

    /// Negative within it.
    pub fn distance(&self, point: Point3) -> f64 {
        let (sine, cosine) = libm::sincos(FLANK.to_radians());
        let to_cone = |&(centre, axis): &(Point3, Vector3)| {
            let (up, out) = ((point - centre).dot(&axis), across(point - centre, axis).norm());
            let beyond = if out * cosine < -up * sine { libm::hypot(out, up) } else { out * sine - up * cosine };
            (beyond - self.radius).max(up + self.radius - self.length)
        };
        self.cones.iter().map(to_cone).fold(f64::MAX, f64::min)
    }

    /// Its solid, and the site as it is once that is cut away.
    pub fn cut(&self, placed: &Placed, site: &Site, process: &Process) -> Result<(Mesh, Site)> {
        let corners = bounds(site.damaged.iter().copied()).unwrap_or_default();
        let mut lattice = grow::lattice(corners, self.reach(), process)?;
        let most = 2.0 * lattice.pitch;
        lattice.values = parallel::map_range(lattice.values.len(), |node| {
            let point = lattice.position(node);
            let over = placed.height(point) - PROUD;
            (if over < most { over.max(self.distance(point)) } else { most }) as f32
        });
        let solid = fields::skin(&lattice);
        let floor = solid.spread(placed.survey.pitch.min(process.spacing / 3.0)).filter_map(|(point, _)| {
            let foot = placed.design.surface.foot(placed.on_design(point), placed.design.size)?;
            (foot.height < 0.0).then(|| (point, placed.pose.inverse() * foot.normal))
        });
        let (damaged, outward) = floor.unzip();
        let sound = site.sound.iter().copied().filter(|own| self.distance(own.0) > 0.0).collect();
        Ok((solid, Site { damaged, outward, sound }))
    }

    /// How far from the damage it may reach.
    pub fn reach(&self) -> f64 {
        (self.length + self.radius) / libm::sin(FLANK.to_radians())
    }
}
