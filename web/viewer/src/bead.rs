//! The shape that is drawn once for each move: half an elliptic cylinder with rounded ends.

use std::f64::consts::{FRAC_PI_2, PI};

pub struct Template {
    /// How far past the end; across and up on the unit circle; then 0 at the start or 1 at the end.
    pub vertices: Vec<[f32; 4]>,
    pub indices: Vec<u32>,
}

/// A bead with `facets` faces across it, and `rings` steps round each end.
pub fn template(facets: u32, rings: u32) -> Template {
    let mut vertices = Vec::new();
    let steps = (0..=rings).rev().map(|ring| (ring, 0.0)).chain((0..=rings).map(|ring| (ring, 1.0)));
    for (ring, end) in steps {
        let past = libm::sin(FRAC_PI_2 * f64::from(ring) / f64::from(rings));
        for facet in 0..=facets {
            let (up, across) = libm::sincos(PI * f64::from(facet) / f64::from(facets));
            vertices.push([past * (2.0 * end - 1.0), across, up, end].map(|number| number as f32));
        }
    }
    let mut indices = Vec::new();
    for strip in 0..=2 * rings {
        for facet in 0..facets {
            let (near, far) = (strip * (facets + 1) + facet, (strip + 1) * (facets + 1) + facet);
            // The first and last ring are single points.
            if strip > 0 {
                indices.extend([near, near + 1, far]);
            }
            if strip < 2 * rings {
                indices.extend([near + 1, far + 1, far]);
            }
        }
    }
    Template { vertices, indices }
}
