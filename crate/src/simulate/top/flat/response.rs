//! How much of a column's error the next layers are asked to make up for.
//!
//! Most of an error comes again in every layer, so what cures it is learnt slowly, as by a controller's integral part.
//! A gain that was high enough to hold it at once would make layers overshoot by turns.

use wide::f32x4;

/// Under one blur. Errors are in layers, and demands in nominal beads.
pub struct Response {
    /// The demand for each layer of error, and the further demand for each that is beyond the band.
    gain: f32,
    steep: f32,
    /// What is learnt in a layer for each layer beyond the band, and the most in all.
    learning: f32,
    most_learnt: f32,
    /// The error that is let be, and what each layer adds to that at an edge. No path is level there under all three
    /// blurs, and to go on trying would make every layer uneven.
    band: f32,
    widening: f32,
}

/// From the finest blur to the widest, by a search on plates and tapering walls. The finest error is let be longest,
/// since a melt pool evens it most. What is beyond a band is on a few columns only, of which a bead sees a small share.
pub const RESPONSES: [Response; 3] = [
    Response { gain: 0.05, steep: 0.5, learning: 0.12, most_learnt: 3.0, band: 0.7, widening: 0.055 },
    Response { gain: 0.085, steep: 0.45, learning: 0.2, most_learnt: 4.0, band: 0.2, widening: 0.0055 },
    Response { gain: 0.3, steep: 1.1, learning: 0.6, most_learnt: 6.0, band: 0.18, widening: 0.0028 },
];
/// The share of what was learnt that is forgotten in a layer, so that it follows a changing section.
const FORGETTING: f32 = 0.047;
/// Far from every edge the band widens by this share only.
const INNER: f32 = 0.15;

impl Response {
    /// The demand after `count` layers, and what has been learnt by then in the last `layers`. `cover` is the share of
    /// the column's surroundings that lies in the section, which is a half on a straight edge.
    #[inline]
    pub fn to(&self, error: f32x4, learnt: f32x4, cover: f32x4, count: f32, layers: f32) -> (f32x4, f32x4) {
        let within = |value: f32x4, most: f32x4| value.fast_min(most).fast_max(-most);
        let edge = INNER + (1.0 - INNER) * within(2.0 * (1.0 - cover), f32x4::ONE);
        let beyond = error - within(error, self.band + self.widening * count * edge);
        let learnt = learnt + layers * (self.learning * beyond - FORGETTING * learnt);
        let learnt = within(learnt, f32x4::splat(self.most_learnt));
        (self.gain * error + self.steep * beyond + learnt, learnt)
    }
}
