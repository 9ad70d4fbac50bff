//! A drawing's open lines as a plane graph, and the faces that they bound.

use std::collections::BTreeMap;

use crate::base::order::Order;
use crate::geometry::disjoint::DisjointSets;
use crate::geometry::nearby::Nearby;
use crate::geometry::{Point2, Ring, curve, planar};

/// A polyline in the file's unit. A closed one ends where it starts.
pub struct Stroke {
    pub points: Vec<Point2>,
    /// A lone arc, such as the mark of a thread, is never a broken outline.
    pub is_arc: bool,
}

#[derive(Clone, Copy)]
pub struct Gap {
    pub place: Point2,
    pub width: f64,
}

struct Edge {
    stroke: Stroke,
    nodes: [usize; 2],
    is_bridge: bool,
    /// Neither set aside nor taken into an outline.
    is_live: bool,
    is_taken: bool,
}

/// Half-edge 2n runs along edge n, and 2n + 1 against it.
pub struct Network {
    edges: Vec<Edge>,
    nodes: Vec<Point2>,
    /// Lines left out because another runs the same way.
    pub repeated: usize,
    /// Gaps closed by letting two ends meet.
    pub snapped: Vec<Gap>,
}

impl Network {
    /// Ends within `tolerance` meet, though no line's end moves by more than a share of its length.
    /// Short lines go first, so that a curve of many tiny ones keeps its shape.
    pub fn new(strokes: Vec<Stroke>, rounding: f64, tolerance: f64) -> Self {
        let mut strokes: Vec<(f64, Stroke)> =
            strokes.into_iter().map(|stroke| (curve::length(&stroke.points), stroke)).collect();
        strokes.order_by(|one, other| one.0.total_cmp(&other.0));
        let mut network = Self { edges: Vec::new(), nodes: Vec::new(), repeated: 0, snapped: Vec::new() };
        let mut nodes_so_far = Nearby::default();
        let mut seen = BTreeMap::<[usize; 2], Vec<f64>>::new();
        for (length, stroke) in strokes {
            let reach = tolerance.min(0.1 * length).max(rounding);
            let nodes = [stroke.points[0], stroke.points[stroke.points.len() - 1]].map(|end| {
                let near = nodes_so_far.nearest(end).map(|node| (node, (network.nodes[node] - end).norm()));
                if let Some((node, width)) = near.filter(|near| near.1 <= reach) {
                    network.snapped.extend((width > rounding).then_some(Gap { place: end, width }));
                    return node;
                }
                nodes_so_far.insert(network.nodes.len(), end);
                network.nodes.push(end);
                network.nodes.len() - 1
            });
            // Between the same two nodes, how far a line bows out tells it from any other.
            let bow = planar::signed_area(&stroke.points) / length * if nodes[0] < nodes[1] { 1.0 } else { -1.0 };
            let bows = seen.entry([nodes[0].min(nodes[1]), nodes[0].max(nodes[1])]).or_default();
            if bows.iter().rev().take(16).any(|other| (other - bow).abs() <= reach.min(0.001 * length).max(rounding)) {
                network.repeated += 1;
            } else {
                bows.push(bow);
                network.edges.push(Edge { stroke, nodes, is_bridge: false, is_live: true, is_taken: false });
            }
        }
        network
    }

    /// The live half-edges that leave each node.
    fn leaving(&self) -> Vec<Vec<usize>> {
        let mut leaving = vec![Vec::new(); self.nodes.len()];
        for half in (0..2 * self.edges.len()).filter(|half| self.edges[half / 2].is_live) {
            leaving[self.edges[half / 2].nodes[half % 2]].push(half);
        }
        leaving
    }

    /// Adds an edge across each gap, in the order of the gaps given back.
    pub fn bridge(&mut self, tolerance: f64) -> Vec<Gap> {
        let leaving = self.leaving();
        let loose: Vec<usize> = (0..self.nodes.len()).filter(|&node| leaving[node].len() == 1).collect();
        let nearby = Nearby::new(loose.iter().map(|&node| (node, self.nodes[node])));
        let mut pairs = Vec::new();
        for &node in &loose {
            let edge = leaving[node][0] / 2;
            let near = nearby.outward(self.nodes[node]).take(8);
            let near = near.map(|other| ((self.nodes[other] - self.nodes[node]).norm(), node, other));
            // A straight line does not close on itself.
            let is_sound = |&(width, _, other): &(f64, usize, usize)| {
                other != node
                    && (leaving[other][0] / 2 != edge || width < 0.9 * curve::length(&self.edges[edge].stroke.points))
            };
            pairs.extend(near.take_while(|pair| pair.0 <= tolerance).filter(is_sound));
        }
        pairs.order_by(|one, other| one.0.total_cmp(&other.0).then((one.1, one.2).cmp(&(other.1, other.2))));
        let (mut joined, mut gaps) = (vec![false; self.nodes.len()], Vec::new());
        for (width, one, other) in pairs {
            if !joined[one] && !joined[other] {
                (joined[one], joined[other]) = (true, true);
                let stroke = Stroke { points: vec![self.nodes[one], self.nodes[other]], is_arc: false };
                self.edges.push(Edge { stroke, nodes: [one, other], is_bridge: true, is_live: true, is_taken: false });
                gaps.push(Gap { place: self.nodes[one], width });
            }
        }
        gaps
    }

    fn points(&self, half: usize) -> impl Iterator<Item = Point2> + '_ {
        let points = &self.edges[half / 2].stroke.points;
        (0..points.len())
            .map(move |index| points[if half.is_multiple_of(2) { index } else { points.len() - 1 - index }])
    }

    fn ring(&self, walk: &[usize]) -> Ring {
        walk.iter().flat_map(|&half| self.points(half).skip(1)).collect()
    }

    /// The way round each face, which lies on its left. The outside is walked clockwise.
    fn walks(&self) -> Vec<Vec<usize>> {
        let heading = |half: usize| {
            let along =
                self.points(half).zip(self.points(half).skip(1)).map(|(from, to)| to - from).next().unwrap_or_default();
            libm::atan2(along.y, along.x)
        };
        let mut next = vec![None; 2 * self.edges.len()];
        for mut halves in self.leaving() {
            halves.order_by(|&one, &other| heading(one).total_cmp(&heading(other)));
            for (index, &half) in halves.iter().enumerate() {
                next[half ^ 1] = Some(halves[(index + halves.len() - 1) % halves.len()]);
            }
        }
        let walk_from = |mut half: usize| {
            let mut walk = Vec::new();
            while let Some(following) = next[half].take() {
                walk.push(std::mem::replace(&mut half, following));
            }
            walk
        };
        (0..2 * self.edges.len()).map(walk_from).filter(|walk| !walk.is_empty()).collect()
    }

    pub fn take_outlines(&mut self) -> Vec<Ring> {
        // An edge with one face on both sides bounds nothing.
        let mut face = vec![0; 2 * self.edges.len()];
        for (number, walk) in self.walks().iter().enumerate() {
            walk.iter().for_each(|&half| face[half] = number);
        }
        self.edges.iter_mut().zip(face.chunks(2)).for_each(|(edge, sides)| edge.is_live = sides[0] != sides[1]);
        let mut pieces = DisjointSets::new(self.nodes.len());
        for edge in self.edges.iter().filter(|edge| edge.is_live) {
            pieces.join(edge.nodes[0], edge.nodes[1]);
        }
        let measured = |walk: Vec<usize>| {
            (pieces.root(self.edges[walk[0] / 2].nodes[0]), planar::signed_area(&self.ring(&walk)), walk)
        };
        let mut walks: Vec<(usize, f64, Vec<usize>)> = self.walks().into_iter().map(measured).collect();
        walks.order_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
        walks.dedup_by_key(|walk| walk.0);
        walks.iter().flat_map(|walk| &walk.2).for_each(|half| self.edges[half / 2].is_taken = true);
        walks.iter().map(|walk| self.ring(&walk.2)).collect()
    }

    pub fn into_strokes(self) -> Vec<Stroke> {
        self.edges.into_iter().filter(|edge| !edge.is_taken && !edge.is_bridge).map(|edge| edge.stroke).collect()
    }

    /// Of the loops that bridging any gap would make, the most nearly whole, if it is mostly drawn
    /// and has an inside: its widest gap, and the share of it that is missing.
    pub fn broken_outline(mut self) -> Option<(Gap, f64)> {
        let drawn = self.edges.len();
        let gaps = self.bridge(f64::INFINITY);
        let judged = |walk: &Vec<usize>| {
            let (bridges, lines): (Vec<usize>, Vec<usize>) =
                walk.iter().map(|half| half / 2).partition(|&edge| edge >= drawn);
            let own_gaps = || bridges.iter().map(|edge| gaps[edge - drawn]);
            let solid: f64 = lines.iter().map(|&edge| curve::length(&self.edges[edge].stroke.points)).sum();
            let missing = own_gaps().map(|gap| gap.width).sum::<f64>() / solid;
            let allowed = if matches!(lines[..], [edge] if self.edges[edge].stroke.is_arc) { 0.1 } else { 0.6 };
            let has_inside = planar::signed_area(&self.ring(walk)).abs() > 1e-3 * solid * solid;
            let widest = own_gaps().max_by(|one, other| one.width.total_cmp(&other.width))?;
            (missing < allowed && has_inside).then_some((widest, missing))
        };
        self.walks().iter().filter_map(judged).min_by(|one, other| one.1.total_cmp(&other.1))
    }
}
