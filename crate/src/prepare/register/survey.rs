//! A scan without its strays, with a normal at each point, and divided into smooth faces.

use crate::Result;
use crate::base::order::Order;
use crate::base::parallel;
use crate::geometry::cloud::{Neighbours, principal_axes, thin};
use crate::geometry::direction::cosine_of;
use crate::geometry::disjoint::DisjointSets;
use crate::geometry::statistics::median;
use crate::geometry::{Point3, Vector3, bounds, cells};
use crate::prepare::scan::{Cloud, FEWEST_POINTS, some_of};

/// A denser scan is thinned further, down to a point in a cube of the second figure times the finest.
const MOST_POINTS: (usize, f64) = (150_000, 2.4);
/// Neighbours whose normals differ by less than this lie on one face, in degrees.
const SMOOTH: f64 = 14.0;
/// A point is on an edge if its neighbours' variance across their plane is over this many times the usual.
const EDGE: f64 = 4.0;

pub struct Survey {
    pub cloud: Cloud,
    /// The points that are no strays.
    pub kept: Vec<usize>,
    /// They may point either way. On an edge they are zero.
    pub normals: Vec<Vector3>,
    /// For each point, the first point of its face.
    pub faces: Vec<usize>,
    /// Whether that face is more than a speck.
    pub is_on_face: Vec<bool>,
    /// In mm: the scatter about the surface, and the side of the square that holds one point.
    pub noise: f64,
    pub pitch: f64,
}

impl Survey {
    /// Points nearer together than `finest` are merged.
    pub fn new(all: &[Point3], finest: f64) -> Result<Self> {
        let (mut cube, mut points) = (finest, thin(all, finest));
        if points.len() > MOST_POINTS.0 {
            cube *= (1.1 * points.len() as f64 / MOST_POINTS.0 as f64).sqrt().min(MOST_POINTS.1);
            points = thin(&points, cube);
        }
        let cloud = Cloud::new(&points, cube)?;
        let spreads = parallel::map(&cloud.near, |near| {
            let spread = principal_axes(near.iter().map(|&at| cloud.points[at as usize]));
            spread.map_or((f64::MAX, Vector3::z(), 0.0), |(_, [least, middle, most])| {
                (least.0, least.1, middle.0 + most.0)
            })
        });
        let kept: Vec<usize> = (0..spreads.len()).filter(|&at| !cloud.stray[at]).collect();
        let across = median(kept.iter().map(|&at| spreads[at].0));
        let is_flat = |own: &(f64, Vector3, f64)| own.0 < EDGE * across + 0.004 * own.2;
        let normals: Vec<Vector3> =
            spreads.iter().map(|own| if is_flat(own) { own.1 } else { Vector3::zeros() }).collect();

        let (mut sets, smooth) = (DisjointSets::new(normals.len()), cosine_of(SMOOTH));
        for &at in &kept {
            for other in cloud.near[at].map(|other| other as usize) {
                if normals[at].dot(&normals[other]).abs() > smooth {
                    sets.join(at, other);
                }
            }
        }
        let (faces, mut sizes): (Vec<usize>, _) =
            ((0..normals.len()).map(|at| sets.root(at)).collect(), vec![0; normals.len()]);
        faces.iter().for_each(|&face| sizes[face] += 1);
        let is_on_face = faces.iter().map(|&face| sizes[face] >= FEWEST_POINTS).collect();
        // The disc out to a point's nth neighbour holds a median of n − ⅓ squares.
        let reach = |&at: &usize| {
            cloud.near[at].last().map_or(0.0, |&last| (cloud.points[last as usize] - cloud.points[at]).norm())
        };
        let pitch =
            median(kept.iter().map(reach)) * (std::f64::consts::PI / (cloud.near[0].len() as f64 - 4.0 / 3.0)).sqrt();
        Ok(Self { noise: cloud.noise(), cloud, kept, normals, faces, is_on_face, pitch })
    }

    pub fn point(&self, at: usize) -> Point3 {
        self.cloud.points[at]
    }

    /// The points that may be of a part of this size: not those of a face that is larger, such as a table.
    pub fn within_size(&self, size: f64) -> Vec<usize> {
        let mut sorted = self.kept.clone();
        sorted.order_by_key(|&at| self.faces[at]);
        let mut is_wanted = vec![false; self.faces.len()];
        for face in sorted.chunk_by(|&one, &other| self.faces[one] == self.faces[other]) {
            let points: Vec<Point3> = some_of(face, 2000).into_iter().map(|at| self.point(at)).collect();
            let along = principal_axes(points.iter().copied()).map_or(Vector3::x(), |(_, axes)| axes[2].1);
            let ends = bounds(points.iter().map(|point| nalgebra::Point1::new(point.coords.dot(&along))));
            let fits = ends.is_some_and(|[low, high]| high.x - low.x < 1.02 * size);
            face.iter().for_each(|&at| is_wanted[at] = fits);
        }
        cells::members(&is_wanted).collect()
    }

    /// Of these points, one in each cube of this side.
    pub fn evenly(&self, among: &[usize], side: f64) -> Vec<usize> {
        let points: Vec<Point3> = among.iter().map(|&at| self.point(at)).collect();
        let index = Neighbours::new(&points);
        let mut chosen: Vec<usize> =
            thin(&points, side).into_iter().filter_map(|centre| Some(among[index.nearest(centre)?.0])).collect();
        chosen.sort_unstable();
        chosen.dedup();
        chosen
    }
}
