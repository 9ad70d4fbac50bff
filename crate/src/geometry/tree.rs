//! A static tree of boxes over numbered things in space: triangles, beads, balls.
//!
//! The tree holds only their numbers, and the caller measures them. Answers are exact, and where two
//! things tie, the choice depends on the things alone, so it is the same on every platform.
//! rstar took 3 times as long to index 50,000 triangles and find the nearest to as many points.

use super::{Point3, Vector3, bounds};
use crate::base::parallel;

const LEAF: usize = 6;
/// Boxes are this much too large, in mm, so that rounding never hides what lies in a box's face.
const SLACK: f64 = 1e-7;

/// What is known of the things under one branch.
#[derive(Debug, Clone, Copy, Default)]
pub struct Node {
    pub low: Point3,
    pub high: Point3,
    /// Their lowest number. Number things as they come to be, and a search can pass over those still to come.
    pub first: u32,
}

impl Node {
    #[inline]
    pub fn squared_distance(&self, point: Point3) -> f64 {
        // Plain comparisons: `f64::max` spends most of its time on NaN.
        let beyond = |axis: usize| match point[axis] {
            at if at < self.low[axis] => self.low[axis] - at,
            at if at > self.high[axis] => at - self.high[axis],
            _ => 0.0,
        };
        let (x, y, z) = (beyond(0), beyond(1), beyond(2));
        x * x + y * y + z * z
    }

    pub fn touches(&self, [low, high]: [Point3; 2]) -> bool {
        self.low <= high && low <= self.high
    }

    /// The share of `along` at which a line that leaves `from` enters the box, if it does before its end.
    #[inline]
    pub fn entry(&self, from: Point3, along: Vector3) -> Option<f64> {
        let [low, high] = [self.low, self.high].map(|corner| (corner - from).component_div(&along));
        // `min` and `max` pass over the NaN of a line that runs in a box's face.
        let entry = (0..3).fold(0.0, |entry: f64, axis| entry.max(low[axis].min(high[axis])));
        let exit = (0..3).fold(1.0, |exit: f64, axis| exit.min(low[axis].max(high[axis])));
        (entry <= exit + 1e-9).then_some(entry)
    }
}

#[derive(Debug, Clone)]
pub struct BoxTree {
    order: Vec<u32>,
    /// Node `n` has the children `2n` and `2n + 1`, which halve its range of `order`.
    nodes: Vec<Node>,
}

impl BoxTree {
    /// Thing `n` lies in the box round `corners(n)`, such as a triangle's three or a box's own two.
    pub fn new<const N: usize>(count: usize, corners: impl Fn(usize) -> [Point3; N]) -> Self {
        let sum = |number: usize| corners(number).iter().map(|corner| corner.coords).sum::<Vector3>().into();
        let mut centres: Vec<(Point3, u32)> = (0..count).map(|number| (sum(number), number as u32)).collect();
        let mut nodes = vec![Node::default(); 2 * count.div_ceil(LEAF).next_power_of_two()];
        arrange(&mut centres);
        let order: Vec<u32> = centres.iter().map(|&(_, number)| number).collect();
        enclose(&corners, &order, 1, &mut nodes);
        Self { order, nodes }
    }

    /// Whether `holds` of any thing, of those in the branches that `enters` accepts.
    pub fn any(&self, enters: impl Fn(&Node) -> bool, mut holds: impl FnMut(usize) -> bool) -> bool {
        self.walk(1, &self.order, &enters, &mut holds)
    }

    /// Visits the things in the branches that `enters` accepts.
    pub fn each(&self, enters: impl Fn(&Node) -> bool, mut visit: impl FnMut(usize)) {
        self.any(enters, |number| {
            visit(number);
            false
        });
    }

    /// The thing with the least `value` below `limit`, and that value. No thing's value may be below
    /// the `bound` of a node that holds it. A value of minus infinity ends the search.
    pub fn least(
        &self,
        limit: f64,
        bound: impl Fn(&Node) -> f64,
        mut value: impl FnMut(usize) -> f64,
    ) -> Option<(usize, f64)> {
        let mut best = (0, limit);
        self.descend(1, &self.order, &bound, &mut value, &mut best);
        (best.1 < limit).then_some(best)
    }

    /// The nearest thing within `radius`, and its distance. `squared` gives a thing's squared distance.
    pub fn nearest(&self, point: Point3, radius: f64, squared: impl FnMut(usize) -> f64) -> Option<(usize, f64)> {
        let found = self.least(radius * radius, |node| node.squared_distance(point), squared);
        found.map(|(number, squared)| (number, squared.sqrt()))
    }

    /// The first thing on the line from `from` to `from + along`. `meets` gives the share of the way at
    /// which the line meets a thing, and so does the answer.
    pub fn first_hit(
        &self,
        from: Point3,
        along: Vector3,
        mut meets: impl FnMut(usize) -> Option<f64>,
    ) -> Option<(usize, f64)> {
        let never = f64::INFINITY;
        self.least(never, |node| node.entry(from, along).unwrap_or(never), |number| meets(number).unwrap_or(never))
    }

    fn walk(
        &self,
        node: usize,
        things: &[u32],
        enters: &impl Fn(&Node) -> bool,
        holds: &mut impl FnMut(usize) -> bool,
    ) -> bool {
        if !enters(&self.nodes[node]) {
            return false;
        }
        if things.len() <= LEAF {
            return things.iter().any(|&number| holds(number as usize));
        }
        let (first, second) = things.split_at(things.len() / 2);
        self.walk(2 * node, first, enters, holds) || self.walk(2 * node + 1, second, enters, holds)
    }

    fn descend(
        &self,
        node: usize,
        things: &[u32],
        bound: &impl Fn(&Node) -> f64,
        value: &mut impl FnMut(usize) -> f64,
        best: &mut (usize, f64),
    ) {
        if things.len() <= LEAF {
            for &number in things {
                let own = value(number as usize);
                if own < best.1 {
                    *best = (number as usize, own);
                }
            }
            return;
        }
        let (first, second) = things.split_at(things.len() / 2);
        let child = |node: usize, things| (bound(&self.nodes[node]), node, things);
        let mut children = [child(2 * node, first), child(2 * node + 1, second)];
        if children[1].0 < children[0].0 {
            children.swap(0, 1);
        }
        for (least, node, things) in children {
            if least < best.1 {
                self.descend(node, things, bound, value, best);
            }
        }
    }
}

/// Halves the things, again and again, across the longest side of the box round their centres.
fn arrange(centres: &mut [(Point3, u32)]) {
    let count = centres.len();
    if count <= LEAF {
        return centres.sort_unstable_by_key(|&(_, number)| number);
    }
    let axis = bounds(centres.iter().map(|centre| centre.0)).map_or(0, |[low, high]| (high - low).imax());
    let order =
        |one: &(Point3, u32), other: &(Point3, u32)| one.0[axis].total_cmp(&other.0[axis]).then(one.1.cmp(&other.1));
    centres.select_nth_unstable_by(count / 2, order);
    let (first, second) = centres.split_at_mut(count / 2);
    parallel::both(count, || arrange(first), || arrange(second));
}

fn enclose<const N: usize>(corners: &impl Fn(usize) -> [Point3; N], things: &[u32], node: usize, nodes: &mut [Node]) {
    if things.len() <= LEAF {
        let Some([low, high]) = bounds(things.iter().flat_map(|&number| corners(number as usize))) else { return };
        let slack = Vector3::repeat(SLACK);
        nodes[node] = Node { low: low - slack, high: high + slack, first: things[0] };
        return;
    }
    let (first, second) = things.split_at(things.len() / 2);
    enclose(corners, first, 2 * node, nodes);
    enclose(corners, second, 2 * node + 1, nodes);
    let [one, other] = [nodes[2 * node], nodes[2 * node + 1]];
    nodes[node] =
        Node { low: one.low.inf(&other.low), high: one.high.sup(&other.high), first: one.first.min(other.first) };
}

#[cfg(test)]
mod tests {
    use super::super::{cloud::scattered, triangle};
    use super::*;

    fn least(values: impl Iterator<Item = Option<f64>>) -> Option<(usize, f64)> {
        let values = values.enumerate().filter_map(|(number, value)| Some((number, value?)));
        values.min_by(|one, other| one.1.total_cmp(&other.1))
    }

    #[test]
    fn agrees_with_trying_every_triangle() {
        let (places, offsets) = (scattered(700, 20.0, 1), scattered(2100, 3.0, 2));
        let corners = |number: usize| [0, 1, 2].map(|corner| places[number] + offsets[3 * number + corner].coords);
        let (tree, mut hits) = (BoxTree::new(700, corners), 0);
        for pair in scattered(200, 24.0, 3).chunks(2) {
            let (from, along) = (pair[0], pair[1] - pair[0]);
            let squared = |number: usize| triangle::squared_distance(corners(number), from);
            let nearest = least((0..700).map(|number| Some(squared(number).sqrt())));
            assert_eq!(tree.nearest(from, 2.0, squared), nearest.filter(|found| found.1 < 2.0));

            let meets = |number: usize| triangle::crossing(corners(number), from, along);
            let first = least((0..700).map(meets));
            assert_eq!(tree.first_hit(from, along, meets), first);
            let early = |node: &Node| node.first < 300 && node.entry(from, along).is_some();
            let blocks = |number: usize| number < 300 && meets(number).is_some();
            assert_eq!(tree.any(early, blocks), (0..700).any(blocks));
            hits += usize::from(first.is_some());
        }
        assert!((20..80).contains(&hits), "{hits} of 100 lines hit");
    }

    #[test]
    fn a_tree_large_enough_to_be_arranged_on_threads_finds_every_thing() {
        let places = scattered(70_000, 100.0, 4);
        let tree = BoxTree::new(places.len(), |number| [places[number]]);
        for (number, &place) in places.iter().enumerate().step_by(97) {
            assert_eq!(tree.nearest(place, 1.0, |other| (places[other] - place).norm_squared()), Some((number, 0.0)));
        }
    }

    #[test]
    fn an_empty_tree_holds_nothing() {
        let tree = BoxTree::new(0, |_| [Point3::origin()]);
        assert_eq!(tree.nearest(Point3::origin(), f64::INFINITY, |_| 0.0), None);
        assert!(!tree.any(|_| true, |_| true));
    }
}
