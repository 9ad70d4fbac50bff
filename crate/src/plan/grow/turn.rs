//! Turns a stage's layers outward over an overhang, where the nozzle would have no room to build it afterwards.
//!
//! Over the overhang the layers lag behind the offsets, so that they slant and the overhang is within the limit as
//! seen from them. Higher up they catch up, so a gap closes in a shallow V while nothing stands high beside it.
//! The height is `max(offset, rise × offset + lag)`, where the lag grows by `run` for each millimetre that
//! the metal must reach out sideways. The least lag is a shortest path through the part (Dijkstra 1959).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::fields;
use super::stages::{BAND, Stage};
use crate::geometry::isosurface::Lattice;

/// The gradient of the height where layers slant. They are thicker there by its inverse, and speed makes that up.
const GRADIENT: f64 = 0.92;
/// Layers slant by this much more than the limit asks, in degrees, for what the lattice and the blur take away.
const SPARE: f64 = 4.0;
/// A path may fall by this sine, as the lattice has no level steps on a curved layer.
const FALL: f32 = 0.12;

impl Stage {
    /// Takes in as much of `shaded`, which it had left, as slanted layers reach. `overhang` is in degrees.
    pub fn turn(&mut self, part: &Lattice, shaded: &[usize], overhang: f64, is_crumb: impl Fn(&[usize]) -> bool) {
        let (rise, run) = libm::sincos((overhang - SPARE).max(0.0).to_radians());
        let (rise, run) = ((GRADIENT * rise) as f32, (GRADIENT * run) as f32);
        let near = fields::around(part, shaded, BAND + 2);
        let lags = self.lags(part, shaded, &near, rise, run);

        let unreached: Vec<usize> = self.left.iter().copied().filter(|&node| !lags.values[node].is_finite()).collect();
        let mut left = fields::groups(part, &unreached);
        left.retain(|group| !is_crumb(group));
        let barred = fields::around(part, &left.concat(), 1);
        for node in fields::around(part, shaded, 2).into_iter().filter(|node| barred.binary_search(node).is_err()) {
            self.edge.values[node] = part.values[node];
        }

        // The blur rounds the creases, and carries the lag out past the part's faces.
        let own = |&node: &usize| match lags.values[node] {
            lag if lag.is_finite() => [lag, 1.0, f32::from(shaded.binary_search(&node).is_ok())],
            _ => [0.0; 3],
        };
        let mut blurred: Vec<[f32; 3]> = near.iter().map(own).collect();
        (0..BAND).for_each(|_| fields::blur(part, &near, &mut blurred));
        for (&node, [lag, known, shade]) in near.iter().zip(blurred).filter(|(_, own)| own[2] > 0.0) {
            // A blur alone would bring the foot of a V forward, over the gap.
            let lag = (lag / known).max(Some(lags.values[node]).filter(|lag| lag.is_finite()).unwrap_or(0.0));
            let behind = (lag - (1.0 - rise) * self.height.values[node]).max(0.0);
            self.height.values[node] += behind * (10.0 * shade / known).min(1.0);
        }
        let mut all = [std::mem::take(&mut self.nodes), std::mem::take(&mut self.left)].concat();
        all.sort_unstable();
        (self.nodes, self.left) = all.into_iter().partition(|&node| self.edge.values[node] < 0.0);
        self.is_uneven = true;
    }

    /// Finite at the stage's own nodes among those `near`, and wherever a path from them leads.
    fn lags(&self, part: &Lattice, shaded: &[usize], near: &[usize], rise: f32, run: f32) -> Lattice {
        let (height, pitch) = (&self.height.values, part.pitch as f32);
        // Minus infinity bars a node. A path may run just outside a face, to follow one that curves.
        let mut lags = part.filled(f32::NEG_INFINITY);
        for node in fields::around(part, shaded, 1).into_iter().filter(|&node| part.values[node] < 0.7 * pitch) {
            lags.values[node] = f32::INFINITY;
        }
        // The bits of a positive number sort as it does.
        let mut front = BinaryHeap::new();
        for &node in near.iter().filter(|node| self.nodes.binary_search(node).is_ok()) {
            lags.values[node] = (1.0 - rise) * height[node].max(0.0);
            front.push(Reverse((lags.values[node].to_bits(), node)));
        }
        let steps = fields::steps(part, 2);
        while let Some(Reverse((bits, node))) = front.pop() {
            let lag = f32::from_bits(bits);
            // The last node in the light may itself lie a cell out from the wall under it.
            let out = if self.edge.values[node] < 0.0 { pitch } else { 0.0 };
            for &(step, length) in &steps {
                let next = node.wrapping_add_signed(step);
                if lag > lags.values[node] || lags.values[next] <= lag {
                    continue;
                }
                let (length, climb) = (length * pitch, height[next] - height[node]);
                let aside = (length * length - climb * climb).max(0.0).sqrt();
                let own = (lag + run * (aside + out)).max((1.0 - rise) * height[next]);
                if climb >= -FALL * length && own < lags.values[next] {
                    lags.values[next] = own;
                    front.push(Reverse((own.to_bits(), next)));
                }
            }
        }
        lags
    }
}
