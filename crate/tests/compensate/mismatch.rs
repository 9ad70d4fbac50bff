//! What a refusal shows and offers when the scan does not fit the part.

use meltpath::{Plan, Planner};
use serde_json::{Value, json};

use crate::common::{self, refusal};
use crate::deposit::{Deposit, HEIGHT, circle, ell, rectangle, with_process};

const PITCH: [f64; 2] = [0.3, 0.5];

/// A height matrix with its true pitch, of the deposit turned by these degrees, beside a clamp.
fn matrix(deposit: &Deposit, turn: f64) -> Vec<u8> {
    let ((sine, cosine), [length, width]) = (libm::sincos(f64::to_radians(turn)), deposit.size());
    let mut random = fastrand::Rng::with_seed(3);
    let mut cell = |column: u32, row: u32| {
        let (x, y) = (f64::from(column) * PITCH[0] - 48.1, f64::from(row) * PITCH[1] - 48.1);
        let own = deposit.height(cosine * x + sine * y + length / 2.0, cosine * y - sine * x + width / 2.0);
        format!("{:.3}", if x > 40.0 && y > 40.0 { 9.0 } else { own } + 0.04 * random.f64())
    };
    let rows = (0..192).map(|row| Vec::from_iter((0..320).map(|column| cell(column, row))).join(","));
    Vec::from_iter(rows).join("\n").into_bytes()
}

fn plan(part: &Deposit, scan: &[u8], pitch: Value) -> meltpath::Result<Plan> {
    let settings = with_process(json!({ "align": "auto", "pitch": pitch }));
    common::plan(Planner::Compensate, &[("scan", scan), ("part", &part.part())], settings)
}

fn flat(rings: Vec<Vec<[f64; 2]>>) -> Deposit {
    Deposit::new(rings, |_, _| 0.0)
}

#[test]
fn the_true_pitch_is_offered_whatever_was_given() {
    let holed = || vec![rectangle(50.0, 40.0), circle([36.0, 27.0], 5.0)];
    let cases = [
        (vec![ell()], 0.0, [0.5, 0.3]),
        (vec![ell()], 20.0, [1.0, 1.0]),
        (vec![ell()], 110.0, [0.3, 0.3]),
        (holed(), 0.0, [300.0, 500.0]),
        (holed(), -15.0, [0.0003, 0.0005]),
        (vec![circle([20.0, 20.0], 20.0)], 0.0, [0.3, 0.6]),
    ];
    for (rings, turn, given) in cases {
        let deposit = flat(rings);
        let refused = refusal(plan(&deposit, &matrix(&deposit, turn), json!(given)));
        let offered: Vec<_> = refused.fixes().iter().map(|fix| (fix.setting, fix.value.clone())).collect();
        assert_eq!(offered, [("pitch", json!(PITCH))], "{given:?} at {turn}°: {refused}");
        assert!(refused.to_string().contains("0.3 × 0.5 mm") && refused.setting() == Some("pitch"));
    }
}

#[test]
fn a_rectangle_fits_with_two_pitches_and_both_are_told() {
    let block = flat(vec![rectangle(60.0, 40.0)]);
    let scan = matrix(&block, 0.0);
    let refused = refusal(plan(&block, &scan, json!([0.4, 0.4])));
    // Its 200 columns and 80 rows may as well span 40 and 60 mm.
    let offered: Vec<&Value> = refused.fixes().iter().map(|fix| &fix.value).collect();
    assert_eq!(offered[0], &json!(PITCH));
    assert!(offered[1][0] == 0.2 && (offered[1][1].as_f64().unwrap() - 0.75).abs() < 0.01, "{offered:?}");
    assert_eq!(common::figure(&plan(&block, &scan, offered[0].clone()).unwrap(), "at_height"), HEIGHT);
}

#[test]
fn another_part_gets_both_outlines_and_no_pitch() {
    let (part, other) = (flat(vec![ell()]), flat(vec![circle([20.0, 20.0], 20.0)]));
    let refused = refusal(plan(&part, &matrix(&other, 0.0), json!(PITCH)));
    assert!(refused.fixes().is_empty() && !refused.to_string().contains("likely"), "{refused}");

    let outlines = refusal(part.plan_on(&other.points(), json!({}))).outlines().unwrap().clone();
    let is_drawn =
        |corner: &[f64; 2]| outlines.part[0].iter().any(|at| libm::hypot(at[0] - corner[0], at[1] - corner[1]) < 0.01);
    assert!(outlines.part.len() == 1 && ell().iter().all(is_drawn));
    let on_circle = outlines.scan.iter().filter(|[x, y]| other.distance_to_edge(*x, *y) < 0.6).count();
    assert!(on_circle > 100 && on_circle * 100 > outlines.scan.len() * 98);
}
