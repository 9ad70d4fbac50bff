//! The medial axis of a region, from the Voronoi diagram of points along its boundary.
//!
//! Besides the axis itself, it gives the spokes that join the boundary to it. The spokes cut the
//! region into thin fans, so a curve drawn from spoke to spoke is closed and never crosses one
//! drawn deeper in. Features narrower than the sampling step are only roughly resolved.

mod fans;

use std::ops::Deref;

use fans::{Edge, Fans, Sampling, Wall, position};
use spade::Triangulation as _;

use super::region::{self, Corners};
use super::{Point2, Region, Vector2, curve};

/// Two walls face each other when their normals are over 130° apart.
const FACING: f64 = -0.64;
const NONE: usize = usize::MAX;

#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub point: Point2,
    /// The distance to the boundary.
    pub radius: f64,
    /// On a ridge or a peak of that distance, rather than on a slope that runs into a corner.
    pub central: bool,
}

/// A line from the boundary to a node. Following `next` walks once round a ring of the boundary.
#[derive(Debug, Clone, Copy)]
pub struct Spoke {
    pub foot: Point2,
    pub node: usize,
    pub next: usize,
    /// Where the step to `next` changes node: the spoke whose step goes back along the same link.
    pub twin: usize,
}

#[derive(Debug, Default)]
pub struct MedialAxis {
    pub nodes: Vec<Node>,
    /// Each node's linked nodes, none farther than the sampling step.
    pub neighbours: Vec<Links>,
    pub spokes: Vec<Spoke>,
}

/// The nodes linked to one. A triangle has three sides, so they need no allocation.
#[derive(Debug, Clone, Copy, Default)]
pub struct Links {
    nodes: [usize; 3],
    count: usize,
}

impl Links {
    fn push(&mut self, node: usize) {
        self.nodes[self.count] = node;
        self.count += 1;
    }
}

impl Deref for Links {
    type Target = [usize];

    fn deref(&self) -> &[usize] {
        &self.nodes[..self.count]
    }
}

impl<'a> IntoIterator for &'a Links {
    type Item = &'a usize;
    type IntoIter = std::slice::Iter<'a, usize>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl Node {
    fn between<const COUNT: usize>(point: Point2, walls: [&Wall; COUNT]) -> Self {
        let (mut offsets, mut lengths) = ([Vector2::zeros(); COUNT], [0.0; COUNT]);
        for index in 0..COUNT {
            offsets[index] = walls[index].offset_from(point);
            lengths[index] = offsets[index].norm();
        }
        let pairs = || (0..COUNT).map(|index| (index, (index + 1) % COUNT));
        let facing =
            pairs().any(|(one, other)| offsets[one].dot(&offsets[other]) <= FACING * lengths[one] * lengths[other]);
        let surrounded = pairs().all(|(one, other)| offsets[one].perp(&offsets[other]) > 1e-9);
        Self { point, radius: lengths.into_iter().fold(f64::INFINITY, f64::min), central: facing || surrounded }
    }
}

impl MedialAxis {
    /// `None` if the region's rings cross.
    pub fn new(region: &Region, step: f64) -> Option<Self> {
        Self::graded(region, step, 0.0)
    }

    /// With steps of up to `step_in_radii` times the distance to the axis, where that is longer.
    pub fn graded(region: &Region, step: f64, step_in_radii: f64) -> Option<Self> {
        let (own, sampling) = (std::slice::from_ref(region), Sampling { step, step_in_radii });
        // Sampling can push rings that touch across each other by a rounding error.
        let fans = Fans::new(own, sampling)
            .or_else(|| Fans::new(&region::offset(own, -step / 200.0, Corners::Sharp), sampling))?;
        let expected = 2 * fans.walls.len();
        let mut builder = Builder {
            axis: Self {
                nodes: Vec::with_capacity(expected),
                neighbours: Vec::with_capacity(expected),
                spokes: Vec::with_capacity(3 * expected),
            },
            node_of_face: vec![NONE; fans.triangulation.num_all_faces()],
            first_step: vec![NONE; fans.triangulation.num_undirected_edges()],
            fans: &fans,
            sampling,
        };
        for ring in &fans.rings {
            let first = builder.axis.spokes.len();
            ring.clone().for_each(|fan| builder.add_fan(fan));
            if let Some(last) = builder.axis.spokes.last_mut() {
                last.next = first;
            }
        }
        Some(builder.axis)
    }

    pub fn distance(&self, one: usize, other: usize) -> f64 {
        (self.nodes[one].point - self.nodes[other].point).norm()
    }

    /// The nodes on dead ends that run into corners, tips first, each with its neighbour toward the root.
    pub fn twigs(&self) -> Vec<(usize, usize)> {
        let mut is_twig = vec![false; self.nodes.len()];
        let mut twigs = Vec::new();
        for mut node in 0..self.nodes.len() {
            while !is_twig[node] && !self.nodes[node].central {
                let mut remaining = self.neighbours[node].iter().filter(|&&other| !is_twig[other]);
                let (Some(&parent), None) = (remaining.next(), remaining.next()) else { break };
                is_twig[node] = true;
                twigs.push((node, parent));
                node = parent;
            }
        }
        twigs
    }

    /// For each node, the payload of the seed nearest along the axis, and the way to it.
    /// A seed is (node, distance already covered, payload).
    pub fn spread<T: Copy>(
        &self,
        seeds: impl IntoIterator<Item = (usize, f64, T)>,
        reach: f64,
    ) -> Vec<Option<(T, f64)>> {
        let mut found: Vec<Option<(T, f64)>> = vec![None; self.nodes.len()];
        let mut queue = std::collections::BinaryHeap::new();
        let mut offers: Vec<(usize, f64, T)> = seeds.into_iter().collect();
        loop {
            for (node, distance, payload) in offers.drain(..) {
                if distance <= reach && found[node].is_none_or(|(_, best)| distance < best) {
                    found[node] = Some((payload, distance));
                    // The bits of a non-negative float sort as the float does.
                    queue.push(std::cmp::Reverse((distance.to_bits(), node)));
                }
            }
            let Some(std::cmp::Reverse((bits, node))) = queue.pop() else { return found };
            if let Some((payload, distance)) = found[node].filter(|(_, distance)| distance.to_bits() == bits) {
                offers.extend(
                    self.neighbours[node].iter().map(|&other| (other, distance + self.distance(node, other), payload)),
                );
            }
        }
    }

    /// The paths through the chosen nodes, broken at every fork. A cycle repeats its first node.
    pub fn chains(&self, chosen: &[bool]) -> Vec<Vec<usize>> {
        let onward = |node: usize| self.neighbours[node].iter().copied().filter(|&other| chosen[other]);
        let is_end = |node: usize| onward(node).count() != 2;
        let mut passed = vec![false; chosen.len()];
        let mut chains = Vec::new();
        let members = || (0..chosen.len()).filter(|&node| chosen[node]);
        for start in members().filter(|&node| is_end(node)).chain(members()) {
            if passed[start] {
                continue;
            }
            passed[start] = true;
            for second in onward(start) {
                if passed[second] {
                    continue;
                }
                let mut chain = vec![start, second];
                while let [.., before, last] = chain[..]
                    && last != start
                    && !is_end(last)
                {
                    passed[last] = true;
                    chain.push(onward(last).find(|&other| other != before).unwrap_or(start));
                }
                chains.push(chain);
            }
        }
        chains
    }
}

struct Builder<'a> {
    axis: MedialAxis,
    node_of_face: Vec<usize>,
    /// For each inner edge, the spoke from which it was first crossed.
    first_step: Vec<usize>,
    fans: &'a Fans,
    sampling: Sampling,
}

impl Builder<'_> {
    fn add_node(&mut self, node: Node) -> usize {
        self.axis.nodes.push(node);
        self.axis.neighbours.push(Links::default());
        self.axis.nodes.len() - 1
    }

    fn add_spoke(&mut self, foot: Point2, node: usize) {
        self.axis.spokes.push(Spoke { foot, node, next: self.axis.spokes.len() + 1, twin: NONE });
    }

    fn face_node(&mut self, edge: Edge) -> usize {
        let face = edge.face().index();
        if self.node_of_face[face] == NONE {
            let walls = [self.fans.wall_at(edge), self.fans.wall_at(edge.next()), self.fans.wall_at(edge.prev())];
            let centre = edge.face().as_inner().map(|inner| position(inner.circumcenter()));
            // In a sliver the circumcentre can lie outside the material.
            let centre = centre.filter(|&centre| centre.x.is_finite() && walls.iter().all(|wall| wall.faces(centre)));
            let centroid = || Point2::from(walls.iter().map(|wall| wall.point.coords).sum::<Vector2>() / 3.0);
            self.node_of_face[face] = self.add_node(Node::between(centre.unwrap_or_else(centroid), walls));
        }
        self.node_of_face[face]
    }

    fn add_fan(&mut self, fan: usize) {
        let (fans, foot) = (self.fans, self.fans.walls[fan].point);
        let edges = &fans.edges[fans.starts[fan]..fans.starts[fan + 1]];
        let first = self.face_node(fans.triangulation.directed_edge(edges[0]));
        self.add_spoke(foot, first);
        for &edge in &edges[..edges.len() - 1] {
            self.cross(fans.triangulation.directed_edge(edge), foot);
        }
    }

    /// The same from either side of the edge.
    fn pieces(&self, edge: Edge, one: usize, other: usize) -> usize {
        let (length, Sampling { mut step, step_in_radii }) = (self.axis.distance(one, other), self.sampling);
        if length > step && step_in_radii > 0.0 {
            let (one, other) = (self.axis.nodes[one], self.axis.nodes[other]);
            let wall = position(edge.as_undirected().positions()[0]);
            let narrowest =
                curve::distance_to_segment([one.point, other.point], wall).min(one.radius).min(other.radius);
            step = step.max(step_in_radii * narrowest);
        }
        if length > step { ((length / step).ceil() as usize).min(100_000) } else { 1 }
    }

    /// Adds the spokes along the link that crosses an inner edge.
    fn cross(&mut self, edge: Edge, foot: Point2) {
        let (from, to) = (self.face_node(edge), self.face_node(edge.rev()));
        let pieces = self.pieces(edge, from.min(to), from.max(to));
        let (here, earlier) = (self.axis.spokes.len() - 1, self.first_step[edge.as_undirected().index()]);
        if earlier != NONE {
            for piece in 0..pieces {
                let twin = earlier + pieces - 1 - piece;
                (self.axis.spokes[here + piece].twin, self.axis.spokes[twin].twin) = (twin, here + piece);
                self.add_spoke(foot, self.axis.spokes[twin].node);
            }
            return;
        }
        self.first_step[edge.as_undirected().index()] = here;
        let walls = [self.fans.wall_at(edge), self.fans.wall_at(edge.rev())];
        let mut previous = from;
        for piece in 1..=pieces {
            let point = self.axis.nodes[from].point.lerp(&self.axis.nodes[to].point, piece as f64 / pieces as f64);
            let node = if piece == pieces { to } else { self.add_node(Node::between(point, walls)) };
            self.axis.neighbours[previous].push(node);
            self.axis.neighbours[node].push(previous);
            self.add_spoke(foot, node);
            previous = node;
        }
    }
}
