//! The fit, its error and its warnings.

use meltpath::shell::beads::{self, SingleBead};
use serde_json::Value;

use crate::{assert_near, calibrated, common, table, truth};

const MIDDLE: [f64; 3] = [1000.0, 10.0, 8.0];

fn scattered() -> Vec<SingleBead> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut off = |size: f64| size * (0.9 + 0.2 * random.f64());
    table(0.4).into_iter().map(|bead| SingleBead { width: off(bead.width), height: off(bead.height), ..bead }).collect()
}

fn said(beads: &[SingleBead], settings: [f64; 3]) -> Vec<String> {
    calibrated(beads, settings).warnings.iter().map(|warning| warning.message.to_string()).collect()
}

#[test]
fn a_power_law_is_found_again() {
    let (settings, wanted) = ([1300.0, 7.0, 11.0], truth([1300.0, 7.0, 11.0], 0.4));
    let found = calibrated(&table(0.4), settings);
    assert_near(found.bead.width, wanted.width, 1e-3);
    assert_near(found.bead.height, wanted.height, 1e-3);
    assert_near(found.fit.height.exponents[1], -1.1, 1e-3);
    // At two thirds of a width, a layer is as thick as one bead is high.
    assert_near(found.spacing, wanted.width * 2.0 / 3.0, 5e-3);
    assert_near(found.layer_height, wanted.height, 5e-3);
    assert_eq!(found.warnings, []);
}

#[test]
fn a_mass_balance_stands_in_for_what_was_not_varied() {
    let one = calibrated(&[truth(MIDDLE, 0.4)], [1500.0, 20.0, 12.0]);
    assert_near(one.bead.width, 2.1, 1e-12);
    assert_near(one.bead.height, 0.5 * 1.5 / 2.0, 1e-12);
    assert_eq!((one.fit.height.leave_one_out, one.warnings.len()), (None, 3));

    let speeds = [5.0, 10.0, 20.0].map(|speed| truth([1000.0, speed, 8.0], 0.4));
    let [power, speed, feed] = calibrated(&speeds, MIDDLE).fit.height.exponents;
    assert!(power.abs() < 1e-9 && (speed + 1.1).abs() < 1e-3 && (feed - 1.0).abs() < 1e-9);
}

#[test]
fn the_error_is_that_of_fitting_again_without_each_bead() {
    let beads = scattered();
    let misses = (0..beads.len()).map(|index| {
        let others = [&beads[..index], &beads[index + 1..]].concat();
        (calibrated(&others, beads[index].settings()).bead.height / beads[index].height - 1.0).abs()
    });
    let error = calibrated(&beads, MIDDLE).fit.height.leave_one_out.unwrap();
    assert_near(error, misses.sum::<f64>() / beads.len() as f64, 1e-9);
    assert!((0.03..0.08).contains(&error), "{error}");
}

#[test]
fn doubts_are_named() {
    let changed = |index: usize, change: fn(&mut SingleBead)| {
        let mut beads = scattered();
        change(&mut beads[index]);
        beads
    };
    let together = [1.0, 1.2, 1.5, 1.7, 2.0].map(|step| truth([700.0 * step, 7.0 * step, 8.0], 0.4));
    let cases = [
        (scattered(), [2000.0, 10.0, 8.0], "Power is 2000 W, and beads were measured from 600 to 1600 W"),
        (scattered(), [1000.0, 4.0, 8.0], "Speed is 4 mm/s, and beads were measured from 5 to 20 mm/s"),
        (together.to_vec(), [1400.0, 7.0, 8.0], "No bead was measured near this combination"),
        (changed(4, |bead| bead.height /= 3.0), MIDDLE, "for bead 5 (1000 W, 10 mm/s, 4 g/min), where the other"),
    ];
    assert_eq!(said(&scattered(), MIDDLE), [""; 0]);
    for (beads, settings, words) in cases {
        let said = said(&beads, settings);
        assert!(said.len() == 1 && said[0].contains(words), "{said:?}");
    }
    // 0.7 mm² at 10 mm/s is 1.86 g/min of titanium.
    let overfull = [8.0, 1.5].map(|feed| SingleBead { feed, ..truth(MIDDLE, 0.4) });
    let said = said(&overfull, MIDDLE).concat();
    assert!(said.contains("in 1 of 2 measured beads: 124% for bead 2 (1000 W, 10 mm/s, 1.5 g/min)"), "{said}");
}

#[test]
fn the_command_answers_for_one_setting() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("beads.csv"), beads::as_text(&table(0.4))).unwrap();
    let run = |words: &str| {
        common::meltpath().current_dir(&folder).args(["beads", "beads.csv"]).args(words.split(' ')).output().unwrap()
    };
    let answer: Value = serde_json::from_slice(&run("--power 800 --speed 12 --feed 6 --json").stdout).unwrap();
    let wanted = truth([800.0, 12.0, 6.0], 0.4);
    assert_near(answer["width"].as_f64().unwrap(), wanted.width, 1e-3);
    assert_near(answer["height"].as_f64().unwrap(), wanted.height, 1e-3);
    let middle = run("--power 3000");
    assert!(String::from_utf8_lossy(&middle.stdout).starts_with("At 3000 W, 10.00 mm/s and 8.00 g/min"));
    assert!(String::from_utf8_lossy(&middle.stderr).contains("from 600 to 1600 W"));
    assert_eq!(run("--speed 0").status.code(), Some(1));
}

#[test]
#[ignore = "needs MELTPATH_CORPUS"]
fn ten_real_beads_predict_the_others() {
    for name in ["steel", "h13"] {
        let bytes = std::fs::read(common::corpus(&format!("../beads/{name}.csv"))).unwrap();
        let (mut beads, mut random) = (beads::read(&bytes, None).unwrap().beads, fastrand::Rng::with_seed(1));
        let mut errors = [Vec::new(), Vec::new()];
        for _ in 0..1001 {
            random.shuffle(&mut beads);
            let (fit, others) = (calibrated(&beads[..10], beads[0].settings()).fit, &beads[10..]);
            for (errors, size) in errors.iter_mut().zip([3, 4]) {
                let miss =
                    |bead: &SingleBead| fit.bead(bead.settings()).unwrap().values()[size] / bead.values()[size] - 1.0;
                errors.push(others.iter().map(|bead| miss(bead).abs()).sum::<f64>() / others.len() as f64);
            }
        }
        let [width, height] = errors.map(|mut errors| *errors.select_nth_unstable_by(500, f64::total_cmp).1);
        println!("{name}: width {width:.4}, height {height:.4}");
        assert!(width <= 0.07 && height <= 0.13, "{name}: {width}, {height}");
    }
}
