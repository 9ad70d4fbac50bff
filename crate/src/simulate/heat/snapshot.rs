//! The temperature of all the metal at one moment.

use std::sync::Arc;

use hashbrown::HashMap;

use super::lattice::Lattice;
use super::tree::{Node, key_at};
use crate::geometry::{Point3, Vector3};

#[derive(Clone)]
pub struct Snapshot {
    lattice: Arc<Lattice>,
    /// Each leaf's corner, level and °C.
    leaves: Vec<([i16; 3], u8, f32)>,
}

impl Snapshot {
    pub fn new<'a>(lattice: Arc<Lattice>, leaves: impl Iterator<Item = &'a Node>, ambient: f64) -> Self {
        let leaves = leaves.map(|node| (node.key.map(|at| at as i16), node.level, node.rises[0] + ambient as f32));
        Self { lattice, leaves: leaves.collect() }
    }

    /// The middles of its leaves, which lie closest where the temperature changes most.
    pub fn places(&self) -> impl Iterator<Item = Point3> {
        self.leaves.iter().map(|&(key, level, _)| {
            self.lattice.point(
                Vector3::from(key.map(f64::from)) + Vector3::from(self.lattice.sides(level).map(f64::from)) / 2.0,
            )
        })
    }

    /// Gives the °C at a point, if there is metal within a cell of it.
    pub fn reader(&self) -> impl Fn(Point3) -> Option<f64> {
        let known: HashMap<([i32; 3], u8), f32> =
            self.leaves.iter().map(|&(key, level, value)| ((key.map(i32::from), level), value)).collect();
        let top = self.leaves.iter().map(|leaf| leaf.1).max().unwrap_or(0);
        move |point| {
            let at = |place: Vector3| {
                let key = key_at(place);
                (0..=top).find_map(|level| {
                    let sides = self.lattice.sides(level);
                    known.get(&([0, 1, 2].map(|axis| key[axis] & -sides[axis]), level))
                })
            };
            let place = self.lattice.place(point);
            let mut around = (0..3).rev().flat_map(|axis| [-1.0, 1.0].map(|way| place + Vector3::ith(axis, way)));
            at(place).or_else(|| around.find_map(at)).map(|&value| f64::from(value))
        }
    }
}
