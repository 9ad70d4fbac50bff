//! With no design at hand: the surface round the marked damage, continued across it.

use nalgebra::{DMatrix, DVector, Matrix3};

use crate::base::progress::Progress;
use crate::geometry::cloud::{Neighbours, Plane, principal_axes};
use crate::geometry::direction::{across, square_to};
use crate::geometry::isosurface::Lattice;
use crate::geometry::{Mesh, Point3, Vector3, bounds, cells};
use crate::model::process::Beads;
use crate::plan::clad::area::Zone;
use crate::prepare::register::Survey;
use crate::prepare::scan::{FEWEST_POINTS, Patches, Sheet, robust_deviation, some_of};
use crate::{Error, Message, Result};

/// The sound rim that is fitted: in spacings, and at least as a share of the mark's size.
const RIM: [f64; 2] = [3.0, 0.15];
/// A shape with more freedom must leave less than this share of the scatter.
const BETTER: f64 = 0.85;
/// A fit may leave this many times the noise, and so many mm.
const WORST: [f64; 2] = [2.5, 0.05];

/// Which points the zones hold. A lasso holds only the surface that is nearest to the eye, and what joins that.
pub fn held(survey: &Survey, zones: &[Zone]) -> Result<Vec<bool>> {
    let mut held = vec![false; survey.faces.len()];
    for zone in zones {
        let faces = message!("repair-face-zone", "Damage is marked with a lasso or a box, not by a face.");
        let depths = zone.outline_depths(&survey.cloud.points).ok_or_else(|| Error::new(faces).with_setting("area"))?;
        let mut groups = survey.cloud.groups(|at| depths[at] > 0.0, 0.0);
        if let Zone::Lasso { view, .. } = zone {
            let away = |group: &Vec<usize>| {
                group.iter().map(|&at| survey.point(at).coords.dot(&Vector3::from(*view))).sum::<f64>()
                    / group.len() as f64
            };
            groups = groups.into_iter().min_by(|one, other| away(one).total_cmp(&away(other))).into_iter().collect();
        }
        groups.into_iter().flatten().for_each(|at| held[at] = true);
    }
    Ok(held)
}

/// The continued surfaces, facing the air, and the name of each one's shape.
pub fn continued(
    survey: &Survey,
    zones: &[Zone],
    sensor: Option<Point3>,
    beads: Beads,
    progress: Progress,
) -> Result<(Mesh, Vec<Message>)> {
    let held = held(survey, zones)?;
    let (mut mesh, mut names) = (Mesh::default(), Vec::new());
    for group in survey.cloud.groups(|at| held[at], 0.0) {
        let marked: Vec<Point3> = group.iter().map(|&at| survey.point(at)).collect();
        let [low, high] = bounds(marked.iter().copied()).unwrap_or_default();
        let (index, width) = (Neighbours::new(&marked), (RIM[0] * beads.spacing).max(RIM[1] * (high - low).norm()));
        let near = survey.cloud.groups(|at| index.nearest_within(survey.point(at), width).is_some(), 0.0);
        let near = near.into_iter().find(|near| near.binary_search(&group[0]).is_ok()).unwrap_or_default();
        let rim: Vec<Point3> = near.iter().filter(|&&at| !held[at]).map(|&at| survey.point(at)).collect();
        if rim.len() < FEWEST_POINTS {
            return Err(no_surface(marked[0]));
        }
        let mut patches = Patches::fit(&[&marked[..], &rim].concat(), None, beads, progress)?;
        let eye = zones
            .iter()
            .find_map(|zone| if let Zone::Lasso { view, .. } = zone { Some(Vector3::from(*view)) } else { None });
        patches.orient(eye.map(|view| marked[0] - view.normalize() * 1e6).or(sensor), Vector3::z(), &[]);
        let rim = some_of(&rim, 2000);
        let normals: Vec<Vector3> = rim.iter().map(|&point| patches.read(point).normal).collect();
        let shape = Shape::fit(&rim, &normals, survey.noise).ok_or_else(|| no_surface(marked[0]))?;
        let facing: f64 =
            rim.iter().zip(&normals).map(|(&point, normal)| shape.height(point + normal) - shape.height(point)).sum();
        let height = |point: Point3| shape.height(point) * facing.signum();
        let deepest = marked.iter().map(|&point| -height(point)).fold(0.0, f64::max);
        mesh.append(&surface(height, [low, high], &index, width + deepest, beads.spacing));
        names.push(Message::label(shape.name()));
    }
    if mesh.triangles.is_empty() {
        let message = message!(
            "repair-nothing-marked",
            "The marks hold too few points of the scan. Draw round the damage, a little wide of it."
        );
        return Err(Error::new(message).with_setting("area"));
    }
    Ok((mesh, names))
}

fn no_surface(place: Point3) -> Error {
    let message = message!(
        "repair-no-surface",
        "The scan round the mark is no plane, cylinder, cone or smooth patch, so it cannot be continued across. Mark all of the damage and stay clear of edges, or give the design."
    );
    Error::new(message).with_setting("area").with_place(place)
}

/// Where `height` is zero, within `reach` of the marked points.
fn surface(
    height: impl Fn(Point3) -> f64,
    [low, high]: [Point3; 2],
    marked: &Neighbours,
    reach: f64,
    spacing: f64,
) -> Mesh {
    let pitch = (spacing / 2.0).max(((high - low).max() + 2.0 * reach) / 150.0);
    let margin = Vector3::repeat(reach + 3.4142 * pitch);
    let mut lattice = Lattice::covering([low - margin, high + margin], pitch);
    lattice.values = (0..lattice.values.len()).map(|node| -height(lattice.position(node)) as f32).collect();
    let is_near = |node: usize| {
        lattice.values[node].abs() < 2.0 * pitch as f32
            && marked.nearest_within(lattice.position(node), reach).is_some()
    };
    let near: Vec<bool> = (0..lattice.values.len()).map(is_near).collect();
    let passes = |&(node, axis): &(usize, usize)| {
        (lattice.values[node] > 0.0) != (lattice.values[node + lattice.strides()[axis]] > 0.0)
    };
    let mut mesh =
        lattice.patch(cells::members(&near).flat_map(|node| (0..3).map(move |axis| (node, axis))).filter(passes), 0.0);
    for vertex in &mut mesh.vertices {
        *vertex += lattice.slope(*vertex).try_normalize(1e-9).unwrap_or_default() * height(*vertex);
    }
    mesh
}

enum Shape {
    Plane(Plane),
    Cylinder(Cone),
    Cone(Cone),
    Patch(Sheet<10>),
}

impl Shape {
    /// The simplest that fits about as well as any.
    fn fit(points: &[Point3], normals: &[Vector3], noise: f64) -> Option<Self> {
        let plane = Plane::ransac(points, 3.0 * noise + 0.01, 0)?;
        let size = bounds(points.iter().copied()).map(|[low, high]| (high - low).norm())?;
        let mut sheet = Sheet::<10>::flat(plane, size / 2.0);
        let sheet = sheet.refit(points.iter().map(|&point| (point, 1.0))).map(|()| Self::Patch(sheet));
        let shapes = [
            Some(Self::Plane(plane)),
            Cone::fit(points, normals, false).map(Self::Cylinder),
            Cone::fit(points, normals, true).map(Self::Cone),
            sheet,
        ];
        // An edge in the rim must count, though it holds few of the points.
        let scatter = |shape: &Self| {
            crate::geometry::statistics::quantile(points.iter().map(|&point| shape.height(point).abs()), 0.9) / 1.645
        };
        let scored = shapes.into_iter().flatten().map(|shape| (scatter(&shape), shape)).filter(|own| own.0.is_finite());
        let (scatter, shape) =
            scored.reduce(|simple, own| if own.0 + 0.002 < BETTER * simple.0 { own } else { simple })?;
        (scatter < WORST[0] * noise + WORST[1]).then_some(shape)
    }

    fn height(&self, point: Point3) -> f64 {
        match self {
            Self::Plane(plane) => plane.height(point),
            Self::Cylinder(cone) | Self::Cone(cone) => cone.height(point),
            Self::Patch(sheet) => sheet.height(point),
        }
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Plane(_) => "a plane",
            Self::Cylinder(_) => "a cylinder",
            Self::Cone(_) => "a cone",
            Self::Patch(_) => "a smooth patch",
        }
    }
}

/// Its radius is `radius` at `centre`, and grows by `slope` along the axis.
#[derive(Clone, Copy)]
struct Cone {
    centre: Point3,
    axis: Vector3,
    radius: f64,
    slope: f64,
}

impl Cone {
    fn height(&self, point: Point3) -> f64 {
        let way = point - self.centre;
        (across(way, self.axis).norm() - self.radius - self.slope * way.dot(&self.axis)) / libm::hypot(1.0, self.slope)
    }

    /// The normals give a first guess, as all meet the axis at one angle. Gauss and Newton's steps do the rest.
    fn fit(points: &[Point3], normals: &[Vector3], tapers: bool) -> Option<Self> {
        let mirrored = normals.iter().filter(|_| !tapers).map(|normal| -normal);
        let axis = principal_axes(normals.iter().copied().chain(mirrored).map(Point3::from))?.1[0].1;
        let (mean, _) = principal_axes(points.iter().copied())?;
        let (mut products, mut sums) = (axis * axis.transpose(), Vector3::zeros());
        for (point, normal) in points.iter().zip(normals) {
            let round = axis.cross(normal);
            let own: Matrix3<f64> = round * round.transpose();
            (products, sums) = (products + own, sums + own * (point - mean));
        }
        let centre = mean + products.cholesky()?.solve(&sums);
        let radius = points.iter().map(|point| across(point - centre, axis).norm()).sum::<f64>() / points.len() as f64;
        let (mut cone, count) = (Self { centre, axis, radius, slope: 0.0 }, 5 + usize::from(tapers));
        for step in 0..12 {
            let heights: Vec<f64> = points.iter().map(|&point| cone.height(point)).collect();
            let band = if step < 4 { f64::MAX } else { 4.0 * robust_deviation(heights.iter().copied()) + 0.01 };
            let nudged: Vec<Self> =
                (0..count).map(|part| cone.moved(&|other| if other == part { 1e-6 } else { 0.0 })).collect();
            let (mut products, mut sums) = (DMatrix::identity(count, count) * 1e-9, DVector::zeros(count));
            for (&point, height) in points.iter().zip(heights).filter(|own| own.1.abs() < band) {
                let row = DVector::from_fn(count, |part, _| (nudged[part].height(point) - height) / 1e-6);
                products.ger(1.0, &row, &row, 1.0);
                sums -= row * height;
            }
            let change = products.cholesky()?.solve(&sums);
            cone = cone.moved(&|part| change.get(part).copied().unwrap_or(0.0));
        }
        Some(cone)
    }

    /// By two shifts and two tilts of the axis, and changes of the radius and the slope.
    fn moved(&self, by: &dyn Fn(usize) -> f64) -> Self {
        let (one, other) = (square_to(self.axis), self.axis.cross(&square_to(self.axis)));
        Self {
            centre: self.centre + one * by(0) + other * by(1),
            axis: (self.axis + one * by(2) + other * by(3)).normalize(),
            radius: self.radius + by(4),
            slope: self.slope + by(5),
        }
    }
}
