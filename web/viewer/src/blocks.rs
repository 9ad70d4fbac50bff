//! Boxes round runs of primitives.
//!
//! Meshes, scans and paths all list neighbours together, so such boxes skip most of them, and can be built piece by
//! piece as the geometry arrives.

use std::ops::Range;

use nalgebra::Point3;

/// The primitives in a leaf, and in a group of leaves.
pub const LEAF: usize = 32;
pub const GROUP: usize = 2048;

#[derive(Clone, Copy)]
pub struct Block([[f32; 3]; 2]);

impl Block {
    pub fn around(places: impl Iterator<Item = [f32; 3]>) -> Self {
        let (mut low, mut high) = ([f32::MAX; 3], [f32::MIN; 3]);
        for place in places {
            for axis in 0..3 {
                low[axis] = if place[axis] < low[axis] { place[axis] } else { low[axis] };
                high[axis] = if place[axis] > high[axis] { place[axis] } else { high[axis] };
            }
        }
        Self([low, high])
    }

    /// The lowest and the highest corner, moved out by a margin.
    pub fn sides(&self, margin: f64) -> [Point3<f64>; 2] {
        [(0, -margin), (1, margin)].map(|(side, out)| Point3::from(self.0[side].map(|part| f64::from(part) + out)))
    }
}

#[derive(Default)]
pub struct Blocks {
    pub leaves: Vec<Block>,
    pub groups: Vec<Block>,
}

impl Blocks {
    /// Grows to hold `count` primitives. `around` gives the box of a run of them.
    pub fn extend(&mut self, count: usize, around: impl Fn(Range<usize>) -> Block) {
        // The last of each may have been short.
        self.leaves.pop();
        self.groups.pop();
        let firsts = (self.leaves.len() * LEAF..count).step_by(LEAF);
        self.leaves.extend(firsts.map(|first| around(first..count.min(first + LEAF))));
        let groups = self.leaves.chunks(GROUP / LEAF).skip(self.groups.len());
        self.groups.extend(groups.map(|leaves| Block::around(leaves.iter().flat_map(|leaf| leaf.0))));
    }
}

/// Cuts a range at each multiple of `size`, and gives each piece with the number of its block.
pub fn pieces(range: Range<usize>, size: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    let blocks = range.start / size..if range.is_empty() { 0 } else { range.end.div_ceil(size) };
    blocks.map(move |block| (block, range.start.max(block * size)..range.end.min((block + 1) * size)))
}
