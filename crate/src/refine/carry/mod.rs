//! Levels each layer, as the machine will run it, against the error of the layers under it.
//!
//! A bead is run faster where the machine would linger, and where the build stands too high already. In a flat layer
//! it is also bent away from there. So an error is made up for within a few layers, wherever a bead can reach it.

mod lines;
mod speeds;

use speeds::Runner;

use super::Site;
use crate::Result;
use crate::base::parallel;
use crate::model::draft::{Draft, Pass};
use crate::model::wanted::Wanted;
use crate::simulate::motion::{Leg, limit_acceleration};
use crate::simulate::top::{self, Cell, Course, SurplusUnder, Top};

struct Layer<'a> {
    passes: &'a mut [Pass],
    /// With the laser on, once it is laid.
    seconds: f64,
}

/// The top that the draft then leaves, and the seconds that its laser is on. Every pass ends with speeds that the
/// machine can follow.
pub fn carry(draft: &mut Draft, site: &Site) -> Result<Option<(Top, f64)>> {
    let Draft { ref mut passes, ref wanted, ref process, raised, levels, .. } = *draft;
    let (runner, is_said) = (Runner { process, run: &site.run, raised }, !matches!(wanted, Wanted::Unsaid));
    parallel::map_mut(passes, |pass| {
        limit_acceleration(&mut pass.moves, process.motion.acceleration);
        let has_changed = if levels { !is_said && runner.hurry(pass) } else { runner.restrain(pass) };
        if has_changed {
            limit_acceleration(&mut pass.moves, process.motion.acceleration);
        }
    });
    let layers = passes.chunk_by_mut(|one, other| one.moves[0].layer == other.moves[0].layer);
    let mut layers: Vec<_> = layers.map(|passes| (passes[0].moves[0].layer, Layer { passes, seconds: 0.0 })).collect();
    let lay = |number: u32, layer: &mut Layer, under: SurplusUnder| {
        let (mut cells, mut spans) = (
            Vec::<Cell>::with_capacity(layer.passes.iter().map(|pass| top::most_cells(pass, process)).sum()),
            Vec::new(),
        );
        for pass in layer.passes.iter() {
            let first = cells.len();
            top::cut(&pass.moves, raised, process, &mut cells);
            spans.push(first..cells.len());
        }
        if levels {
            let surplus = under(&cells);
            for (pass, span) in layer.passes.iter_mut().zip(&spans) {
                runner.level(pass, &mut cells[span.clone()], &surplus[span.clone()]);
            }
            if let Some(section) = wanted.section(number) {
                let each = spans.iter().map(|span| (&cells[span.clone()], &surplus[span.clone()]));
                lines::bend(layer.passes, each, section, process);
            }
            for (pass, span) in layer.passes.iter_mut().zip(&spans) {
                limit_acceleration(&mut pass.moves, process.motion.acceleration);
                top::place(&mut cells[span.clone()], &pass.moves, raised);
            }
        }
        for (pass, span) in layer.passes.iter().zip(spans) {
            let legs = runner.legs(pass);
            top::lay(&mut cells[span], &legs, process);
            layer.seconds += legs.iter().map(Leg::seconds).sum::<f64>();
        }
        cells
    };
    let top = Course { process, levels, lay: &lay, progress: site.progress }.build(wanted, &mut layers)?;
    Ok(top.map(|top| (top, layers.iter().map(|(_, layer)| layer.seconds).sum())))
}
