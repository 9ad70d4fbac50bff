//! The leaves of the cut as heat capacities joined by conductances, and an implicit step of them.

use super::alloy::Alloy;
use super::tree::{Key, Node, Tree};

/// Of the residual that a step begins with.
const TOLERANCE: f64 = 2e-3;
/// How much a sideways offset between two leaves' centres lengthens their link. 0 is right for heat that flows squarely
/// through the face, and 1 for heat that flows in every direction alike.
const SKEW: f32 = 0.4;
const MOST_ITERATIONS: usize = 400;
/// Each stage's share of a step, in the two-stage method that is of second order and damps all stiff modes.
const STAGE: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;

/// Its lists are kept from step to step only to spare their allocation.
#[derive(Default)]
pub struct Network {
    pub leaves: Vec<u32>,
    pairs: Vec<(u32, u32, u8)>,
    /// Two slots, and W/K.
    links: Vec<(u32, u32, f64)>,
    /// In J/K, and in W/K to the gas.
    capacities: Vec<f64>,
    losses: Vec<f64>,
    /// Open to the gas, in mm².
    areas: Vec<f64>,
    rises: Vec<f64>,
}

/// From a leaf's centre to each face, in cells. Where heat spreads out from a narrow contact, the way counts for less.
fn ways(node: &Node, sides: Key) -> [f32; 6] {
    let sums = &node.sums;
    std::array::from_fn(|face| {
        let centre = sums.centre[face / 2];
        let way = if face % 2 == 0 { centre } else { sides[face / 2] as f32 - centre };
        if node.level == 0 { way } else { way * (2.0 * way * sums.contact[face] / sums.volume as f32).min(1.0).sqrt() }
    })
}

impl Network {
    /// Takes the cut as it is, with properties at the temperatures that it has.
    pub fn gather(&mut self, tree: &mut Tree, alloy: &Alloy) {
        tree.leaves(&mut self.leaves, &mut self.pairs);
        let (size, mut sides) = (tree.lattice.size, Vec::with_capacity(self.leaves.len()));
        [&mut self.capacities, &mut self.losses, &mut self.areas, &mut self.rises].into_iter().for_each(Vec::clear);
        for node in self.leaves.iter().map(|&leaf| &tree.nodes[leaf as usize]) {
            let volume = node.sums.volume * size.product();
            let rise = alloy.rise(node.heat / volume);
            let capacity = volume * alloy.mean_capacity(node.heat / volume, rise);
            self.rises.push(node.heat / capacity);
            self.capacities.push(capacity);
            let area = f64::from(node.sums.open.max(0.0));
            self.areas.push(area);
            self.losses.push(alloy.loss(rise) * area);
            sides.push((ways(node, tree.lattice.sides(node.level)), alloy.conductivity(rise)));
        }
        let shapes = [0, 1, 2].map(|axis| size.product() / (size[axis] * size[axis]));
        self.links.clear();
        self.links.extend(self.pairs.iter().map(|&(lower, upper, axis)| {
            let (one, other, face) = (&tree.nodes[lower as usize], &tree.nodes[upper as usize], 2 * usize::from(axis));
            let area = if one.level < other.level { one.sums.contact[face + 1] } else { other.sums.contact[face] };
            let (below, above) = (&sides[one.slot as usize], &sides[other.slot as usize]);
            let way = below.0[face + 1] + above.0[face];
            // Two centres that are not in line would also carry heat along the face, which other links do already.
            let aside = |turn: usize| {
                let across = (face / 2 + turn) % 3;
                let cells =
                    (other.key[across] - one.key[across]) as f32 + other.sums.centre[across] - one.sums.centre[across];
                (cells * (size[across] / size[face / 2]) as f32).powi(2)
            };
            let aside = if one.level == other.level { 0.0 } else { SKEW * (aside(1) + aside(2)) };
            let shape = f64::from(area * way / (way * way + aside)) * shapes[face / 2];
            (one.slot, other.slot, shape * (below.1 + above.1) / 2.0)
        }));
    }

    /// A backward Euler step, in which each slot takes in so many J. No temperature overshoots in it.
    pub fn heat(&mut self, seconds: f64, taken: &[f64]) {
        let held: Vec<f64> = (0..taken.len()).map(|at| self.capacities[at] * self.rises[at] + taken[at]).collect();
        self.solve(seconds, &held);
    }

    /// A step of second order, so that a long wait takes few.
    pub fn cool(&mut self, seconds: f64, alloy: &Alloy) {
        let mut held: Vec<f64> =
            self.capacities.iter().zip(&self.rises).map(|(capacity, rise)| capacity * rise).collect();
        self.solve(STAGE * seconds, &held);
        // Radiation falls off so fast that it must be taken at the step's middle, which the first stage points to.
        let (mut change, mut total) = (0.0, 0.0);
        for (at, loss) in self.losses.iter_mut().enumerate() {
            let (start, now) = (held[at] / self.capacities[at], self.rises[at]);
            let middle = alloy.loss((start + (now - start) * 0.5 / STAGE).max(now / 2.0)) * self.areas[at];
            (change, total) = (change + (middle - *loss).abs() * now.abs(), total + middle * now.abs());
            *loss = middle;
        }
        if change > 0.01 * total {
            self.solve(STAGE * seconds, &held);
        }
        let onward = (1.0 - STAGE) / STAGE;
        for (at, held) in held.iter_mut().enumerate() {
            *held += onward * (self.capacities[at] * self.rises[at] - *held);
        }
        self.solve(STAGE * seconds, &held);
    }

    /// Finds the rises at which the slots hold `held`, less what flows out in `seconds`, by conjugate gradients.
    fn solve(&mut self, seconds: f64, held: &[f64]) {
        let own: Vec<f64> =
            self.capacities.iter().zip(&self.losses).map(|(capacity, loss)| capacity / seconds + loss).collect();
        let mut scales = own.clone();
        for &(one, other, conductance) in &self.links {
            scales[one as usize] += conductance;
            scales[other as usize] += conductance;
        }
        scales.iter_mut().for_each(|scale| *scale = 1.0 / *scale);
        let outflow = |rises: &[f64], flows: &mut [f64]| {
            flows.iter_mut().zip(own.iter().zip(rises)).for_each(|(flow, (own, rise))| *flow = own * rise);
            for &(one, other, conductance) in &self.links {
                let flow = conductance * (rises[one as usize] - rises[other as usize]);
                flows[one as usize] += flow;
                flows[other as usize] -= flow;
            }
        };
        let (rises, mut flows) = (&mut self.rises, vec![0.0; held.len()]);
        outflow(rises, &mut flows);
        let mut residual: Vec<f64> = held.iter().zip(&flows).map(|(held, flow)| held / seconds - flow).collect();
        let mut search: Vec<f64> = residual.iter().zip(&scales).map(|(left, scale)| left * scale).collect();
        let mut size = dot(&residual, &search);
        let enough = (size * TOLERANCE.powi(2)).max(1e-30);
        let mut scaled = search.clone();
        for _ in 0..MOST_ITERATIONS {
            if size <= enough {
                break;
            }
            outflow(&search, &mut flows);
            let stride = size / dot(&search, &flows);
            rises.iter_mut().zip(&search).for_each(|(rise, way)| *rise += stride * way);
            for ((left, scaled), (flow, scale)) in residual.iter_mut().zip(&mut scaled).zip(flows.iter().zip(&scales)) {
                *left -= stride * flow;
                *scaled = *left * scale;
            }
            let last = std::mem::replace(&mut size, dot(&residual, &scaled));
            let kept = size / last;
            search.iter_mut().zip(&scaled).for_each(|(way, scaled)| *way = scaled + kept * *way);
        }
        // What the solver leaves is shared out, so that no heat is made or lost.
        let found = dot(&own, rises);
        if found > 0.0 {
            let scale = held.iter().sum::<f64>() / seconds / found;
            rises.iter_mut().for_each(|rise| *rise *= scale);
        }
    }

    /// Gives the leaves their new heat and loads. Returns the load over which a leaf is to be split, so that about
    /// `shares` leaves' worth of it is spread over the cut. `guess` is the last such load.
    pub fn store(&self, tree: &mut Tree, alloy: &Alloy, shares: f64, guess: f32) -> f32 {
        let mut loads = vec![0.0; self.leaves.len()];
        for &(one, other, conductance) in &self.links {
            let load = (conductance * (self.rises[one as usize] - self.rises[other as usize]).powi(2)) as f32;
            loads[one as usize] += load;
            loads[other as usize] += load;
        }
        let cell = tree.lattice.size.product();
        for (at, &leaf) in self.leaves.iter().enumerate() {
            let node = &mut tree.nodes[leaf as usize];
            (node.heat, node.load) = (self.capacities[at] * self.rises[at], loads[at]);
            node.rises = [alloy.rise(node.heat / (node.sums.volume * cell)) as f32, node.rises[0]];
        }
        // Loads are capped, or the few leaves under the beam would take it all.
        let share = |cap: f32| (loads.iter().map(|load| f64::from(load.min(cap))).sum::<f64>() / shares) as f32;
        (0..3).fold(guess, |cap, _| share(cap).max(1e-9))
    }
}

/// In four lanes, which is quicker and the same on every machine.
fn dot(one: &[f64], other: &[f64]) -> f64 {
    let ((fours, rest), (other_fours, other_rest)) = (one.as_chunks::<4>(), other.as_chunks::<4>());
    let lanes = fours
        .iter()
        .zip(other_fours)
        .fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]));
    lanes.iter().sum::<f64>() + rest.iter().zip(other_rest).map(|(a, b)| a * b).sum::<f64>()
}
