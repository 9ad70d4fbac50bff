//! Levels each layer, as the machine will run it, against the error of the layers under it.
//!
//! A bead is run faster where the machine would linger, and where the build stands too high already. In a flat layer
//! it is also bent away from there. So an error is made up for within a few layers, wherever a bead can reach it.

mod lines;
mod speeds;

use speeds::Runner;

use super::Site;
use crate::Result;
use crate::model::draft::Draft;
use crate::simulate::motion::{Leg, limit_acceleration};
use crate::simulate::top::{self, Top};

/// The top that the draft then leaves, and the seconds that its laser is on.
pub fn carry(draft: &mut Draft, site: &Site) -> Result<Option<(Top, f64)>> {
    let Draft { ref mut passes, ref wanted, ref process, raised, levels, .. } = *draft;
    let runner = Runner { process, run: &site.run, raised };
    passes.iter_mut().filter(|_| !levels).for_each(|pass| runner.restrain(pass));
    let Some(mut ground) = top::ground(wanted, process) else {
        passes.iter_mut().filter(|_| levels).for_each(|pass| runner.hurry(pass));
        return Ok(None);
    };
    let (count, mut seconds) = (f64::from(passes.last().map_or(0, |pass| pass.moves[0].layer) + 1), 0.0);
    for passes in passes.chunk_by_mut(|one, other| one.moves[0].layer == other.moves[0].layer) {
        let layer = passes[0].moves[0].layer;
        site.progress.report("Levelling the build", f64::from(layer) / count)?;
        let (mut cells, mut spans) = (Vec::new(), Vec::new());
        for pass in passes.iter() {
            let first = cells.len();
            cells.append(&mut top::cut(&pass.moves, raised, process));
            spans.push(first..cells.len());
        }
        ground.enter(layer);
        if levels {
            let surplus = ground.surplus(&cells);
            for (pass, span) in passes.iter_mut().zip(&spans) {
                runner.level(pass, &mut cells[span.clone()], &surplus[span.clone()]);
            }
            if let Some(section) = wanted.section(layer) {
                let each = spans.iter().map(|span| (&cells[span.clone()], &surplus[span.clone()]));
                lines::bend(passes, each, section, process);
            }
            for pass in passes.iter_mut() {
                limit_acceleration(&mut pass.moves, process.motion.acceleration);
            }
        }
        for (pass, span) in passes.iter().zip(spans) {
            let (legs, cells) = (runner.legs(pass), &mut cells[span]);
            top::place(cells, &pass.moves, raised);
            top::lay(cells, &legs, process);
            seconds += legs.iter().map(Leg::seconds).sum::<f64>();
        }
        ground.add(&cells);
    }
    Ok(ground.top().map(|top| (top, seconds)))
}
