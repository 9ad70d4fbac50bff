//! The regions of each layer that may be built in any order, and that order.

use std::ops::Range;

use super::order::TOUCHING;
use crate::Move;
use crate::base::order::Order;
use crate::geometry::cloud::Neighbours;
use crate::geometry::disjoint::DisjointSets;
use crate::model::draft::{Draft, Pass, spaced};
use crate::simulate::heat::Regions;

/// For each layer, for each region, the numbers of its passes.
pub struct Grouping(Vec<Vec<Vec<usize>>>);

impl Grouping {
    /// An island is a region, whatever it touches. Elsewhere a bead may lean on its neighbour, so passes that touch
    /// stay together. None if a pass climbs through layers.
    pub fn new(passes: &[&[Move]], spacing: f64, has_islands: bool) -> Option<Self> {
        if passes.iter().any(|pass| pass[1].layer != pass[pass.len() - 1].layer) {
            return None;
        }
        let mut first = 0;
        let regions = |layer: &[&[Move]]| {
            let own = first..first + layer.len();
            first = own.end;
            if has_islands {
                let numbers: Vec<usize> = own.collect();
                numbers
                    .chunk_by(|&one, &other| passes[one][1].region == passes[other][1].region)
                    .map(Vec::from)
                    .collect()
            } else {
                touching(layer, own, spacing)
            }
        };
        Some(Self(passes.chunk_by(|one, other| one[1].layer == other[1].layer).map(regions).collect()))
    }

    pub fn has_choice(&self) -> bool {
        self.0.iter().any(|regions| regions.len() > 1)
    }

    pub fn of<'a>(&self, passes: &[&'a [Move]]) -> Vec<Regions<'a>> {
        let region = |numbers: &Vec<usize>| numbers.iter().map(|&number| passes[number]).collect();
        self.0.iter().map(|regions| regions.iter().map(region).collect()).collect()
    }

    /// With each layer's regions taken in its order.
    pub fn ordered(&self, orders: &[Vec<usize>]) -> Self {
        let layer =
            |(regions, order): (&Vec<Vec<usize>>, &Vec<usize>)| order.iter().map(|&at| regions[at].clone()).collect();
        Self(self.0.iter().zip(orders).map(layer).collect())
    }

    /// With each layer's islands in the order of their numbers, which is the planner's.
    pub fn by_number(mut self, passes: &[&[Move]]) -> Self {
        self.0.iter_mut().for_each(|regions| regions.order_by_key(|own| passes[own[0]][1].region));
        self
    }

    /// From each layer's first region always on to the nearest, as one would with no thought of heat.
    pub fn sequential(&self, passes: &[&[Move]]) -> Self {
        let order = |regions: &Vec<Vec<usize>>| {
            let middle = |own: &Vec<usize>| {
                let ends = own.iter().flat_map(|&number| passes[number]).map(Move::point);
                crate::geometry::bounds(ends).map(|[low, high]| low.lerp(&high, 0.5)).unwrap_or_default()
            };
            let (middles, mut left): (Vec<_>, Vec<usize>) =
                (regions.iter().map(middle).collect(), (1..regions.len()).collect());
            let mut order = vec![0];
            loop {
                let way = |at: &usize| (middles[left[*at]] - middles[order[order.len() - 1]]).norm_squared();
                let Some(nearest) = (0..left.len()).min_by(|one, other| way(one).total_cmp(&way(other))) else {
                    return order;
                };
                order.push(left.remove(nearest));
            }
        };
        self.ordered(&self.0.iter().map(order).collect::<Vec<_>>())
    }

    /// Puts the draft's passes, which are those that it was made of, in this order.
    pub fn arrange(&self, draft: &mut Draft) {
        let mut passes: Vec<Option<Pass>> = draft.passes.drain(..).map(Some).collect();
        draft.passes.extend(self.0.iter().flatten().flatten().filter_map(|&number| passes[number].take()));
    }
}

/// In the order of their first passes.
fn touching(passes: &[&[Move]], numbers: Range<usize>, spacing: f64) -> Vec<Vec<usize>> {
    let mut sets = DisjointSets::new(passes.len());
    if passes.len() > 1 {
        let (mut places, mut owners) = (Vec::new(), Vec::new());
        for (number, pass) in passes.iter().enumerate() {
            places.extend(spaced(pass, spacing).into_iter().map(|(_, pose)| pose.point).chain([pass[0].point()]));
            owners.resize(places.len(), number);
        }
        let index = Neighbours::new(&places);
        for (&place, &owner) in places.iter().zip(&owners) {
            index.within(place, TOUCHING * spacing, |near, _| _ = sets.join(owner, owners[near]));
        }
    }
    let mut groups = sets.groups(0..passes.len());
    groups.sort();
    groups.iter_mut().flatten().for_each(|number| *number += numbers.start);
    groups
}
