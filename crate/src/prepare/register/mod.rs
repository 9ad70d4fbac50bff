//! Lays the scan of a damaged part on its design, in any pose and with no starting guess.
//!
//! Pairs of points [vote](votes) for poses, and each is [fitted](fit) to the sound metal alone. The best is then
//! [turned and slid](search) wherever the shape nearly lets it, so that small features decide, and ties are found.
//! A part that is bent is followed by a smooth [`Bend`].

mod bend;
mod fit;
mod search;
mod survey;
mod votes;

pub use bend::Bend;
pub use fit::Fitter;
pub use search::{Tie, search};
pub use survey::Survey;

use crate::geometry::sided::Sided;
use crate::geometry::{Mesh, Point3, bounds};

/// What the part should be.
pub struct Design {
    pub surface: Sided,
    pub area: f64,
    pub centre: Point3,
    /// The diagonal of its box.
    pub size: f64,
    corners: [Point3; 2],
}

impl Design {
    /// The mesh faces outward.
    pub fn new(mesh: Mesh) -> Self {
        let corners @ [low, high] = bounds(mesh.faces().flatten()).unwrap_or_default();
        let (centre, size) = (nalgebra::center(&low, &high), (high - low).norm());
        Self { area: mesh.area(), surface: Sided::new(mesh), centre, size, corners }
    }

    /// About so many points spread over it, each with its triangle.
    pub fn samples(&self, count: usize) -> Vec<(Point3, usize)> {
        self.surface.mesh.spread((self.area / count as f64).sqrt()).collect()
    }

    /// The farthest that a motion takes a corner of its box.
    pub fn shift(&self, motion: &super::align::Pose) -> f64 {
        let corner = |bits: usize| Point3::from([0, 1, 2].map(|axis| self.corners[bits >> axis & 1][axis]));
        (0..8).map(|bits| (motion * corner(bits) - corner(bits)).norm()).fold(0.0, f64::max)
    }
}
