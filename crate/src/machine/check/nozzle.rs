//! The cell's nozzle against the plate, the fixtures and the stock, as that stands at each move.
//!
//! An arm's joint moves from and to home are followed too.

use super::{Faults, Trace, Trouble};
use crate::Result;
use crate::base::progress::Progress;
use crate::machine::arm::Joints;
use crate::machine::plate::Plate;
use crate::machine::settings::Nozzle;
use crate::machine::{Point, Setup, Stretch, Work};
use crate::model::nozzle::{COLLIDING_STEP, Cone};
use crate::model::stock::{Kind, Stock};

/// A joint move is followed as this many straight ones.
const JOINT_MOVE_PIECES: u32 = 90;
/// In mm over the work.
const BEAM_FOOT: f64 = 0.3;

struct Surroundings<'a> {
    work: &'a Work<'a>,
    nozzle: &'a Nozzle,
    plate: Plate,
    substrate: Stock,
    deposit: Stock,
    fixtures: &'a Stock,
}

impl Surroundings<'_> {
    /// Takes the nozzle along one move that starts at `time`, past all that stands when it does.
    fn sweep(&self, [from, to]: [&Point; 2], time: f64, leg: &'static str, faults: &mut Faults) {
        let cone = self.nozzle.head().cone(self.work.stretch_of(to.step).raised);
        cone.sweep(from.pose(), to.pose(), 0.0, |share| {
            let point = from.toward(to, share);
            let clearance = |stock: &Stock| stock.at(from.step).clearance(&cone, point.pose(), cone.horizon);
            let clearances = [
                (self.plate.clearance(&cone, point.pose()), Trouble::Plate(leg)),
                (clearance(&self.substrate), Trouble::Substrate(leg)),
                (clearance(&self.deposit), Trouble::Deposit(leg)),
                (clearance(self.fixtures), Trouble::Fixture(leg)),
            ];
            faults.advance();
            for (_, trouble) in clearances.iter().filter(|(clearance, _)| *clearance < 0.0) {
                faults.note(*trouble, &point, time + point.seconds);
            }
            // A known collision with one thing must not hide the next with another.
            let clear = clearances.iter().map(|pair| pair.0).filter(|&clearance| clearance >= 0.0);
            clear.fold(if clearances.iter().any(|pair| pair.0 < 0.0) { COLLIDING_STEP } else { cone.horizon }, f64::min)
        });
    }

    /// A low clamp passes under the nozzle's tip, and would have metal laid on it.
    fn follow_beam(&self, [from, to]: [&Point; 2], time: f64, faults: &mut Faults) {
        let Stretch { process, raised, .. } = self.work.stretch_of(to.step);
        // It begins just off the work, since a fixture's mesh may hold the plate too.
        let beam = Cone::new(BEAM_FOOT, 0.8 * process.spacing, 0.0, self.nozzle.stand_off, *raised);
        beam.sweep(from.pose(), to.pose(), 0.0, |share| {
            let point = from.toward(to, share);
            let clearance = self.fixtures.whole().clearance(&beam, point.pose(), self.nozzle.cone_length);
            if clearance < 0.0 {
                faults.note(Trouble::BeamOnFixture, &point, time + point.seconds);
            }
            clearance
        });
    }
}

pub fn collide(
    work: &Work,
    setup: &Setup,
    points: &[Point],
    trace: &Trace,
    faults: &mut Faults,
    progress: Progress,
) -> Result<()> {
    progress.report("Checking the nozzle", 0.0)?;
    let around = Surroundings {
        work,
        nozzle: &setup.nozzle,
        plate: Plate::new(work.stock, &setup.nozzle),
        substrate: work.stock.only(|kind| kind != Kind::Beads),
        deposit: work.stock.only(|kind| kind == Kind::Beads),
        fixtures: &setup.fixtures,
    };
    for (index, pair) in points.windows(2).enumerate() {
        if index % 1024 == 0 {
            progress.report("Checking the nozzle", index as f64 / points.len() as f64)?;
        }
        around.sweep([&pair[0], &pair[1]], trace.times[index] + pair[0].dwell, "", faults);
        if pair[1].power.is_some() && !setup.fixtures.is_bare() {
            around.follow_beam([&pair[0], &pair[1]], trace.times[index], faults);
        }
    }
    for (index, leg) in [(0, " on the way from home"), (points.len() - 1, " on the way home")] {
        let joints = std::array::from_fn(|axis| trace.values[index][axis]);
        for pair in joint_move(setup, &points[index], joints).windows(2) {
            around.sweep([&pair[0], &pair[1]], trace.times[index], leg, faults);
        }
    }
    Ok(())
}

/// The nozzle's way between one end of the program and home, if an arm reaches that end.
fn joint_move(setup: &Setup, end: &Point, joints: Joints) -> Vec<Point> {
    let Some(arm) = &setup.arm else { return Vec::new() };
    let home = arm.serial(setup.home(arm.maker));
    let at = |piece: u32| {
        let share = f64::from(piece) / f64::from(JOINT_MOVE_PIECES);
        let flange = arm.flange(std::array::from_fn(|axis| joints[axis] + share * (home[axis] - joints[axis])));
        let tool = setup.part(end.table).inverse() * flange * setup.tool;
        let attitude = tool.rotation * setup.frames.beam_axis.rotation().inverse();
        Point { position: tool.translation.vector.into(), attitude, seconds: 0.0, ..*end }
    };
    if at(0).distance(end) > 1e-3 { Vec::new() } else { (0..=JOINT_MOVE_PIECES).map(at).collect() }
}
