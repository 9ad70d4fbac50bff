//! Holds a path against the measured beads that it was planned from.

use super::Findings;
use crate::geometry::statistics::significant;
use crate::model::draft::Draft;
use crate::model::measured::Fit;
use crate::model::process::{MOST_DISAGREEMENT, Process};
use crate::model::report::{Basis, Figure, Warning};

/// The draft's power must not yet follow speed: levelling allows for that, and for no other change of power.
pub fn check(draft: &Draft, findings: &mut Findings) {
    let process = &draft.process;
    let Some(fit) = process.fit.as_ref().filter(|_| !draft.passes.is_empty()) else { return };
    let errors = [
        ("fit_width_error", "Bead fit's error in width", fit.width.leave_one_out),
        ("fit_height_error", "Bead fit's error in height", fit.height.leave_one_out),
    ];
    findings.figures.push(Figure::new("bead_width", "Bead width", process.width, "mm", Basis::Simulated));
    for (key, label, error) in errors {
        findings.figures.extend(error.map(|error| Figure::new(key, label, 100.0 * error, "%", Basis::Simulated)));
    }
    findings.warnings.extend(speeds(draft, fit));
    findings.warnings.extend(powers(draft.range(|step| step.power), process, fit));
}

fn speeds(draft: &Draft, fit: &Fit) -> Option<Warning> {
    let ([slowest, fastest], nominal) = (draft.range(|step| step.speed), draft.process.speed);
    // A nominal speed that is outside has its own warning.
    if !fit.covers(1, nominal) || fit.covers(1, slowest) && fit.covers(1, fastest) {
        return None;
    }
    let mut warning = Warning::new(message!(
        "speeds-outside-measured",
        "The beads run at {slowest} to {fastest} mm/s, and were measured {range}. Their size at other speeds is a guess.",
        slowest = significant(slowest, 3),
        fastest = significant(fastest, 3),
        range = fit.measured_range(1)
    ));
    let [low, high] = fit.range[1].map(|speed| significant(speed / nominal, 3));
    if !fit.covers(1, slowest) && low >= 0.1 {
        let ratio = low.min(1.0);
        warning =
            warning.with_fix(message!("no-slower", "No slower than {ratio} × speed", ratio), "min_speed_ratio", ratio);
    }
    if !fit.covers(1, fastest) && high <= 10.0 {
        let ratio = high.max(1.0);
        warning =
            warning.with_fix(message!("no-faster", "No faster than {ratio} × speed", ratio), "max_speed_ratio", ratio);
    }
    Some(warning)
}

fn powers(used: [f64; 2], process: &Process, fit: &Fit) -> Option<Warning> {
    let changes = used.map(|power| (power, libm::pow(power / process.power, fit.section_exponents()[0])));
    let (power, share) =
        changes.into_iter().max_by(|one, other| (one.1 - 1.0).abs().total_cmp(&(other.1 - 1.0).abs()))?;
    ((share - 1.0).abs() > MOST_DISAGREEMENT).then(|| {
        Warning::new(message!(
            "power-changes-beads",
            "Some beads are laid at {power:.0} W. By the measured beads, they hold {percent:.0}% of what one at {nominal} W does. Neither the levelling nor the predicted thickness allows for that.",
            power,
            percent = 100.0 * share,
            nominal = process.power
        ))
    })
}
