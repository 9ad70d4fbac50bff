//! A bead cut into short pieces, whose volumes and vertices the balance adjusts. Lengths are in spacings.

use crate::Role;
use crate::geometry::{Point2, Vector2, planar};
use crate::plan::fill::{Bead, Knot};

/// Short enough for a piece to count as a point under the blur.
const PIECE: f64 = 0.6;
/// How far a vertex may move across its bead, in the fill and on a contour.
const PLAY: [f64; 2] = [0.18, 0.13];
/// How strongly a piece is drawn toward the mean of its neighbours, which keeps speeds steady.
const STIFFNESS: f64 = 0.006;
/// Thinning's tolerances suit one layer. Here the errors of several add up, so it is this much finer.
const FINER: f64 = 3.0;

/// A piece's volume for each unit of its length at home, and the shift of the vertex that ends it.
#[derive(Clone, Copy)]
struct State {
    load: f64,
    shift: f64,
}

#[derive(Clone)]
pub struct Strand {
    home: Vec<Knot>,
    /// For each vertex, its move at a shift of 1, which is the most allowed.
    ways: Vec<Vector2>,
    /// For each piece, its length at home.
    lengths: Vec<f64>,
    closed: bool,
    now: Vec<State>,
    /// Where momentum carries `now`, and where the error is taken.
    ahead: Vec<State>,
}

impl Strand {
    pub fn new(bead: &Bead, spacing: f64) -> Self {
        let mut home = vec![bead.knots[1].moved_to(bead.start() / spacing)];
        for pair in bead.knots.windows(2) {
            let (start, end) = (pair[0].point / spacing, pair[1].point / spacing);
            let pieces = ((end - start).norm() / PIECE).ceil();
            home.extend((1..=pieces as usize).map(|piece| pair[1].moved_to(start.lerp(&end, piece as f64 / pieces))));
        }
        let way = |index: usize| {
            // Ends stay, so that a closed bead stays closed.
            let Some([before, own, after]) = index.checked_sub(1).and_then(|first| home.get(first..index + 2)) else {
                return Vector2::zeros();
            };
            let (incoming, outgoing) = (own.point - before.point, after.point - own.point);
            let play = PLAY[usize::from(own.role == Role::Contour || after.role == Role::Contour)];
            let heading = (incoming.normalize() + outgoing.normalize()).try_normalize(1e-6).unwrap_or_default();
            planar::left_of(heading) * play.min(0.4 * incoming.norm().min(outgoing.norm()))
        };
        let ways = (0..home.len()).map(way).collect();
        let now: Vec<State> = home.iter().map(|knot| State { load: knot.share, shift: 0.0 }).collect();
        let lengths = home.windows(2).map(|pair| (pair[1].point - pair[0].point).norm()).collect();
        Self { ways, lengths, closed: bead.is_closed(), ahead: now.clone(), now, home }
    }

    #[inline]
    fn point(&self, states: &[State], index: usize) -> Point2 {
        self.home[index].point + self.ways[index] * states[index].shift
    }

    fn length(&self, piece: usize) -> f64 {
        self.lengths[piece - 1]
    }

    fn stretch(&self, states: &[State], piece: usize) -> f64 {
        (self.point(states, piece) - self.point(states, piece - 1)).norm() / self.length(piece)
    }

    /// Each piece's middle and volume.
    pub fn pieces(&self) -> impl ExactSizeIterator<Item = (Point2, f64)> + '_ {
        let mut start = self.point(&self.ahead, 0);
        (1..self.home.len()).map(move |piece| {
            let end = self.point(&self.ahead, piece);
            let middle = (std::mem::replace(&mut start, end).coords + end.coords) * 0.5;
            (middle.into(), self.ahead[piece].load * self.length(piece))
        })
    }

    /// One step of descent. For each piece, `pulls` has the change of load and the move that it asks for.
    pub fn step(&mut self, pulls: &[(f64, Vector2)], shares: [f64; 2], momentum: f64) {
        let last = self.home.len() - 1;
        let (mut before, mut start) = (self.ahead[1], self.point(&self.ahead, 0));
        for index in 1..=last {
            let (own, after, way) = (self.ahead[index], self.ahead[(index + 1).min(last)], self.ways[index]);
            let asked = (pulls[index - 1].1 + pulls[index.min(last - 1)].1) * 0.5;
            let shift = asked.dot(&way) / way.norm_squared().max(1e-12);
            let shift = shift + STIFFNESS * (before.shift + after.shift - 2.0 * own.shift);
            let shift = (own.shift + shift).clamp(-1.0, 1.0);
            let end = self.home[index].point + way * shift;
            let stretch = (end - start).norm() / self.length(index);
            let load = own.load + pulls[index - 1].0 + STIFFNESS * (before.load + after.load - 2.0 * own.load);
            let load = load.max(shares[0] * stretch).min(shares[1] * stretch);
            let now = std::mem::replace(&mut self.now[index], State { load, shift });
            self.ahead[index] =
                State { load: load + momentum * (load - now.load), shift: shift + momentum * (shift - now.shift) };
            (before, start) = (own, end);
        }
    }

    /// Sends home the vertices that `offends` names.
    pub fn retreat(&mut self, offends: impl Fn(Point2) -> bool) {
        self.now
            .iter_mut()
            .zip(&self.home)
            .filter(|(_, knot)| offends(knot.point))
            .for_each(|(state, _)| state.shift = 0.0);
    }

    /// With as few knots as it needs.
    pub fn bead(&self) -> Bead {
        let knot = |index: usize| Knot {
            point: self.point(&self.now, index),
            share: self.now[index].load / if index == 0 { 1.0 } else { self.stretch(&self.now, index) },
            ..self.home[index]
        };
        let mut bead = Bead { knots: (0..self.home.len()).map(knot).collect() };
        if self.closed {
            bead.knots[0].point = bead.end();
        }
        scaled(&scaled(&bead, FINER).thinned(), 1.0 / FINER)
    }
}

pub fn scaled(bead: &Bead, factor: f64) -> Bead {
    Bead { knots: bead.knots.iter().map(|knot| knot.moved_to(knot.point * factor)).collect() }
}
