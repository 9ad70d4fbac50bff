//! Small parsers for each dialect. They share nothing with the writers, and fail on any line that
//! they do not know.

use std::collections::BTreeMap;

use meltpath::File;
use nalgebra::Quaternion;

use crate::controller::{Controller, Rotation, Step, Vector, from_angles, table_rotation};

const FULL_POWER: f64 = 4000.0;

/// The main file's lines, with each called file's in place of its call.
fn lines(files: &[File], called: impl Fn(&str) -> Option<usize>) -> Vec<&str> {
    let of = |index: usize| std::str::from_utf8(&files[index].bytes).unwrap().lines().map(str::trim);
    assert!(files.iter().all(|file| file.bytes.is_ascii()));
    of(0).flat_map(|line| called(line).map_or(vec![line], |index| of(index).collect())).collect()
}

fn named(files: &[File], stem: &str) -> Option<usize> {
    files.iter().position(|file| file.name.split('.').next() == Some(stem))
}

fn numbers(text: &str) -> Vec<f64> {
    text.split([',', '[', ']']).filter(|word| !word.is_empty()).map(|word| word.parse().unwrap()).collect()
}

fn opens_with(line: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| line.starts_with(start))
}

/// What runs of a file, with each call of another file or of its own routines in place.
fn krl_lines(files: &[File], index: usize) -> Vec<&str> {
    assert!(files[index].bytes.is_ascii());
    let routines: Vec<&str> = std::str::from_utf8(&files[index].bytes).unwrap().split("\r\nDEF ").skip(1).collect();
    assert!(routines.len() <= 256);
    let body = |routine| str::lines(routine).skip(1).take_while(|line| *line != "END");
    let expanded = body(routines[0]).flat_map(|line| {
        let own = routines.iter().find(|routine| routine.split('\r').next() == Some(line));
        match (own, line.strip_suffix("()").and_then(|name| named(files, name))) {
            (Some(routine), _) => body(routine).collect(),
            (_, Some(other)) => krl_lines(files, other),
            _ => vec![line],
        }
    });
    expanded.chain(["END"]).collect()
}

pub fn krl(files: &[File]) -> Controller {
    let (mut controller, mut speed, mut triggers) = (Controller::default(), f64::NAN, Vec::new());
    let assign = |controller: &mut Controller, statement: &str| match statement.split_once("]=").unwrap() {
        ("$ANOUT[1", value) => controller.signal = value.parse().unwrap(),
        (output, value) => controller.switch(output[5..].parse::<usize>().unwrap() - 1, value == "TRUE"),
    };
    let mut words: BTreeMap<&str, f64> = BTreeMap::new();
    let aggregate = |inside| {
        str::split(inside, ',')
            .map(|pair| pair.split_once(' ').unwrap())
            .map(|(key, value)| (key, value.parse::<f64>().unwrap()))
    };
    for line in krl_lines(files, 0) {
        let (word, rest) = line.split_once([' ', '=']).unwrap_or((line, ""));
        match word {
            "$VEL.CP" => speed = 1000.0 * rest.parse::<f64>().unwrap(),
            "TRIGGER" => triggers.push(rest.strip_prefix("WHEN DISTANCE=1 ").unwrap().split_once(" DO ").unwrap().1),
            "WAIT" => controller.wait(rest[4..].parse().unwrap()),
            "PTP" | "LIN" | "CIRC" => {
                let (via, rest) = rest.split_once("},").map_or((None, rest), |(via, rest)| (Some(&via[1..]), rest));
                let (inside, after) = rest[1..].split_once('}').unwrap();
                if inside.starts_with("A1") {
                    controller.halt();
                    controller.homes.push(aggregate(inside).map(|(_, value)| value).collect());
                    continue;
                }
                assert!(!controller.homes.is_empty(), "the first move must be in axis values");
                let place = |words: &BTreeMap<&str, f64>| Vector::from(["X", "Y", "Z"].map(|key| words[key]));
                let via = via.map(|via| place(&words.clone().into_iter().chain(aggregate(via)).collect()));
                words.extend(aggregate(inside));
                let angles = ["A", "B", "C"].map(|key| words[key]);
                let (to, rotation) = (place(&words), from_angles(angles));
                let table = ["E1", "E2"].map(|key| words.get(key).copied().unwrap_or_default());
                let step =
                    Step { to, axis: rotation * -Vector::z(), speed, rotation, angles, table, ..Step::default() };
                match (word, via) {
                    ("PTP", None) => controller.start_at(step),
                    ("LIN", None) => controller.go(step),
                    _ => controller.go_round(via.unwrap(), step),
                }
                if after != " C_DIS" {
                    controller.halt();
                }
                triggers.drain(..).for_each(|action| assign(&mut controller, action));
            }
            _ if opens_with(word, &["$OUT", "$ANOUT"]) => {
                controller.halt();
                assign(&mut controller, line);
                controller.halt();
            }
            "END" => controller.halt(),
            "HALT" => controller.stop(),
            _ => assert!(opens_with(line, &[";", "&", "BAS(", "$", "INTERRUPT ", "IF ", "ENDIF"]), "{line}"),
        }
    }
    controller.ended()
}

pub fn rapid(files: &[File]) -> Controller {
    let (mut controller, mut speeds, mut triggers) = (Controller::default(), BTreeMap::new(), BTreeMap::new());
    let assign = |controller: &mut Controller, arguments: &str| match arguments.split_once(',').unwrap() {
        ("aoPower", value) => controller.signal = value.parse::<f64>().unwrap() / 10.0,
        (signal, value) => {
            let output = ["doLaser", "doPowder", "doGas"].iter().position(|known| *known == signal);
            controller.switch(output.unwrap(), value == "1");
        }
    };
    for line in lines(files, |line| named(files, line.strip_prefix("%\"")?.strip_suffix("_run\"% tHead,wPart;")?)) {
        let (word, rest) =
            line.trim_start_matches("LOCAL ").trim_end_matches(';').split_once(' ').unwrap_or((line, ""));
        match word {
            "!" => {}
            "MODULE" => speeds.clear(),
            "CONST" if rest.starts_with("speeddata") => {
                let (name, data) = rest[10..].split_once(":=").unwrap();
                assert!(speeds.insert(name, numbers(data)[0]).is_none());
            }
            "TriggEquip" => drop(triggers.insert(rest.split(',').next().unwrap(), rest.split_once("Op:=").unwrap().1)),
            "SetDO" | "SetAO" => {
                controller.halt();
                assign(&mut controller, rest);
                controller.halt();
            }
            "WaitTime" => controller.wait(rest.parse().unwrap()),
            "MoveAbsJ" => controller.homes.push(numbers(rest.split_once("]]").unwrap().0)[..6].to_vec()),
            "MoveJ" | "MoveL" | "TriggL" => {
                let (target, arguments) = rest.split_once("]],").unwrap();
                let (target, arguments): (_, Vec<&str>) = (numbers(target), arguments.split(',').collect());
                let quaternion = Quaternion::new(target[3], target[4], target[5], target[6]);
                assert!(target.len() == 17 && (quaternion.norm() - 1.0).abs() < 1e-5);
                assert_eq!(arguments[arguments.len() - 1], "tHead\\WObj:=wPart");
                let rotation = Rotation::new_normalize(quaternion);
                let step = Step {
                    to: Vector::from_row_slice(&target[..3]),
                    axis: rotation * -Vector::z(),
                    rotation,
                    table: [target[11], target[12]],
                    configuration: target[7..11].to_vec(),
                    ..Step::default()
                };
                if word == "MoveJ" {
                    controller.start_at(step);
                } else {
                    controller.go(Step { speed: speeds[arguments[0]], ..step });
                }
                if arguments[arguments.len() - 2] == "fine" {
                    controller.halt();
                }
                for name in arguments[1].split("\\T2:=").filter(|_| word == "TriggL") {
                    assign(&mut controller, triggers[name]);
                }
            }
            _ => {
                let known = [
                    "PERS",
                    "CONST",
                    "VAR",
                    "PROC",
                    "END",
                    "Conf",
                    "TPWrite",
                    "Stop",
                    "Load",
                    "UnLoad",
                    "ActUnit",
                    "TriggStopProc",
                ];
                assert!(opens_with(word, &known), "{line}");
                controller.halt();
            }
        }
    }
    controller.ended()
}

/// Reads all three dialects. `turns_with_part` says whether X, Y and Z do.
pub fn gcode(files: &[File], turns_with_part: bool) -> Controller {
    let called = |line: &str| match line.strip_prefix("M98 P") {
        Some(number) => files.iter().position(|file| file.bytes.starts_with(format!("%\r\nO{number} ").as_bytes())),
        None => named(files, line.strip_suffix("> call").map_or(line, |call| &call[2..])),
    };
    let (mut controller, mut inverse_time) = (Controller::default(), false);
    let mut modal: BTreeMap<&str, f64> = BTreeMap::new();
    for line in lines(files, called) {
        if let Some(comment) = line.strip_prefix('(') {
            assert!(comment.find(['(', ')']) == Some(comment.len() - 1) && line.len() < 256, "{line}");
            continue;
        }
        if opens_with(line, &[";", "%", "O", "o<", "TRA"]) {
            continue;
        }
        if let Some((output, value)) =
            line.trim_start_matches("WHEN TRUE DO ").strip_prefix("$A_OUT").and_then(|rest| rest.split_once("]="))
        {
            match output {
                "A[1" => controller.signal = value.parse::<f64>().unwrap() / 10_000.0,
                _ => controller.switch(output[1..].parse::<usize>().unwrap() - 1, value == "1"),
            }
            continue;
        }
        let split = |word| str::split_once(word, '=').unwrap_or(str::split_at(word, 1));
        let value = |text: &str| match text.strip_prefix("DC(") {
            Some(wrapped) => {
                let (angle, last) =
                    (wrapped.trim_end_matches(')').parse::<f64>().unwrap(), modal.get("C").unwrap_or(&0.0));
                assert!((0.0..360.0).contains(&angle), "{line}");
                angle + 360.0 * ((last - angle) / 360.0).round()
            }
            None => text.parse().unwrap(),
        };
        let words: BTreeMap<&str, f64> = line.split(' ').map(split).map(|(key, text)| (key, value(text))).collect();
        match words.get("M").map(|&code| code as usize) {
            Some(code @ 62..=65) => controller.switch(words["P"] as usize, code % 2 == 0),
            Some(67 | 68) => controller.signal = words["Q"] / FULL_POWER,
            Some(code @ 180..=185) => controller.switch((code - 180) / 2, code % 2 == 0),
            Some(code) => assert!([2, 17, 30, 99, 428, 429].contains(&code), "{line}"),
            None => {}
        }
        controller.signal = words.get("S").map_or(controller.signal, |watts| watts / FULL_POWER);
        match words.get("G").map(|&code| code as u32) {
            Some(code @ (93 | 94)) => inverse_time = code == 93,
            Some(4) => controller.wait(["P", "F", "X"].iter().find_map(|key| words.get(key)).copied().unwrap()),
            Some(code @ (0 | 1)) => {
                assert!(!inverse_time || words.contains_key("F"), "{line}");
                modal.extend(words);
                let mut step = gcode_pose(&modal, turns_with_part);
                if code == 0 {
                    controller.start_at(step);
                    continue;
                }
                let length = (step.to - controller.steps.last().unwrap().to).norm().max(1e-9);
                step.speed = modal["F"] / 60.0 * if inverse_time { length } else { 1.0 };
                controller.go(step);
            }
            _ => {}
        }
    }
    controller.ended()
}

fn gcode_pose(modal: &BTreeMap<&str, f64>, turns_with_part: bool) -> Step {
    let three = |keys: [&str; 3]| Vector::from(keys.map(|key| modal.get(key).copied().unwrap_or_default()));
    let [tilt, _, turn] = three(["A", "B", "C"]).into();
    let to_part = table_rotation([tilt, turn]).inverse();
    let vector = (three(["A3", "B3", "C3"]) + three(["I", "J", "K"])).try_normalize(0.5);
    let to = if turns_with_part { three(["X", "Y", "Z"]) } else { to_part * three(["X", "Y", "Z"]) };
    Step { to, axis: vector.unwrap_or(to_part * Vector::z()), table: [tilt, turn], ..Step::default() }
}

/// What LinuxCNC's own interpreter prints of a program.
pub fn canonical(printed: &str) -> Controller {
    let (mut controller, mut feed) = (Controller::default(), 0.0);
    for line in printed.lines().filter_map(|line| line.split_once("N..... ")).map(|(_, call)| call) {
        let (call, arguments) = line.trim_end_matches(')').split_once('(').unwrap_or((line, ""));
        let values: Vec<f64> = arguments.split(',').filter_map(|word| word.trim().parse().ok()).collect();
        match call {
            "SET_FEED_RATE" => feed = values[0] / 60.0,
            "SET_MOTION_OUTPUT_BIT" | "SET_AUX_OUTPUT_BIT" => controller.switch(values[0] as usize, true),
            "CLEAR_MOTION_OUTPUT_BIT" | "CLEAR_AUX_OUTPUT_BIT" => controller.switch(values[0] as usize, false),
            "SET_MOTION_OUTPUT_VALUE" | "SET_AUX_OUTPUT_VALUE" => controller.signal = values[1] / FULL_POWER,
            "DWELL" => controller.wait(values[0]),
            "STRAIGHT_FEED" | "STRAIGHT_TRAVERSE" => {
                let modal = ["X", "Y", "Z", "A", "B", "C"].into_iter().zip(values).collect();
                let step = Step { speed: feed, ..gcode_pose(&modal, true) };
                if call == "STRAIGHT_FEED" { controller.go(step) } else { controller.start_at(step) }
            }
            _ => {}
        }
    }
    controller.ended()
}
