//! The metal and its heat, as beads are laid on it and as it cools.

use std::sync::Arc;

use super::alloy::Alloy;
use super::lattice::{Laid, Lattice};
use super::network::Network;
use super::snapshot::Snapshot;
use super::tree::{Cut, Key, Tree, key_at};
use crate::Move;
use crate::geometry::Vector3;
use crate::model::nozzle::Pose;

/// In cells. A bead is laid in pieces no longer than this.
const PIECE: f64 = 0.6;
/// A smaller share of a piece is given to no cell.
const LEAST_SHARE: f64 = 0.004;
/// The leaves under the beam are no higher than this share of the way that heat goes in a step.
const FINEST: f64 = 0.4;
/// In a wait, each step is this much longer than the last, unless the temperature would fall by over `MOST_FALL`.
const GROWTH: f64 = 2.0;
const MOST_FALL: f64 = 0.25;
/// Of an earlier operation's moves, this many are cut up at once.
const BATCH: usize = 4096;

/// Half a cell or so of a move.
pub struct Piece {
    /// Of its move, among those that it was cut from.
    pub step: usize,
    pub seconds: f64,
    /// In cells: the middle of its metal, and a place in what it is laid on.
    place: Vector3,
    ground: Key,
    /// In cells. None in travel.
    pub volume: f64,
}

impl Piece {
    /// Time with the laser off.
    pub fn dark(seconds: f64) -> Self {
        Self { step: 0, seconds, place: Vector3::zeros(), ground: [0; 3], volume: 0.0 }
    }

    /// With so many more moves before its own.
    pub fn counted_on(self, moves: usize) -> Self {
        Self { step: self.step + moves, ..self }
    }
}

/// Cells of metal, each with a weight.
pub type Probe = Vec<(u32, f64)>;

pub struct Metal<'a> {
    pub alloy: &'a Alloy,
    lattice: &'a Arc<Lattice>,
    tree: Tree<'a>,
    network: Network,
    cut: Cut,
    /// How finely the cut follows the heat: it has a few times this many leaves.
    shares: f64,
    /// The length of a step with the laser on.
    pace: f64,
    /// Whether the last step had the laser on.
    was_lit: bool,
}

impl<'a> Metal<'a> {
    pub fn new(lattice: &'a Arc<Lattice>, alloy: &'a Alloy, shares: f64) -> Self {
        let mixing = (4.0 * alloy.conductivity(0.0) * lattice.size.product() / lattice.size.z.powi(2)) as f32;
        let (cut, network) = (Cut { floor: 0, load: 1.0, mixing }, Network::default());
        Self { alloy, lattice, tree: Tree::new(lattice), network, cut, shares, pace: 1.0, was_lit: false }
    }

    /// Adds what an earlier operation laid, where the stock does not show it already.
    pub fn add_cold(&mut self, laid: Laid) {
        for first in (0..laid.moves.len()).step_by(BATCH) {
            let layer = &laid.moves[first..laid.moves.len().min(first + BATCH + 1)];
            let seconds = |pair: &[Move]| (pair[1].point() - pair[0].point()).norm() / pair[1].speed;
            let seconds: Vec<f64> = [0.0].into_iter().chain(layer.windows(2).map(seconds)).collect();
            for piece in
                self.pieces(Laid { moves: layer, ..laid }, &seconds, false).iter().filter(|piece| piece.volume > 0.0)
            {
                for (key, share) in shares(piece.place).filter(|&(key, _)| !self.lattice.holds(key)) {
                    let cell = self.tree.cell(key);
                    self.tree.fill(cell, share * piece.volume);
                }
            }
        }
        self.tree.sum_up();
    }

    /// Takes the temperatures that an earlier operation ended with.
    pub fn warm_as(&mut self, earlier: &Snapshot) {
        let mut near: Vec<Vector3> = earlier.places().map(|point| self.lattice.place(point)).collect();
        self.tree.adapt(&Cut { floor: 1, ..self.cut }, &mut near);
        self.network.gather(&mut self.tree, self.alloy);
        let rise_at = earlier.reader();
        for &leaf in &self.network.leaves {
            let node = &mut self.tree.nodes[leaf as usize];
            let centre = Vector3::from_fn(|axis, _| f64::from(node.key[axis]) + f64::from(node.sums.centre[axis]));
            let rise = rise_at(self.lattice.point(centre)).map_or(0.0, |own| (own - self.alloy.ambient).max(0.0));
            (node.heat, node.rises) =
                (self.alloy.heat(rise) * node.sums.volume * self.lattice.size.product(), [rise as f32; 2]);
        }
    }

    pub fn set_shares(&mut self, shares: f64) {
        self.shares = shares;
    }

    /// Sets how long steps are to be, and with that how fine the leaves under the beam.
    pub fn set_pace(&mut self, seconds: f64) {
        let cells = FINEST * (self.alloy.diffusivity() * seconds).sqrt() / self.lattice.size.z;
        (self.pace, self.cut.floor) = (seconds, (cells as u32).max(1).ilog2() as u8);
    }

    /// Cuts moves up. `seconds` has each one's time, and the first move is only their start.
    /// With `is_own` they are of the operation that the lattice was made for.
    pub fn pieces(&self, laid: Laid, seconds: &[f64], is_own: bool) -> Vec<Piece> {
        let (lattice, height, mut pieces) = (self.lattice, laid.process.layer_height, Vec::new());
        let first_layer = lattice.first_layer.filter(|_| is_own);
        for (pair, step) in laid.moves.windows(2).zip(1..) {
            let (to, seconds) = (&pair[1], seconds[step]);
            if !to.laser() {
                let count = (2.0 * seconds / self.pace).ceil().clamp(1.0, 64.0);
                pieces.extend((0..count as u32).map(|_| Piece::dark(seconds / count).counted_on(step)));
                continue;
            }
            let at = |pose: Pose, above: f64| lattice.place(pose.backed_off(above - laid.raised).point);
            let depth = if first_layer.is_some() { height } else { lattice.size.z } / 2.0;
            let [mut middles, mut grounds] =
                [height / 2.0, -depth].map(|above| [&pair[0], to].map(|end| at(end.pose(), above)));
            if let Some(first) = first_layer {
                let level = f64::from(first) + f64::from(to.layer) + 0.5;
                (middles[0].z, middles[1].z, grounds[0].z, grounds[1].z) = (level, level, level - 1.0, level - 1.0);
            }
            let count = ((middles[1] - middles[0]).norm() / PIECE).ceil().max(1.0);
            // A bead that is wider than a cell is laid as strands side by side.
            let strands = (laid.process.spacing / lattice.size.x - 0.2).ceil().max(1.0);
            let aside = (to.point() - pair[0].point()).cross(&to.pose().axis).try_normalize(1e-9).unwrap_or_default();
            let across = lattice.place(to.point() + aside * laid.process.spacing) - lattice.place(to.point());
            // The powder keeps coming while the machine lingers.
            let seconds = seconds / (count * strands);
            let volume = laid.process.section_at(to.speed) * to.speed * seconds / lattice.size.product();
            for (part, strand) in
                (0..count as u32).flat_map(|part| (0..strands as u32).map(move |strand| (part, strand)))
            {
                let [along, off] = [(part, count), (strand, strands)].map(|(own, all)| (f64::from(own) + 0.5) / all);
                let [place, ground] = [middles, grounds].map(|[from, to]| from.lerp(&to, along) + across * (off - 0.5));
                pieces.push(Piece { step, seconds, place, ground: key_at(ground), volume });
            }
        }
        pieces
    }

    /// The pieces in steps of about equal length, none over the pace by more than a piece.
    pub fn steps<'p>(&self, pieces: &'p [Piece]) -> Vec<&'p [Piece]> {
        let total: f64 = pieces.iter().map(|piece| piece.seconds).sum();
        let each = total / (total / self.pace - 0.01).ceil().max(1.0);
        let mut passed = 0.0;
        let in_one_step = |one: &Piece, other: &Piece| {
            passed += one.seconds;
            ((passed - one.seconds / 2.0) / each) as u64 == ((passed + other.seconds / 2.0) / each) as u64
        };
        pieces.chunk_by(in_one_step).collect()
    }

    /// The rise of what each piece of the next step will be laid on, or NaN. It is that of a step before the beam
    /// gets there, and so is free of the pool's own heat.
    pub fn grounds(&self, pieces: &[Piece]) -> Vec<f32> {
        let (total, mut passed) = (pieces.iter().map(|piece| piece.seconds).sum::<f64>(), 0.0);
        let ground = |piece: &Piece| {
            passed += piece.seconds;
            let leaf = (piece.volume > 0.0).then(|| self.tree.leaf_at(piece.ground)).flatten();
            let back = if self.was_lit { (1.0 - passed / total) as f32 } else { 0.0 };
            leaf.map_or(f32::NAN, |leaf| leaf.rises[0] + back * (leaf.rises[1] - leaf.rises[0]))
        };
        pieces.iter().map(ground).collect()
    }

    /// The mean rise, as it is now, of what these pieces will be laid on. None if they hang in the air.
    pub fn under<'p>(&self, pieces: impl Iterator<Item = &'p Piece>) -> Option<f64> {
        let known = pieces
            .filter(|piece| piece.volume > 0.0)
            .filter_map(|piece| Some((self.tree.leaf_at(piece.ground)?, piece.volume)));
        mean(known.map(|(leaf, weight)| (f64::from(leaf.rises[0]), weight)))
    }

    pub fn rise_of(&self, probe: &Probe) -> Option<f64> {
        mean(
            probe
                .iter()
                .map(|&(cell, weight)| (f64::from(self.tree.nodes[self.tree.leaf_over(cell)].rises[0]), weight)),
        )
    }

    /// One step, in which these pieces are laid, each at the laser power that `watts` gives its move. Their cells are
    /// added to `laid`.
    pub fn lay(&mut self, pieces: &[Piece], watts: impl Fn(usize) -> f64, laid: &mut Probe) {
        let (mut near, mut parts) = (Vec::<Vector3>::new(), Vec::<(u32, f64, f64)>::new());
        let (apart, mut recent) = (f64::from(self.lattice.sides(self.cut.floor)[0]) / 2.0, Vec::<(Key, usize)>::new());
        let mut before = recent.clone();
        for piece in pieces.iter().filter(|piece| piece.volume > 0.0) {
            if near.iter().rev().take(4).all(|last| (last - piece.place).amax() > apart) {
                near.push(piece.place);
            }
            let heat = self.alloy.absorptivity * watts(piece.step) * piece.seconds;
            // A piece mostly falls in the cells of the one before.
            std::mem::swap(&mut before, &mut recent);
            recent.clear();
            for (key, share) in shares(piece.place) {
                let part = before.iter().find(|(known, _)| *known == key).map(|&(_, part)| part).unwrap_or_else(|| {
                    parts.push((self.tree.cell(key), 0.0, 0.0));
                    parts.len() - 1
                });
                recent.push((key, part));
                parts[part].1 += share * piece.volume;
                parts[part].2 += share * heat;
            }
        }
        let seconds: f64 = pieces.iter().map(|piece| piece.seconds).sum();
        if parts.is_empty() {
            return self.cool(seconds);
        }
        self.tree.adapt(&self.cut, &mut near);
        parts.iter().for_each(|&(cell, volume, _)| self.tree.fill(cell, volume));
        self.tree.sum_up();
        self.network.gather(&mut self.tree, self.alloy);
        let mut taken = vec![0.0; self.network.leaves.len()];
        for &(cell, volume, heat) in &parts {
            taken[self.tree.nodes[self.tree.leaf_over(cell)].slot as usize] += heat;
            laid.push((cell, volume));
        }
        self.network.heat(seconds, &taken);
        self.finish_step(true);
    }

    fn finish_step(&mut self, is_lit: bool) {
        (self.cut.load, self.was_lit) =
            (self.network.store(&mut self.tree, self.alloy, self.shares, self.cut.load), is_lit);
    }

    fn cool_step(&mut self, seconds: f64) {
        self.network.gather(&mut self.tree, self.alloy);
        self.network.cool(seconds, self.alloy);
        self.finish_step(false);
    }

    /// Lets time pass with the laser off.
    pub fn cool(&mut self, mut seconds: f64) {
        let (mut step, longest) = (self.pace, self.pace.max(seconds / 8.0));
        while seconds > 1e-6 {
            let own = if seconds < 1.5 * step { seconds } else { step };
            self.tree.adapt(&self.cut, &mut Vec::new());
            self.cool_step(own);
            (seconds, step) = (seconds - own, (step * GROWTH).min(longest));
        }
    }

    /// Lets time pass until `rise` has fallen to `limit`, and gives how long that took. None if over `longest`.
    pub fn cool_until(&mut self, rise: impl Fn(&Self) -> f64, limit: f64, longest: f64) -> Option<f64> {
        let (mut passed, mut step) = (0.0, self.pace / 2.0);
        while rise(self) > limit {
            if passed > longest {
                return None;
            }
            self.tree.adapt(&self.cut, &mut Vec::new());
            let before = rise(self);
            self.network.gather(&mut self.tree, self.alloy);
            let held: Vec<f64> = self.network.leaves.iter().map(|&leaf| self.tree.nodes[leaf as usize].heat).collect();
            self.network.cool(step, self.alloy);
            self.finish_step(false);
            let after = rise(self);
            if after <= limit {
                // Back to the moment within the step at which the limit was reached.
                let share = ((before - limit) / (before - after).max(1e-9)).clamp(0.0, 1.0);
                for (&leaf, held) in self.network.leaves.iter().zip(held) {
                    let node = &mut self.tree.nodes[leaf as usize];
                    node.heat = held + share * (node.heat - held);
                    node.rises[0] = node.rises[1] + share as f32 * (node.rises[0] - node.rises[1]);
                }
                let fall = |to: f64| libm::log(before / to.max(1e-3));
                return Some(
                    passed + step * if before > limit { (fall(limit) / fall(after)).clamp(0.0, 1.0) } else { 0.0 },
                );
            }
            passed += step;
            step *= (MOST_FALL * before / (before - after).max(1e-9)).min(GROWTH);
        }
        Some(passed)
    }

    pub fn snapshot(&self) -> Snapshot {
        let leaves = self.network.leaves.iter().map(|&leaf| &self.tree.nodes[leaf as usize]);
        Snapshot::new(self.lattice.clone(), leaves, self.alloy.ambient)
    }
}

/// Of values with their weights.
pub fn mean(values: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let (sum, total) = values.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    (total > 0.0).then(|| sum / total)
}

/// The cells whose centres lie round a place, each with its share of what is put there.
fn shares(place: Vector3) -> impl Iterator<Item = (Key, f64)> {
    let low = key_at(place.add_scalar(-0.5));
    let beyond = [0, 1, 2].map(|axis| {
        let share = place[axis] - 0.5 - f64::from(low[axis]);
        if (LEAST_SHARE..1.0 - LEAST_SHARE).contains(&share) { share } else { share.round() }
    });
    let corner = move |bits: usize| {
        let part = |axis: usize| if bits >> axis & 1 == 1 { beyond[axis] } else { 1.0 - beyond[axis] };
        ([0, 1, 2].map(|axis| low[axis] + (bits >> axis & 1) as i32), part(0) * part(1) * part(2))
    };
    (0..8).map(corner).filter(|&(_, share)| share > 0.0)
}
