//! Finds the triangles that a level plane may cross.

use crate::geometry::{Mesh, bounds};

const MOST_BANDS: f64 = 4096.0;

pub struct Bands {
    bottom: f64,
    band_height: f64,
    /// The triangles that reach into each horizontal band, but for level ones.
    bands: Vec<Vec<u32>>,
}

impl Bands {
    pub fn new(mesh: &Mesh) -> Self {
        let [low, high] = bounds(mesh.vertices.iter().copied()).unwrap_or_default();
        let span = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|vertex| mesh.vertices[vertex as usize].z);
            (a.min(b).min(c), a.max(b).max(c))
        };
        // Bands half as high as the mean triangle hold little that a plane in them misses.
        let rise: f64 = mesh.triangles.iter().map(span).map(|(lowest, highest)| highest - lowest).sum();
        let count =
            (2.0 * (high.z - low.z) * mesh.triangles.len() as f64 / rise.max(1e-9)).clamp(1.0, MOST_BANDS) as usize;
        let band_height = ((high.z - low.z) / count as f64).max(1e-9);
        let mut own = Self { bottom: low.z, band_height, bands: vec![Vec::new(); count] };
        for ((lowest, highest), number) in mesh.triangles.iter().map(span).zip(0..).filter(|(span, _)| span.0 < span.1)
        {
            (own.band(lowest)..=own.band(highest)).for_each(|band| own.bands[band].push(number));
        }
        own
    }

    fn band(&self, z: f64) -> usize {
        (((z - self.bottom) / self.band_height) as usize).min(self.bands.len() - 1)
    }

    pub fn at(&self, z: f64) -> &[u32] {
        &self.bands[self.band(z)]
    }

    /// Of all together.
    pub fn height(&self) -> f64 {
        self.band_height * self.bands.len() as f64
    }
}
