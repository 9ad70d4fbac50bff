//! Parsers for Fanuc TP and Yaskawa INFORM, as strict as those in `read`.

use std::collections::BTreeMap;

use meltpath::File;

use crate::controller::{Controller, Step, Vector, from_angles};

fn text<'a>(files: &'a [File], name: &str) -> &'a str {
    let file = files.iter().find(|file| file.name.split('.').next() == Some(name)).unwrap();
    let text = std::str::from_utf8(&file.bytes).unwrap();
    assert!(text.is_ascii() && text.matches('\n').count() == text.matches("\r\n").count());
    text
}

fn main_name(files: &[File]) -> &str {
    files[0].name.split('.').next().unwrap()
}

fn between<'a>(text: &'a str, open: &str, close: &str) -> &'a str {
    text.split_once(open).unwrap().1.split_once(close).unwrap().0
}

/// X, Y, Z, and the angles about them.
fn step(values: &[f64], configuration: Vec<f64>) -> Step {
    assert!(values.len() == 6 && values[3..].iter().all(|angle| angle.abs() <= 180.0));
    let rotation = from_angles([values[5], values[4], values[3]]);
    Step {
        to: Vector::from_row_slice(&values[..3]),
        axis: rotation * -Vector::z(),
        rotation,
        configuration,
        ..Step::default()
    }
}

/// A configuration is given as whether each of F, D and B holds, and then the three turns.
pub fn tp(files: &[File]) -> Controller {
    let mut controller = Controller::default();
    run_tp(files, main_name(files), &mut controller, &mut [None; 2]);
    controller.ended()
}

fn run_tp<'a>(files: &'a [File], name: &str, controller: &mut Controller, frames: &mut [Option<&'a str>; 2]) {
    let text = text(files, name);
    assert!(text.starts_with(&format!("/PROG  {name}\r\n/ATTR\r\n")) && text.ends_with("/END\r\n"));
    let lines: Vec<&str> = between(text, "/MN\r\n", "/POS\r\n").lines().collect();
    assert!(lines.len() <= 9999 && between(text, "LINE_COUNT\t= ", ";") == lines.len().to_string());
    let blocks = between(text, "/POS\r\n", "/END").split_terminator("};\r\n");
    let mut positions: BTreeMap<&str, &str> = blocks.map(|block| block.split_once('{').unwrap()).collect();
    let assign = |controller: &mut Controller, statement: &str| match statement.split_once("]=").unwrap() {
        ("AO[1", counts) => controller.signal = f64::from(counts.parse::<u32>().unwrap()) / 2000.0,
        (output, value) => {
            controller.switch(output.strip_prefix("DO[").unwrap().parse::<usize>().unwrap() - 1, value == "ON")
        }
    };
    for (line, number) in lines.into_iter().zip(1..) {
        let line = line.strip_prefix(&format!("{number:4}:")).unwrap().strip_suffix(" ;").unwrap().trim();
        let words: Vec<&str> = line.split_whitespace().collect();
        match words[0] {
            _ if line.starts_with('!') => assert!(line.len() <= 33 && !line.contains(';'), "{line}"),
            kind @ ("J" | "L") => {
                let block = positions.remove(words[1]).unwrap();
                assert_eq!([between(block, "UF : ", ","), between(block, "UT : ", ",")].map(Some), *frames);
                let values =
                    block.split('=').skip(1).map(|rest| rest.split_whitespace().next().unwrap().parse().unwrap());
                let values: Vec<f64> = values.collect();
                if block.contains("J1=") {
                    controller.homes.push(values);
                    continue;
                }
                let given: Vec<&str> = between(block, "CONFIG : '", "'").split(", ").collect();
                let letters = ['F', 'D', 'B'].map(|letter| f64::from(given[0].contains(letter)));
                let step = step(
                    &values,
                    letters.into_iter().chain(given[1..].iter().map(|turn| turn.parse().unwrap())).collect(),
                );
                if kind == "J" {
                    controller.start_at(step);
                } else {
                    let speed = words[2].strip_suffix("cm/min").unwrap().parse::<u32>().unwrap();
                    controller.go(Step { speed: f64::from(speed) / 6.0, ..step });
                }
                if words[3] != "CNT100" {
                    controller.halt();
                }
                if let ["TB", action] = words[4..] {
                    assign(controller, action.strip_prefix("0.00sec,").unwrap());
                }
                if words[3] != "CNT100" {
                    controller.halt();
                }
            }
            "WAIT" => {
                let seconds = words[1].strip_suffix("(sec)").unwrap().parse().unwrap();
                assert!(seconds <= 327.67);
                controller.wait(seconds);
            }
            "PAUSE" => controller.stop(),
            "CALL" => run_tp(files, words[1], controller, frames),
            _ if line.starts_with("UFRAME_NUM=") => frames[0] = Some(&line[11..]),
            _ if line.starts_with("UTOOL_NUM=") => frames[1] = Some(&line[10..]),
            _ => {
                controller.halt();
                assign(controller, line);
                controller.halt();
            }
        }
    }
    controller.halt();
    assert!(positions.is_empty());
}

/// Every joint move is among the homes, as its six numbers, and so is the one to the first point.
pub fn inform(files: &[File]) -> Controller {
    let mut controller = Controller::default();
    run_inform(files, main_name(files), &mut controller);
    controller.ended()
}

fn run_inform(files: &[File], name: &str, controller: &mut Controller) {
    let text = text(files, name);
    assert!(text.starts_with(&format!("/JOB\r\n//NAME {name}\r\n//POS\r\n")) && text.ends_with("\r\nEND\r\n"));
    assert!(between(text, "////FRAME ", "\r").starts_with(between(text, "///POSTYPE ", "\r")));
    let numbers = |list: &str| list.split(',').map(|word| word.parse().unwrap()).collect::<Vec<f64>>();
    let (mut positions, mut flags) = (BTreeMap::new(), Vec::new());
    for line in between(text, "///RECTAN\r\n", "//INST").lines() {
        match line.split_once(['=', ' ']).unwrap() {
            ("///RCONF", list) => flags = numbers(list),
            (name, list) => drop(positions.insert(name, (numbers(list), flags[..6].to_vec()))),
        }
        assert_eq!(flags.len(), 24);
    }
    assert_eq!(between(text, "///NPOS ", "\r"), format!("{},0,0,0,0,0", positions.len()));
    let lines: Vec<&str> = between(text, "\r\nNOP\r\n", "\r\nEND\r\n").lines().collect();
    assert!(lines.len() + 2 <= 9999);
    // What follows a move with NWAIT is run as that starts.
    let mut begun: Option<(Step, bool)> = None;
    let finish = |controller: &mut Controller, begun: &mut Option<(Step, bool)>| {
        if let Some((step, is_exact)) = begun.take() {
            controller.go(step);
            is_exact.then(|| controller.halt());
        }
    };
    for line in lines {
        let words: Vec<&str> = line.split(' ').collect();
        match words[0] {
            _ if line.starts_with('\'') => assert!(line.len() <= 33, "{line}"),
            "MOVJ" => {
                let (values, flags) = positions.remove(words[1]).unwrap();
                if controller.steps.len() <= 1 {
                    controller.start_at(step(&values, flags));
                }
                controller.homes.push(values);
            }
            "MOVL" => {
                finish(controller, &mut begun);
                let ((values, flags), speed) =
                    (positions.remove(words[1]).unwrap(), words[2].strip_prefix("V=").unwrap());
                assert_eq!(speed.split_once('.').unwrap().1.len(), 1);
                begun = Some((Step { speed: speed.parse().unwrap(), ..step(&values, flags) }, words.contains(&"PL=0")));
                if !words.contains(&"NWAIT") {
                    finish(controller, &mut begun);
                }
            }
            "DOUT" | "AOUT" => {
                let stands = |controller: &Controller| begun.is_none().then(|| controller.halt());
                stands(controller);
                match between(words[1], "#(", ")").parse::<usize>().unwrap() {
                    1 if words[0] == "AOUT" => controller.signal = words[2].parse::<f64>().unwrap() / 10.0,
                    output => controller.switch(output - 1, words[2] == "ON"),
                }
                stands(controller);
            }
            word => {
                assert!(begun.is_none(), "{line} would run during a move");
                match word {
                    "TIMER" => controller.wait(words[1][2..].parse().unwrap()),
                    "PAUSE" => controller.stop(),
                    _ => run_inform(files, line.strip_prefix("CALL JOB:").unwrap(), controller),
                }
            }
        }
    }
    finish(controller, &mut begun);
    controller.halt();
    assert!(positions.is_empty());
}
