//! Tells a defect that is too steep or narrow for the beam, and scoops it out into a pocket that is not.

use super::damage::Site;
use super::ground::Ground;
use super::placing::Placed;
use crate::Result;
use crate::base::order::Order;
use crate::base::parallel;
use crate::geometry::cloud::{Neighbours, thin};
use crate::geometry::direction::fan;
use crate::geometry::{Mesh, Point3, Vector3, bounds};
use crate::model::process::Process;
use crate::plan::grow::{self, fields};
use crate::prepare::scan::some_of;

const PROBES: usize = 1500;
/// A larger defect is cut a little deeper, by no more than these.
const MOST_CONES: usize = 400;
/// The beam is tried along the surface's normal and at these leans, in degrees. A lone step lets the last one by.
const LEANS: [f64; 2] = [22.0, 42.0];
/// The cone of powder and light: its radius in spacings at the work, and how that grows with height.
const CONE: [f64; 2] = [0.45, 0.2];
/// Less than this many squares of the spacing is melted through from beside it.
const NOTABLE: f64 = 1.0;
/// The pocket's flanks rise at 35°, of which these are the sine and the cosine, from a floor of this radius, in spacings.
const FLANK: [f64; 2] = [0.573_576, 0.819_152];
const FLOOR: f64 = 2.0;
/// In mm: how far the cut goes under the deepest scanned point, and how far the pocket's solid stands proud.
const CLEAN_UP: f64 = 0.2;
const PROUD: f64 = 1.0;

/// A place on the damaged surface that the beam cannot reach, if enough of them is to matter.
pub fn steep_place(
    placed: &Placed,
    site: &Site,
    ground: Option<&Ground>,
    stand_off: f64,
    process: &Process,
) -> Option<Point3> {
    let all = Neighbours::new(&[&site.damaged[..], &site.sound_points()].concat());
    let probes = some_of(&Vec::from_iter(0..site.damaged.len()), PROBES);
    let blocked = parallel::map(&probes, |&at| {
        let (point, spacing) = (site.damaged[at], process.spacing);
        let normal = ground.map_or(site.outward[at], |ground| ground.patches.read(point).normal);
        let is_clear = |axis: Vector3| {
            let mut heights =
                (2..).map(|step| f64::from(step) * spacing / 2.0).take_while(|height| *height < stand_off);
            let radius = |height: f64| (0.42 * height).min(CONE[0] * spacing + CONE[1] * height);
            heights.all(|height| all.nearest_within(point + axis * height, radius(height)).is_none())
        };
        let mut axes = [normal].into_iter().chain(LEANS.into_iter().flat_map(|lean| fan(normal, lean, 12)));
        (site.depths[at] > process.layer_height && !axes.any(is_clear)).then_some(point)
    });
    let blocked: Vec<Point3> = blocked.into_iter().flatten().collect();
    let area = (blocked.len() * site.damaged.len()) as f64 / probes.len() as f64 * placed.survey.pitch.powi(2);
    blocked.get(blocked.len() / 2).filter(|_| area > NOTABLE * process.spacing.powi(2)).copied()
}

/// Round-bottomed cones, one on each damaged point. It leaves alone a wall that rises beside the damage.
pub struct Pocket {
    cones: Vec<Cone>,
    radius: f64,
    /// Of the damage, under the design.
    depth: f64,
}

#[derive(Clone, Copy)]
struct Cone {
    /// Of its floor.
    centre: Point3,
    axis: Vector3,
    /// How far along the axis from there it ends, clear of the design.
    lid: f64,
}

impl Cone {
    /// The distance from the sharp cone whose tip is at the centre. Negative within it.
    fn beyond(&self, point: Point3) -> f64 {
        let (way, [sine, cosine]) = (point - self.centre, FLANK);
        let up = way.dot(&self.axis);
        let out = (way.norm_squared() - up * up).abs().sqrt();
        if out * cosine < -up * sine { way.norm() } else { out * sine - up * cosine }
    }
}

impl Pocket {
    pub fn new(placed: &Placed, site: &Site, spacing: f64) -> Self {
        let (radius, index) = (FLOOR * spacing, Neighbours::new(&site.damaged));
        let depth = site.depths.iter().copied().fold(0.0, f64::max);
        // Deep in a crack, the design's nearest face may be another than the one that it opens in.
        let rim: Vec<usize> =
            (0..site.depths.len()).filter(|&at| site.depths[at] < (depth / 2.0).min(spacing)).collect();
        let cone = |point: Point3| {
            let near = rim.iter().filter(|&&at| (site.damaged[at] - point).norm() < 2.0 * depth + spacing);
            let nearest = index.nearest(point).map_or(0, |(at, _)| at);
            let (own, back) = (site.outward[nearest], radius - CLEAN_UP - spacing / 8.0);
            let axis = near.map(|&at| site.outward[at]).sum::<Vector3>().try_normalize(1e-6).unwrap_or(own);
            let (far, surface) = (4.0 * depth + spacing, &placed.design.surface);
            let exits =
                surface.crossings(placed.on_design(point), placed.pose * axis * far).into_iter().filter(|own| own.1);
            let open = exits.map(|own| own.0 * far).reduce(f64::min).unwrap_or(site.depths[nearest]);
            Cone { centre: point + axis * back, axis, lid: open + 2.0 * PROUD - back }
        };
        // Most cones lie within those of deeper points.
        let mut all = parallel::map(&thin(&site.damaged, spacing / 3.0), |&point| cone(point));
        all.order_by(|one, other| other.lid.total_cmp(&one.lid));
        let mut slack = CLEAN_UP / 4.0;
        loop {
            let mut cones: Vec<Cone> = Vec::new();
            for own in &all {
                let is_new = cones.len() <= MOST_CONES && cones.iter().all(|other| other.beyond(own.centre) > slack);
                cones.extend(is_new.then_some(*own));
            }
            if cones.len() <= MOST_CONES {
                return Self { cones, radius: radius + slack, depth };
            }
            slack *= 1.5;
        }
    }

    /// Negative within it, and the axis there.
    pub fn distance(&self, placed: &Placed, point: Point3) -> (f64, Vector3) {
        let to_cone = |cone: &Cone| {
            let under = cone.lid - (point - cone.centre).dot(&cone.axis);
            ((cone.beyond(point) - self.radius).max(-under), under)
        };
        let nearest =
            self.cones.iter().map(|cone| (to_cone(cone), cone.axis)).min_by(|one, other| one.0.0.total_cmp(&other.0.0));
        let Some(((distance, under), axis)) = nearest else { return (f64::MAX, Vector3::z()) };
        (if distance < self.radius { distance.max(-placed.height(point + axis * under)) } else { distance }, axis)
    }

    /// Its solid, and the site as it is once that is cut away.
    pub fn cut(&self, placed: &Placed, site: &Site, process: &Process) -> Result<(Mesh, Site)> {
        let corners = bounds(site.damaged.iter().copied()).unwrap_or_default();
        let mut lattice = grow::lattice(corners, self.reach(), process)?;
        let most = 2.0 * lattice.pitch;
        lattice.values = parallel::map_range(lattice.values.len(), |node| {
            let point = lattice.position(node);
            let foot = placed.design.surface.foot(placed.on_design(point), self.depth + self.radius + most);
            let over = foot.map_or(most, |foot| foot.height - PROUD);
            (if over < most { over.max(self.distance(placed, point).0) } else { most }) as f32
        });
        let solid = fields::skin(&lattice);
        let sound = site.sound.iter().copied().filter(|own| self.distance(placed, own.0).0 > 0.0).collect();
        let mut cut = Site { sound, volume: site.volume, ..Site::default() };
        for (point, triangle) in solid.spread(placed.survey.pitch.min(process.spacing / 3.0)) {
            let (depth, (_, axis)) = (-placed.height(point), self.distance(placed, point));
            if depth > 0.0 {
                cut.damaged.push(point);
                cut.outward.push(axis);
                cut.depths.push(depth);
                cut.is_steep.push(solid.vector_area(triangle).normalize().dot(&axis).abs() < 0.5);
            }
        }
        Ok((solid, cut))
    }

    /// How far from the damage it may reach.
    pub fn reach(&self) -> f64 {
        let lid = self.cones.iter().map(|cone| cone.lid).fold(0.0, f64::max);
        (lid + self.radius) / FLANK[0]
    }
}
