//! Pauses, on a path of short beads made by hand.

use super::*;
use crate::geometry::Point3;
use crate::machine::{Cell, Rotation};

/// The dark point between the first bead and the second.
const BETWEEN: usize = 3;

/// Beads of one move each, with three dark moves from one to the next.
fn beads(count: usize) -> Vec<Point> {
    let point = |step: usize| Point {
        position: Point3::new(step as f64, 0.0, 0.0),
        attitude: Rotation::from_euler_angles(std::f64::consts::PI, 0.0, 0.0),
        table: [0.0; 2],
        speed: 10.0,
        power: (step % 4 == 2).then_some(1000.0),
        seconds: 0.1,
        dwell: 0.0,
        pauses: false,
        step: step as u32,
        layer: 0,
    };
    (0..4 * count).map(point).collect()
}

/// The lines of each file.
fn written(
    controller: &dyn Controller,
    points: &[Point],
    asked: &[(usize, Vec<String>)],
    dry_run: bool,
    max_file_lines: Option<u32>,
) -> Vec<Vec<String>> {
    let mut setup = Setup::new(&Cell::default()).unwrap();
    (setup.outputs.gas_lead, setup.outputs.powder_lead, setup.outputs.gas_trail) = (2.0, 7.0, 4.0);
    setup.program.max_file_lines = max_file_lines;
    let pauses = pause::checked(points, asked, controller.columns()).unwrap();
    let program = Program {
        name: "mp_test".into(),
        header: Vec::new(),
        setup: &setup,
        points,
        vias: None,
        parts: split::parts(points, &pauses, controller, &setup, 0).unwrap(),
        pauses,
        dry_run,
        acceleration: 500.0,
    };
    let files = controller.write(&program, &mut Vec::new()).unwrap();
    let lines = |file: File| String::from_utf8(file.bytes).unwrap().lines().map(|line| line.trim().into()).collect();
    files.into_iter().map(lines).collect()
}

/// The move to a pause, and the lines that the pause adds, joined by bars.
fn added(controller: &dyn Controller, text: &str, dry_run: bool) -> (String, String) {
    let without = written(controller, &beads(2), &[], dry_run, None).remove(0);
    let with = written(controller, &beads(2), &[(BETWEEN, vec![text.into()])], dry_run, None).remove(0);
    let is_arrival = |line: &String| ["{X 3,", "[[3,", "X3.0"].iter().any(|place| line.contains(place));
    let (arrival, count) = (with.iter().position(is_arrival).unwrap(), with.len() - without.len());
    assert_eq!(with[..arrival], without[..arrival]);
    assert_eq!(with[arrival + 1 + count..], without[arrival + 1..]);
    (with[arrival].clone(), with[arrival + 1..][..count].join("|"))
}

#[test]
fn a_pause_stops_with_everything_off_and_leads_in_again() {
    // What turns everything off, what stops, and what turns gas and powder on.
    let expected: [(&dyn Controller, [&str; 3]); 5] = [
        (
            &krl::Krl,
            [
                "$OUT[1]=FALSE|$ANOUT[1]=0|$OUT[2]=FALSE|WAIT SEC 4|$OUT[3]=FALSE",
                "; Pause - Load 316L|HALT",
                "$OUT[3]=TRUE|WAIT SEC 2|$OUT[2]=TRUE|WAIT SEC 7",
            ],
        ),
        (
            &rapid::Rapid,
            [
                "SetDO doLaser,0;|SetAO aoPower,0;|SetDO doPowder,0;|WaitTime 4;|SetDO doGas,0;",
                "TPWrite \"Pause - Load 316L\";|Stop;",
                "SetDO doGas,1;|WaitTime 2;|SetDO doPowder,1;|WaitTime 7;",
            ],
        ),
        (
            &gcode::Linuxcnc,
            ["M65 P0|M68 E0 Q0|M65 P1|G4 P4.0|M65 P2", "(MSG,Pause - Load 316L)|M0", "M64 P2|G4 P2.0|M64 P1|G4 P7.0"],
        ),
        (
            &gcode::Sinumerik,
            [
                "$A_OUT[1]=0|$A_OUTA[1]=0|$A_OUT[2]=0|G4 F4.0|$A_OUT[3]=0",
                "; Pause - Load 316L|MSG(\"Pause - Load 316L\")|M0|MSG()",
                "$A_OUT[3]=1|G4 F2.0|$A_OUT[2]=1|G4 F7.0",
            ],
        ),
        (&gcode::Fanuc, ["M181|S0|M183|G4 X4.0|M185", "(PAUSE - LOAD 316L)|M0", "M184|G4 X2.0|M182|G4 X7.0"]),
    ];
    for (controller, [off, stop, on]) in expected {
        let (arrival, lines) = added(controller, "Load 316L", false);
        assert_eq!(lines, [off, stop, on].join("|"));
        assert!(!arrival.contains("C_DIS") && !arrival.contains(",zp,"), "{arrival}");

        let mut dry: Vec<&str> = off.split('|').chain([stop]).collect();
        dry.remove(3);
        assert_eq!(added(controller, "Load 316L", true).1, dry.join("|"));
    }
}

#[test]
fn the_words_of_a_pause_stay_words() {
    let text = format!("a\") M3\r\nM62 P0 (;%\\ 钛 {}", "°x".repeat(100));
    for line in header::notice(std::slice::from_ref(&text), 74) {
        assert!(line.len() <= 80 && line.is_ascii() && !line.contains(['"', '(', ')', ';', '%', '\\', '\r', '\n']));
    }
    let (_, lines) = added(&gcode::Linuxcnc, &text, false);
    assert!(lines.split('|').filter(|line| line.contains("M62")).all(|line| line.starts_with("(MSG,")), "{lines}");
}

#[test]
fn a_pause_beside_a_lit_move_is_refused() {
    let allowed = (0..10).filter(|&index| pause::checked(&beads(2), &[(index, Vec::new())], 74).is_ok());
    assert_eq!(allowed.collect::<Vec<_>>(), [3, 4, 7]);
}

#[test]
fn files_with_pauses_keep_within_their_lines() {
    let asked: Vec<_> = (0..30).map(|bead| (4 * bead + BETWEEN, vec!["Load 316L".into(), "Feed 9".into()])).collect();
    for &controller in CONTROLLERS.iter().filter(|controller| controller.most_lines().is_none()) {
        let parts = written(controller, &beads(31), &asked, false, Some(100)).split_off(1);
        assert!(parts.len() > 3 && parts.iter().all(|lines| lines.len() <= 100));
        let stops = parts.iter().flatten().filter(|line| ["HALT", "Stop;", "M0"].contains(&line.as_str()));
        assert_eq!(stops.count(), asked.len());
    }
}
