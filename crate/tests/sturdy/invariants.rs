//! What holds for every plan, checked from its moves alone.

use meltpath::{Job, Move, Plan, Planner};
use nalgebra::Vector3;

use crate::measure::Layer;

/// Crossings are looked for in this many layers, spread over the plan.
const LAYERS_SEARCHED: usize = 6;

/// Each laser-on move, with its length.
pub fn beads(plan: &Plan) -> impl Iterator<Item = (&Move, f64)> {
    let pairs = plan.toolpath().moves().windows(2).filter(|pair| pair[1].laser());
    pairs.map(|pair| (&pair[1], (Vector3::from(pair[1].position) - Vector3::from(pair[0].position)).norm()))
}

pub fn layers(plan: &Plan) -> Vec<u32> {
    let mut layers: Vec<u32> = beads(plan).map(|(step, _)| step.layer).collect();
    layers.dedup();
    layers
}

/// Feed is constant, so this goes as the volume laid.
pub fn laser_seconds(plan: &Plan) -> f64 {
    beads(plan).map(|(step, length)| length / step.speed).sum()
}

pub fn of_plan(plan: &Plan, job: &Job) {
    let (moves, layers) = (plan.toolpath().moves(), layers(plan));
    assert!(!moves[0].laser() && !moves[moves.len() - 1].laser(), "the laser is on at an end");
    assert!(laser_seconds(plan) > 0.0, "nothing is laid");
    assert!(moves.is_sorted_by_key(|step| step.layer), "the layers go back");
    let number = |key: &str| job.get(key).and_then(|value| value.as_f64()).unwrap_or(0.0);
    let [slowest, fastest] = ["min_speed_ratio", "max_speed_ratio"].map(|key| number("speed") * number(key));
    let most_power =
        number("power").max(number("start_power")).max(if job.planner() == Planner::Sweep { 4000.0 } else { 0.0 });
    // Within an energy band, power may rise with speed.
    let follows = job.get("energy_band").is_some_and(|band| band.is_number());
    let most_power = most_power.max(number("contour_power")) * if follows { number("max_speed_ratio") } else { 1.0 };
    for step in moves {
        assert!(step.position.iter().all(|value| value.is_finite()), "{step:?}");
        assert!((Vector3::from(step.axis).norm() - 1.0).abs() < 1e-5, "no unit axis: {step:?}");
        assert!(
            step.speed > 0.0 && step.speed <= fastest.max(number("travel_speed")) + 1e-4
                || number("axial_offset") > 0.0,
            "{step:?}"
        );
        assert!(step.laser() == (step.power > 0.0) && step.power <= most_power, "wrong power: {step:?}");
        // At an axial offset, it is the spot that keeps to the limits, and not the tool centre.
        if step.laser() && number("axial_offset") == 0.0 {
            assert!((slowest - 1e-4..=fastest + 1e-4).contains(&step.speed), "speed out of limits: {step:?}");
        }
    }
    if matches!(job.planner(), Planner::Fill | Planner::Islands | Planner::Compensate) {
        let is_told = plan.warnings().any(|warning| warning.contains("the nozzle leans"));
        assert_eq!(moves.iter().any(|step| step.axis != [0.0, 0.0, 1.0]), is_told, "whether the nozzle leans");
        for &layer in layers.iter().step_by(layers.len().div_ceil(LAYERS_SEARCHED)) {
            assert_eq!(Layer::of(plan, layer).crossing(), None, "a crossing in layer {layer}");
        }
    }
    let report = plan.report();
    assert!(report.time_s.is_finite() && report.time_s >= 0.99 * laser_seconds(plan), "a time of {}", report.time_s);
    report.figures.iter().for_each(|figure| assert!(figure.value.is_finite(), "{figure:?}"));
    plan.warnings().for_each(of_message);
}

/// Whole sentences, with no number that is none, and no admission of a fault of our own.
pub fn of_message(message: &str) {
    let mut words = message.split(|letter: char| !letter.is_alphanumeric());
    assert!(!words.any(|word| word == "NaN" || word == "inf" || word.len() > 40), "{message}");
    assert!(message.len() > 15 && message.ends_with(['.', '?']) && !message.contains("fault in Meltpath"), "{message}");
}
