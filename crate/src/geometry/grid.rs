//! Values on a regular grid in the XY plane.

use super::{Point2, Point3, Vector2};

/// Node (column, row) lies at `origin + (column, row) × pitch`. NaN marks a missing value.
#[derive(Debug, Clone, PartialEq)]
pub struct Grid {
    pub origin: Point2,
    pub pitch: Vector2,
    pub columns: usize,
    pub rows: usize,
    /// Row after row.
    pub values: Vec<f64>,
}

impl Grid {
    /// A grid of square cells whose nodes reach from `low` to at least `high`.
    pub fn covering([low, high]: [Point2; 2], pitch: f64, value: f64) -> Self {
        let count = |extent: f64| (extent / pitch).ceil() as usize + 1;
        let (columns, rows) = (count(high.x - low.x), count(high.y - low.y));
        Self { origin: low, pitch: Vector2::repeat(pitch), columns, rows, values: vec![value; columns * rows] }
    }

    /// The same nodes with other values.
    pub fn with_values(&self, values: Vec<f64>) -> Self {
        Self { origin: self.origin, pitch: self.pitch, columns: self.columns, rows: self.rows, values }
    }

    /// Where the node with this index into `values` lies.
    pub fn position(&self, index: usize) -> Point2 {
        let node = Vector2::new((index % self.columns) as f64, (index / self.columns) as f64);
        self.origin + node.component_mul(&self.pitch)
    }

    /// The nodes that have a value, with it as their height.
    pub fn points(&self) -> impl Iterator<Item = Point3> + '_ {
        self.values.iter().enumerate().filter(|(_, z)| z.is_finite()).map(|(index, &z)| {
            let at = self.position(index);
            Point3::new(at.x, at.y, z)
        })
    }

    /// Bilinear interpolation. NaN outside the grid or next to a missing value.
    pub fn sample(&self, at: Point2) -> f64 {
        self.corners(at)
            .map_or(f64::NAN, |corners| corners.iter().map(|&(index, weight)| weight * self.values[index]).sum())
    }

    /// Shares `amount` among the four nodes round a point. Outside the grid it is dropped.
    #[inline]
    pub fn scatter(&mut self, at: Point2, amount: f64) {
        let Some(corners) = self.corners(at) else { return };
        corners.iter().for_each(|&(index, weight)| self.values[index] += weight * amount);
    }

    /// The four nodes round a point, with their bilinear weights.
    #[inline]
    fn corners(&self, at: Point2) -> Option<[(usize, f64); 4]> {
        let node = (at - self.origin).component_div(&self.pitch);
        let within = |value: f64, count: usize| count > 1 && (0.0..=(count - 1) as f64).contains(&value);
        if !within(node.x, self.columns) || !within(node.y, self.rows) {
            return None;
        }
        let column = (node.x as u32 as usize).min(self.columns - 2);
        let row = (node.y as u32 as usize).min(self.rows - 2);
        let (across, up) = (node.x - column as f64, node.y - row as f64);
        let (low, high) = (row * self.columns + column, (row + 1) * self.columns + column);
        Some([
            (low, (1.0 - across) * (1.0 - up)),
            (low + 1, across * (1.0 - up)),
            (high, (1.0 - across) * up),
            (high + 1, across * up),
        ])
    }
}
