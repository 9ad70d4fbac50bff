//! Shares each link's length among junctions, bulk and straight islands.

use super::island::{Feature, Kind, bearing};
use super::junctions::Junction;
use super::settings::IslandSettings;
use super::skeleton::{End, Link, Skeleton};
use super::spine::Spine;
use crate::geometry::Point2;

/// Where a link is to be cut.
#[derive(Debug, Clone, Copy)]
pub struct Station {
    pub link: usize,
    pub wanted: f64,
    /// How far it may move.
    pub room: [f64; 2],
}

/// The cuts, and a feature for each stretch between them, with a point that lies in it.
#[derive(Debug, Default)]
pub struct Shares {
    pub stations: Vec<Station>,
    pub seeds: Vec<(Point2, Feature)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Owner {
    Junction,
    Bulk,
    Nobody,
}

/// A stretch of a link that is not for straight islands.
#[derive(Debug, Clone, Copy)]
struct Claim {
    owner: Owner,
    wanted: [f64; 2],
    /// What it cannot do without.
    needed: [f64; 2],
}

impl Shares {
    pub fn new(skeleton: &Skeleton, junctions: &[Junction], settings: &IslandSettings) -> Self {
        let mut shares = Self::default();
        let widest = 1.01 * settings.max_rib_width;
        let mut ends: Vec<[Option<Claim>; 2]> = skeleton.links.iter().map(free_ends).collect();
        for junction in junctions {
            let feature = junction.feature(widest);
            shares.seeds.push((junction.seed(), feature));
            for branch in &junction.branches {
                let covered = (branch.mouth - feature.at).dot(&branch.direction);
                let (owner, wanted) = match feature.kind {
                    Kind::Bulk => (Owner::Bulk, 0.0),
                    _ => (Owner::Junction, settings.branch_length * branch.width - covered),
                };
                let mouth = skeleton.links[branch.link].rib()[branch.side];
                let outward = wanted.max(0.25 * branch.width) * if branch.side == 0 { 1.0 } else { -1.0 };
                ends[branch.link][branch.side] =
                    Some(Claim { owner, wanted: [mouth + outward; 2], needed: [mouth; 2] });
            }
        }
        for (number, (link, ends)) in skeleton.links.iter().zip(ends).enumerate() {
            let is_ring = matches!(link.ends[0], End::Ring);
            if ends.iter().any(Option::is_none) && !is_ring {
                // It lies within a junction.
                continue;
            }
            let wide = wide_stretches(link, widest);
            let middle = |claim: &Claim| link.spine.point((claim.needed[0] + claim.needed[1]) / 2.0);
            shares.seeds.extend(wide.iter().map(middle).map(|at| (at, Feature::bulk(at, 0.0))));
            if is_ring {
                shares.divide_ring(number, &link.spine, &wide, settings);
            } else {
                let claims = [ends[0].as_slice(), &wide, ends[1].as_slice()].concat();
                claims.windows(2).for_each(|pair| shares.divide(number, &link.spine, [pair[0], pair[1]], settings));
            }
        }
        shares
    }

    /// Stations on a ring may run into a second lap.
    fn divide_ring(&mut self, link: usize, spine: &Spine, wide: &[Claim], settings: &IslandSettings) {
        let (length, laps) = (spine.length(), spine.laps(2));
        if let Some(&first) = wide.first() {
            let [wanted, needed] = [first.wanted, first.needed].map(|stretch| stretch.map(|station| station + length));
            let claims = [wide, &[Claim { wanted, needed, ..first }]].concat();
            return claims.windows(2).for_each(|pair| self.divide(link, &laps, [pair[0], pair[1]], settings));
        }
        let count = self.add_straights(&laps, [0.0, length], settings);
        let cut = |piece: usize| Station {
            link,
            wanted: length * piece as f64 / count as f64,
            room: [-length, 2.0 * length],
        };
        self.stations.extend((0..count).filter(|_| count > 1).map(cut));
    }

    /// Shares out what lies between two claims.
    fn divide(&mut self, link: usize, spine: &Spine, [before, after]: [Claim; 2], settings: &IslandSettings) {
        let (from, to) = (before.wanted[1], after.wanted[0]);
        let (low, high) = (before.needed[1].max(0.0), after.needed[0].min(spine.length()));
        let room = if low < high { [low, high] } else { [(low + high) / 2.0; 2] };
        let owners = [before.owner, after.owner];
        let mut wanted = Vec::new();
        if to - from > settings.min_remainder * settings.island_size || owners == [Owner::Nobody; 2] {
            let count = self.add_straights(spine, [from, to], settings);
            let pieces = usize::from(owners[0] == Owner::Nobody)..=count - usize::from(owners[1] == Owner::Nobody);
            wanted.extend(pieces.map(|piece| from + (to - from) * piece as f64 / count as f64));
        } else if owners.contains(&Owner::Junction) && !owners.contains(&Owner::Nobody) {
            // A remainder and an overlap alike are shared equally.
            wanted.push((from + to) / 2.0);
        }
        self.stations.extend(wanted.into_iter().map(|wanted| Station {
            link,
            wanted: wanted.clamp(room[0], room[1]),
            room,
        }));
    }

    /// Divides a stretch equally, and returns the number of islands.
    fn add_straights(&mut self, spine: &Spine, [from, to]: [f64; 2], settings: &IslandSettings) -> usize {
        // Whichever count misses the size by the smaller factor.
        let sizes = (to - from) / settings.island_size;
        let count = if sizes * sizes > sizes.floor() * sizes.ceil() { sizes.ceil() } else { sizes.floor() }.max(1.0);
        for piece in 0..count as usize {
            let station = |share: f64| from + (to - from) * (piece as f64 + share) / count;
            let at = spine.point(station(0.5));
            let beta = bearing(spine.heading(station(0.1), station(0.9))) % 180.0;
            let width = Some(spine.mean_width(station(0.0), station(1.0)));
            self.seeds.push((at, Feature { kind: Kind::Straight, at, branches: 2, alpha: None, beta, width }));
        }
        count as usize
    }
}

fn free_ends(link: &Link) -> [Option<Claim>; 2] {
    [0, 1].map(|side| {
        let End::Free { beyond } = link.ends[side] else { return None };
        let tip = if side == 0 { -beyond } else { link.spine.length() + beyond };
        Some(Claim { owner: Owner::Nobody, wanted: [tip; 2], needed: [tip; 2] })
    })
}

/// Where the link is wider than any rib, each with the flare that leads up to it.
fn wide_stretches(link: &Link, widest: f64) -> Vec<Claim> {
    let (spine, [from, to]) = (&link.spine, link.rib());
    let profile: Vec<(f64, bool)> = spine
        .profile()
        .filter(|(station, _)| (from..=to).contains(station))
        .map(|(station, radius)| (station, 2.0 * radius > widest))
        .collect();
    let stretches = profile.chunk_by(|one, other| one.1 == other.1).filter(|stretch| stretch[0].1);
    let claim = |stretch: &[(f64, bool)]| {
        let (first, last) = (stretch[0].0, stretch[stretch.len() - 1].0);
        let needed = [spine.settled(first, from), spine.settled(last, to)];
        let mut wanted = [needed[0] - spine.radius(needed[0]) / 2.0, needed[1] + spine.radius(needed[1]) / 2.0];
        // A tip that is wide to its end has nothing to spare.
        if first - from < spine.step && matches!(link.ends[0], End::Free { .. }) {
            wanted[0] = f64::MIN;
        }
        if to - last < spine.step && matches!(link.ends[1], End::Free { .. }) {
            wanted[1] = f64::MAX;
        }
        Claim { owner: Owner::Bulk, wanted, needed }
    };
    stretches.map(claim).collect()
}
