//! Points gathered into cubes, for thinning and welding.

use crate::geometry::{Point3, Vector3, bounds};

/// For each axis, in a cube's packed number.
const BITS: u32 = 21;

/// The occupied cubes of a lattice through the origin, in the order of their coordinates.
pub struct Voxels {
    members: Vec<u32>,
    starts: Vec<u32>,
}

impl Voxels {
    pub fn new(points: &[Point3], size: f64) -> Self {
        let cube = |point: &Point3| [point.x, point.y, point.z].map(|value| (value / size).floor() as i64);
        let [low, high] = bounds(points.iter().copied()).unwrap_or_default().map(|corner| cube(&corner));
        // One number sorts several times faster than three, and in half the memory.
        if (0..3).all(|axis| high[axis].abs_diff(low[axis]) < 1 << BITS) {
            let packed = |cube: [i64; 3]| (0..3).fold(0, |key, axis| key << BITS | cube[axis].abs_diff(low[axis]));
            Self::grouped(points.iter().map(cube).map(packed))
        } else {
            Self::grouped(points.iter().map(cube))
        }
    }

    fn grouped<Key: Ord>(cubes: impl Iterator<Item = Key>) -> Self {
        let mut keyed: Vec<(Key, u32)> = cubes.zip(0..).collect();
        keyed.sort_unstable();
        let mut starts = vec![0];
        for run in keyed.chunk_by(|one, other| one.0 == other.0) {
            starts.push(starts[starts.len() - 1] + run.len() as u32);
        }
        Self { members: keyed.iter().map(|&(_, index)| index).collect(), starts }
    }

    /// The indices of the points in each cube.
    pub fn members(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.starts.windows(2).map(|range| &self.members[range[0] as usize..range[1] as usize])
    }

    pub fn centroids(&self, points: &[Point3]) -> Vec<Point3> {
        let sum = |members: &[u32]| members.iter().map(|&index| points[index as usize].coords).sum::<Vector3>();
        self.members().map(|members| (sum(members) / members.len() as f64).into()).collect()
    }
}

/// The centroid of the points in each occupied cube of side `size`.
pub fn thin(points: &[Point3], size: f64) -> Vec<Point3> {
    Voxels::new(points, size).centroids(points)
}

#[cfg(test)]
mod tests {
    use super::super::scattered;
    use super::*;

    #[test]
    fn thinning_a_full_cube_leaves_a_point_a_voxel() {
        assert_eq!(thin(&scattered(5000, 4.0, 3), 1.0).len(), 64);
    }
}
