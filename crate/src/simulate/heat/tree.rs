//! An octree of all the metal. Its shape is kept down to single cells, and its heat only in the leaves of a cut.

use hashbrown::HashMap;

use super::lattice::Lattice;
use crate::geometry::Vector3;

pub type Key = [i32; 3];

/// No node has the root for a child, so its number also stands for none.
pub const ROOT: u32 = 0;
/// Siblings merge once their load is under this share of what splits a leaf, so that none flickers.
const MERGING: f32 = 0.4;
/// A node is split for a beam that passes within this many of its own sides, across and up.
const GRADING: [f64; 3] = [0.25, 0.25, 0.75];

pub fn key_at(place: Vector3) -> Key {
    place.map(|at| at.floor() as i32).into()
}

/// What the metal in a node adds up to. Faces go in the order −x, +x, −y, +y, −z, +z.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sums {
    /// In cells.
    pub volume: f64,
    /// In cells from the node's corner.
    pub centre: [f32; 3],
    /// How many cells' faces of each of its own touch metal outside.
    pub contact: [f32; 6],
    /// What faces the gas, in mm².
    pub open: f32,
}

#[derive(Clone, Default)]
pub struct Node {
    /// Bit 0 of a child's place is its half in x, and so on.
    pub children: [u32; 8],
    parent: u32,
    pub key: Key,
    /// Its height is 2 to this power, in cells.
    pub level: u8,
    /// Whether the cut runs below it.
    pub is_split: bool,
    /// Nodes of the stock get their children only when those are needed.
    is_unopened: bool,
    is_stale: bool,
    pub sums: Sums,
    /// The rest is a leaf's. In J over the ambient.
    pub heat: f64,
    /// Now, and a step ago.
    pub rises: [f32; 2],
    /// Conductance × the square of the difference, over its faces: what resolving it could gain.
    pub load: f32,
    /// Its place among the leaves.
    pub slot: u32,
}

impl Node {
    /// The place of the child that holds a cell. `sides` are a child's.
    fn child_toward(&self, key: Key, sides: Key) -> usize {
        (0..3).map(|axis| usize::from(key[axis] - self.key[axis] >= sides[axis]) << axis).sum()
    }

    fn child_key(&self, place: usize, sides: Key) -> Key {
        [0, 1, 2].map(|axis| self.key[axis] + (place >> axis & 1) as i32 * sides[axis])
    }

    fn each_child(&self) -> impl Iterator<Item = usize> + use<> {
        self.children.into_iter().filter(|&child| child != ROOT).map(|child| child as usize)
    }
}

/// What decides the cut.
pub struct Cut {
    /// No leaf is split to below this level.
    pub floor: u8,
    /// A leaf with a greater load is split.
    pub load: f32,
    /// A few times the conductance up through a cell, which turns a spread of temperatures into a load.
    pub mixing: f32,
}

pub struct Tree<'a> {
    pub lattice: &'a Lattice,
    pub nodes: Vec<Node>,
    cells: HashMap<Key, u32>,
    /// Cells whose fill has changed since the sums were made.
    filled: Vec<u32>,
}

/// Staggered beads make a cell hold this much more or less than the one under it, which is no ledge.
const FLICKER: f32 = 0.25;

/// How much of a cell's face is open to the gas, from the metal in it and that which touches it there.
fn bare(own: f32, contact: f32, face: usize) -> f32 {
    // Beads side by side leave a ripple, which is no porosity.
    let shut = |metal: f32| (metal + (metal - 0.6).max(0.0)).min(1.0);
    (shut(own) - shut(contact) - if face / 2 == 2 { FLICKER.min(2.0 * contact) } else { 0.0 }).max(0.0)
}

fn beside(mut key: Key, face: usize) -> Key {
    key[face / 2] += if face % 2 == 1 { 1 } else { -1 };
    key
}

impl<'a> Tree<'a> {
    /// The root is centred on cell 0, so no leaf holds both the plate and what stands on it.
    pub fn new(lattice: &'a Lattice) -> Self {
        let reach = lattice.span.as_flattened().iter().map(|at| at.unsigned_abs()).fold(1, u32::max) + 1;
        let level = reach.next_power_of_two().ilog2() as u8 + 1 + lattice.lag;
        let key = lattice.sides(level - 1).map(|half| -half);
        let root = Node { key, level, is_unopened: true, is_split: true, ..Node::default() };
        let mut tree = Self { lattice, nodes: vec![root], cells: HashMap::new(), filled: Vec::new() };
        tree.open(ROOT as usize);
        tree
    }

    /// A bit for each axis along which a node has two children.
    fn halved(&self, node: &Node) -> usize {
        if node.level > self.lattice.lag { 0b111 } else { 0b100 }
    }

    fn add(&mut self, parent: usize, place: usize, sums: Sums) -> usize {
        let (above, number) = (&self.nodes[parent], self.nodes.len());
        let key = above.child_key(place, self.lattice.sides(above.level - 1));
        let (level, rises) = (above.level - 1, above.rises);
        let is_unopened = level > 0 && sums.volume > 0.0;
        self.nodes.push(Node { parent: parent as u32, key, level, is_unopened, sums, rises, ..Node::default() });
        self.nodes[parent].children[place] = number as u32;
        if level == 0 {
            self.cells.insert(key, number as u32);
        }
        number
    }

    fn open(&mut self, at: usize) {
        if std::mem::take(&mut self.nodes[at].is_unopened) {
            let (sides, halved) = (self.lattice.sides(self.nodes[at].level - 1), self.halved(&self.nodes[at]));
            for place in (0..8).filter(|place| place & !halved == 0) {
                let sums = self.lattice.sums(self.nodes[at].child_key(place, sides), sides);
                if sums.volume > 0.0 {
                    self.add(at, place, sums);
                }
            }
        }
    }

    /// The node of a cell, which is made if need be.
    pub fn cell(&mut self, key: Key) -> u32 {
        self.cells.get(&key).copied().unwrap_or_else(|| {
            let mut at = ROOT as usize;
            while self.nodes[at].level > 0 {
                self.open(at);
                let place = self.nodes[at].child_toward(key, self.lattice.sides(self.nodes[at].level - 1));
                at = match self.nodes[at].children[place] {
                    ROOT => self.add(at, place, Sums::default()),
                    child => child as usize,
                };
            }
            at as u32
        })
    }

    /// The leaf that holds a cell's node.
    pub fn leaf_over(&self, mut at: u32) -> usize {
        while !self.nodes[self.nodes[at as usize].parent as usize].is_split {
            at = self.nodes[at as usize].parent;
        }
        at as usize
    }

    /// The leaf that holds a cell, if it has any metal.
    pub fn leaf_at(&self, key: Key) -> Option<&Node> {
        let mut node = &self.nodes[ROOT as usize];
        while node.is_split {
            let child = node.children[node.child_toward(key, self.lattice.sides(node.level - 1))];
            node = self.nodes.get(child as usize).filter(|_| child != ROOT)?;
        }
        (node.sums.volume > 0.0).then_some(node)
    }

    /// Adds cold metal, in cells. [`Tree::sum_up`] must follow.
    pub fn fill(&mut self, cell: u32, volume: f64) {
        let node = &mut self.nodes[cell as usize];
        node.sums.volume += volume;
        if !std::mem::replace(&mut node.is_stale, true) {
            self.filled.push(cell);
        }
    }

    /// The node of a cell that holds metal.
    fn metal(&mut self, key: Key) -> Option<usize> {
        let known = self.cells.get(&key).copied();
        known.or_else(|| self.lattice.holds(key).then(|| self.cell(key))).map(|cell| cell as usize)
    }

    /// Brings the sums up to date with what was filled.
    pub fn sum_up(&mut self) {
        let (mut stale, faces) = (std::mem::take(&mut self.filled), self.lattice.faces().map(|face| face as f32));
        for at in stale.iter().map(|&cell| cell as usize) {
            let (key, own) = (self.nodes[at].key, self.nodes[at].sums.volume.min(1.0) as f32);
            let (mut contact, mut open) = ([0.0; 6], 0.0);
            for face in 0..6 {
                if let Some(other) = self.metal(beside(key, face)) {
                    let node = &mut self.nodes[other];
                    contact[face] = own.min(node.sums.volume as f32);
                    let [old, new] = [node.sums.contact[face ^ 1], contact[face]]
                        .map(|contact| bare(node.sums.volume.min(1.0) as f32, contact, face));
                    node.sums.open += (new - old) * faces[face / 2];
                    if std::mem::replace(&mut node.sums.contact[face ^ 1], contact[face]) != contact[face]
                        && !std::mem::replace(&mut node.is_stale, true)
                    {
                        self.filled.push(other as u32);
                    }
                }
                open += bare(own, contact[face], face) * faces[face / 2];
            }
            let sums = &mut self.nodes[at].sums;
            *sums = Sums { centre: [0.5; 3], contact, open, ..*sums };
        }
        stale.append(&mut self.filled);
        while !stale.is_empty() {
            let mut parents = Vec::new();
            for at in stale {
                self.nodes[at as usize].is_stale = false;
                let parent = self.nodes[at as usize].parent;
                if parent != ROOT && !std::mem::replace(&mut self.nodes[parent as usize].is_stale, true) {
                    parents.push(parent);
                }
            }
            parents.iter().for_each(|&at| self.nodes[at as usize].sums = self.sum_of_children(at as usize));
            stale = parents;
        }
    }

    fn sum_of_children(&self, at: usize) -> Sums {
        let (node, mut all) = (&self.nodes[at], Sums::default());
        let (sides, halved) = (self.lattice.sides(node.level - 1), self.halved(node));
        for (place, &child) in node.children.iter().enumerate().filter(|(_, child)| **child != ROOT) {
            let own = &self.nodes[child as usize].sums;
            (all.volume, all.open) = (all.volume + own.volume, all.open + own.open);
            for (axis, side) in sides.into_iter().enumerate() {
                let half = place >> axis & 1;
                all.centre[axis] += own.volume as f32 * (own.centre[axis] + (half as i32 * side) as f32);
                all.contact[2 * axis + half] += own.contact[2 * axis + half];
                if halved >> axis & 1 == 0 {
                    all.contact[2 * axis + 1] += own.contact[2 * axis + 1];
                }
            }
        }
        Sums { centre: all.centre.map(|moment| moment / (all.volume as f32).max(1e-20)), ..all }
    }

    /// Moves the cut: down to the floor round the places in `near`, and elsewhere by a level toward an even load.
    pub fn adapt(&mut self, cut: &Cut, near: &mut Vec<Vector3>) {
        self.adapt_from(ROOT as usize, cut, near, 0);
    }

    /// Its parent's places are those of `near` from `first` on.
    fn adapt_from(&mut self, at: usize, cut: &Cut, near: &mut Vec<Vector3>, first: usize) {
        let (node, end) = (&self.nodes[at], near.len());
        let can_split = node.level > cut.floor;
        if can_split {
            let sides = self.lattice.sides(node.level).map(f64::from);
            let middle = [0, 1, 2].map(|axis| f64::from(node.key[axis]) + sides[axis] / 2.0);
            let reach = [0, 1, 2].map(|axis| sides[axis] * (0.5 + GRADING[axis]) + 0.5);
            for index in first..end {
                if (0..3).all(|axis| (near[index][axis] - middle[axis]).abs() < reach[axis]) {
                    near.push(near[index]);
                }
            }
        }
        let (is_near, was_split) = (near.len() > end, node.is_split);
        if !was_split && can_split && (is_near || node.load > cut.load) {
            self.split(at, cut);
        }
        if self.nodes[at].is_split {
            for child in self.nodes[at].each_child() {
                if self.nodes[child].level > 0 {
                    self.adapt_from(child, cut, near, end);
                }
            }
            if was_split && !is_near && at != ROOT as usize {
                self.merge(at, cut);
            }
        }
        near.truncate(end);
    }

    fn split(&mut self, at: usize, cut: &Cut) {
        self.open(at);
        let Node { heat, rises, load, sums, .. } = self.nodes[at];
        for child in self.nodes[at].each_child() {
            let node = &mut self.nodes[child];
            let share = node.sums.volume / sums.volume.max(1e-20);
            (node.heat, node.rises, node.load) = (heat * share, rises, (load * share as f32).min(cut.load));
        }
        self.nodes[at].is_split = true;
    }

    fn merge(&mut self, at: usize, cut: &Cut) {
        let (mut heat, mut load, mut rises, mut squares) = (0.0, 0.0, [0.0; 2], 0.0);
        let (volume, side) = (self.nodes[at].sums.volume.max(1e-20), (1 << self.nodes[at].level) as f32);
        for child in self.nodes[at].each_child() {
            let node = &self.nodes[child];
            if node.is_split {
                return;
            }
            let share = (node.sums.volume / volume) as f32;
            (heat, load, squares) =
                (heat + node.heat, load + node.load, squares + share * node.rises[0] * node.rises[0]);
            rises = [0, 1].map(|when| rises[when] + share * node.rises[when]);
        }
        // Two walls side by side put no load on each other, however they differ.
        let mixed = cut.mixing * (squares - rises[0] * rises[0]) * volume as f32 / (side * side);
        let node = &mut self.nodes[at];
        if node.level <= cut.floor || load + mixed <= MERGING * cut.load {
            (node.is_split, node.heat, node.load, node.rises) = (false, heat, load, rises);
        }
    }

    /// Numbers the leaves that hold metal, and lists each two that share a face: the lower, the upper and the axis.
    pub fn leaves(&mut self, leaves: &mut Vec<u32>, pairs: &mut Vec<(u32, u32, u8)>) {
        leaves.clear();
        pairs.clear();
        self.gather(ROOT, leaves, pairs);
    }

    fn gather(&mut self, at: u32, leaves: &mut Vec<u32>, pairs: &mut Vec<(u32, u32, u8)>) {
        let node = &mut self.nodes[at as usize];
        if !node.is_split {
            node.slot = leaves.len() as u32;
            return leaves.extend((node.sums.volume > 0.0).then_some(at));
        }
        let children = node.children;
        for (place, &child) in children.iter().enumerate().filter(|(_, child)| **child != ROOT) {
            self.gather(child, leaves, pairs);
            for axis in (0..3).filter(|axis| place >> axis & 1 == 1) {
                self.across(children[place ^ 1 << axis], child, axis, pairs);
            }
        }
    }

    fn across(&self, lower: u32, upper: u32, axis: usize, pairs: &mut Vec<(u32, u32, u8)>) {
        let (one, other) = (&self.nodes[lower as usize], &self.nodes[upper as usize]);
        if lower == ROOT
            || upper == ROOT
            || one.sums.contact[2 * axis + 1] <= 0.0
            || other.sums.contact[2 * axis] <= 0.0
        {
            return;
        }
        if !one.is_split && !other.is_split {
            return pairs.push((lower, upper, axis as u8));
        }
        for place in (0..8).filter(|place| place >> axis & 1 == 0) {
            let lower = if one.is_split { one.children[place | 1 << axis & self.halved(one)] } else { lower };
            self.across(lower, if other.is_split { other.children[place] } else { upper }, axis, pairs);
        }
    }
}
