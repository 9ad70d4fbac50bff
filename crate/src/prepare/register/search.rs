//! From many rough poses to the best, and whether another is as good.

use nalgebra::{Matrix6, Vector6};

use super::{Fitter, votes};
use crate::Result;
use crate::base::order::Order;
use crate::base::progress::Progress;
use crate::geometry::sided::Foot;
use crate::geometry::{Point3, Vector3};
use crate::prepare::align::Pose;
use crate::prepare::scan::some_of;

/// How many poses go into each round, and on how many points they are fitted.
const ROUGH_ROUND: (usize, usize) = (120, 300);
const FINE_ROUND: (usize, usize) = (12, 1500);
const LAST_ROUND: (usize, usize) = (8, 20_000);
/// A motion is loose if the points hold it with less than this share of the strength of the firmest.
const LOOSE: f64 = 0.04;
/// The steps of a whole turn, and of a slide by a quarter of the design's size each way.
const TURN_STEPS: u32 = 360;
const SLIDE_STEPS: u32 = 100;
/// So many of the best places along each are fitted.
const PEAKS: usize = 3;
/// Of the sound points.
const SMALL_FACE: f64 = 0.15;
/// In mm. Points hold a slide if their noise leaves less than this of it open.
const HELD: f64 = 0.15;

pub struct Found {
    /// Takes the scan onto the design.
    pub pose: Pose,
    pub ties: Vec<Tie>,
}

/// Another pose explains the scan as well.
#[derive(Clone, Copy, PartialEq)]
pub enum Tie {
    /// The design is the same in both, and so is the repair.
    Symmetric,
    /// It differs, as at this place on the design, but the scan does not show which is right.
    Unseen(Point3),
    /// Only the face at this place on the design keeps it from sliding, and that may be worn.
    OneFace(Point3),
}

/// Points of the scan that may be of the part. `hint` wins a tie, and with `only_hint` no other pose is tried.
pub fn search(
    fitter: Fitter,
    among: &[usize],
    hint: Option<Pose>,
    only_hint: bool,
    progress: Progress,
) -> Result<Option<Found>> {
    let (size, tolerance) = (fitter.design.size, fitter.tolerance());
    let mut all = some_of(among, LAST_ROUND.1);
    let mut poses = if only_hint { Vec::new() } else { votes::poses(fitter.design, fitter.survey, among) };
    poses.truncate(ROUGH_ROUND.0);
    let points = some_of(among, ROUGH_ROUND.1);
    let rough = |pose: Pose| fitter.refine(pose, &points, [0.08 * size; 2], 2.0 * fitter.rough(), 9);
    let scored = some_of(among, 3 * ROUGH_ROUND.1);
    let poses = best(fitter, &poses, FINE_ROUND.0, progress, |pose| {
        let pose = rough(pose);
        (fitter.score(&pose, &scored, fitter.rough()), pose)
    })?;

    let (points, scored) = (some_of(among, FINE_ROUND.1), some_of(among, 4 * FINE_ROUND.1));
    let fine = |pose: Pose| {
        let pose = fitter.refine(pose, &points, [3.0 * fitter.rough(); 2], 1.5 * tolerance, 12);
        // A fit to a worn face leaves sound ones outside, and they then pull it back.
        let lifted = fitter.refine(pose, &points, [1.5 * tolerance, 6.0 * fitter.rough()], 1.5 * tolerance, 12);
        let [one, other] = [pose, lifted].map(|pose| (fitter.score(&pose, &scored, tolerance), pose));
        if other.0 > one.0 { other } else { one }
    };
    // A hint is moved far only if it is plainly off, lest a worn face draw it away.
    let hint = hint.map(|hint| match [fine(hint), fine(rough(hint))] {
        [near, far] if far.0 > 1.3 * near.0 => far.1,
        [near, _] => near.1,
    });
    let mut poses = best(fitter, &poses.iter().map(|own| own.1).collect::<Vec<_>>(), LAST_ROUND.0, progress, fine)?;
    let least = 0.9 * poses.first().map_or(0.0, |own| own.0);
    poses.retain(|own| own.0 >= least);
    let mut poses: Vec<Pose> = poses.into_iter().map(|own| own.1).collect();
    if let Some(first) = poses.first() {
        let moved = sweeps(fitter, &poses, &points, &all, progress)?
            .into_iter()
            .map(|motion| motion * first)
            .collect::<Vec<_>>();
        let near = |pose: Pose| {
            let pose = fitter.refine(pose, &points, [fitter.rough(); 2], 1.5 * tolerance, 8);
            (fitter.score(&pose, &scored, tolerance), pose)
        };
        poses.extend(
            best(fitter, &moved, LAST_ROUND.0, progress, near)?
                .into_iter()
                .filter(|own| own.0 >= least)
                .map(|own| own.1),
        );
    }

    let points = some_of(among, 4 * FINE_ROUND.1);
    let last = |pose: Pose| {
        let pose = fitter.refine(pose, &points, [1.5 * tolerance; 2], 1.5 * tolerance, 3);
        (fitter.score(&pose, &all, tolerance), pose)
    };
    let mut ranked = best(fitter, &poses, usize::MAX, progress, last)?;
    // A few points may fall either way on facets and edges.
    let least = ranked.first().map_or(0.0, |own| own.0 - 8.0 - 0.0008 * own.0);
    ranked.retain(|own| own.0 >= least);
    if let Some(hint) = hint.map(last).filter(|hint| hint.0 >= least) {
        let mut with_hint = vec![hint];
        with_hint.extend(ranked.into_iter().filter(|own| own.0 > least));
        ranked = with_hint;
    }
    let Some(&(_, mut pose)) = ranked.first() else { return Ok(None) };
    let others = ranked[1..].iter().map(|other| other.1 * pose.inverse());
    let mut ties: Vec<Tie> = others
        .filter(|motion| fitter.design.shift(motion) > fitter.rough())
        .map(|motion| tie(fitter, &motion))
        .collect();
    if let Some((others, place, is_held)) = without_end_face(fitter, &pose, &all) {
        // A blade's taper or twist tells where it belongs, however well its worn tip fits the design's.
        let slid = fitter.refine(pose, &others, [3.0 * tolerance; 2], 1.5 * tolerance, 12);
        let is_closer = fitter.closeness(&slid, &others) > 1.002 * fitter.closeness(&pose, &others);
        if is_held && is_closer {
            (pose, all) = (slid, others);
        } else if !is_held && !only_hint {
            ties.push(Tie::OneFace(place));
        }
    }
    Ok(Some(Found { pose: fitter.refine(pose, &all, [1.5 * tolerance; 2], 1.5 * tolerance, 4), ties }))
}

/// Up to `count` of the poses once improved, the best first, and no two alike.
fn best(
    fitter: Fitter,
    poses: &[Pose],
    count: usize,
    progress: Progress,
    improve: impl Fn(Pose) -> (f64, Pose) + Sync,
) -> Result<Vec<(f64, Pose)>> {
    let mut scored = progress.map("Aligning the scan", poses, |&pose| Ok(improve(pose)))?;
    scored.order_by(|one, other| other.0.total_cmp(&one.0));
    let mut kept: Vec<(f64, Pose)> = Vec::new();
    for own in scored {
        let is_new = kept.iter().all(|known| fitter.design.shift(&(own.1 * known.1.inverse())) > fitter.rough());
        kept.extend((is_new && kept.len() < count).then_some(own));
    }
    Ok(kept)
}

/// If one small flat face is nearly all that keeps the design from sliding: the other points, a place on that face,
/// and whether the others hold the slide at all.
fn without_end_face(fitter: Fitter, pose: &Pose, points: &[usize]) -> Option<(Vec<usize>, Point3, bool)> {
    let band = 1.5 * fitter.tolerance();
    let on: Vec<Foot> =
        points.iter().filter_map(|&at| fitter.design.surface.foot(fitter.place(pose, at), band)).collect();
    some_of(&on, 300).into_iter().find_map(|middle| {
        let face: Vec<&Foot> = on.iter().filter(|foot| foot.normal.dot(&middle.normal).abs() > 0.6).collect();
        let level = |point: Point3| (point - middle.point).dot(&middle.normal).abs() < fitter.rough();
        if face.len() as f64 > SMALL_FACE * on.len() as f64
            || 20 * face.iter().filter(|foot| !level(foot.point)).count() > face.len()
        {
            return None;
        }
        let way = Vector6::new(0.0, 0.0, 0.0, middle.normal.x, middle.normal.y, middle.normal.z);
        let others: Vec<usize> = points.iter().copied().filter(|&at| !level(fitter.place(pose, at))).collect();
        let (products, _) = fitter.equations(pose, &others, [band; 2], &mut vec![None; others.len()]);
        let damped = products + Matrix6::identity() * 1e-9;
        let variance = damped.cholesky().map_or(f64::MAX, |solver| solver.solve(&way).dot(&way));
        Some((others, middle.point, fitter.tolerance() * variance.sqrt() < HELD))
    })
}

fn tie(fitter: Fitter, motion: &Pose) -> Tie {
    let (design, reach) = (fitter.design, 3.0 * fitter.tolerance());
    let samples = design.samples(5000).into_iter().map(|(point, _)| point);
    let differs: Vec<Point3> = samples.filter(|point| design.surface.foot(motion * point, reach).is_none()).collect();
    if differs.len() > 2 { Tie::Unseen(differs[differs.len() / 2]) } else { Tie::Symmetric }
}

/// A way in which the design may move along itself.
#[derive(Clone, Copy)]
enum Sweep {
    /// About a line through this point.
    Turn(Point3, Vector3),
    Slide(Vector3),
}

/// The most promising motions of the first pose: those that its points hold loosely, as a shaft's turn, and
/// turns about the axes that lead to the other poses, as from one tooth of a gear to another.
fn sweeps(fitter: Fitter, poses: &[Pose], points: &[usize], all: &[usize], progress: Progress) -> Result<Vec<Pose>> {
    let (design, pose) = (fitter.design, poses[0]);
    let (products, _) = fitter.equations(&pose, points, [fitter.rough(); 2], &mut vec![None; points.len()]);
    let mut ways = Vec::new();
    if let Some(eigen) = products.try_symmetric_eigen(f64::EPSILON, 500) {
        for loose in (0..6).filter(|&at| eigen.eigenvalues[at] < LOOSE * eigen.eigenvalues.max()) {
            let way = eigen.eigenvectors.column(loose);
            let (turn, shift): (Vector3, Vector3) = (way.xyz() / fitter.radius(), way.fixed_rows::<3>(3).into());
            let to_axis = turn.cross(&shift) / turn.norm_squared().max(1e-18);
            let turns = turn.norm() * fitter.radius() > 0.2 && to_axis.norm() < design.size;
            ways.extend(turns.then(|| Sweep::Turn(design.centre + to_axis, turn.normalize())));
            ways.extend((shift.norm() > 0.6).then(|| Sweep::Slide(shift.normalize())));
        }
    }
    for motion in poses[1..].iter().map(|other| other * pose.inverse()) {
        let (shift, half) = (motion * design.centre - design.centre, motion.rotation.angle() / 2.0);
        ways.extend(match motion.rotation.axis().filter(|_| half > 0.05) {
            Some(axis) => {
                let to_axis = (shift - *axis * shift.dot(&axis) + axis.cross(&shift) / libm::tan(half)) / 2.0;
                Some(Sweep::Turn(design.centre + to_axis, *axis))
            }
            None => shift.try_normalize(1e-6).map(Sweep::Slide),
        });
    }
    let mut distinct: Vec<Sweep> = Vec::new();
    for way in ways {
        let is_same = |known: &Sweep| match (way, *known) {
            (Sweep::Turn(_, one), Sweep::Turn(_, other)) | (Sweep::Slide(one), Sweep::Slide(other)) => {
                one.dot(&other).abs() > 0.995
            }
            _ => false,
        };
        distinct.extend((!distinct.iter().any(is_same)).then_some(way));
    }

    // The points that the pose does not explain tell the most, and are tried more densely than the others.
    let band = fitter.rough().min(6.0 * fitter.tolerance());
    let places = all.iter().map(|&at| fitter.place(&pose, at));
    let near =
        places.filter_map(|place| Some((place, design.surface.foot(place, 0.1 * design.size)?.height.abs() < band)));
    let (on, off): (Vec<_>, Vec<_>) = near.partition(|own| own.1);
    let groups = [(&on, 40), (&on, 400), (&off, 600)].map(|(all, count)| (some_of(all, count), all.len() as f64));
    let explained = |motion: &Pose, (some, all): &(Vec<(Point3, bool)>, f64)| {
        let weights = some.iter().filter_map(|own| design.surface.foot(motion * own.0, 2.0 * band));
        all * weights.map(|foot| super::fit::weight(foot.height, 2.0 * band)).sum::<f64>() / some.len().max(1) as f64
    };
    let mut motions = Vec::new();
    for way in distinct {
        let share = |step: u32, count: u32| f64::from(step) / f64::from(count) - 0.5;
        let steps: Vec<Pose> = match way {
            Sweep::Turn(centre, axis) => (0..TURN_STEPS)
                .map(|step| {
                    Fitter::motion(centre, axis * std::f64::consts::TAU * share(step, TURN_STEPS), Vector3::zeros())
                })
                .collect(),
            Sweep::Slide(along) => {
                (0..SLIDE_STEPS).map(|step| (along * design.size / 2.0 * share(step, SLIDE_STEPS)).into()).collect()
            }
        };
        let mut scores = progress.map("Aligning the scan", &steps, |motion| {
            let is_near = design.shift(motion) > fitter.rough() && explained(motion, &groups[0]) > 0.5 * groups[0].1;
            Ok(if is_near { explained(motion, &groups[1]) + explained(motion, &groups[2]) } else { 0.0 })
        })?;
        for _ in 0..PEAKS {
            let peak = (0..steps.len()).max_by(|&one, &other| scores[one].total_cmp(&scores[other])).unwrap_or(0);
            motions.extend((scores[peak] > 0.0).then_some(steps[peak]));
            scores[peak.saturating_sub(3)..(peak + 4).min(steps.len())].fill(0.0);
        }
    }
    Ok(motions)
}
