//! `toolpath.csv`: one row for each move.

use super::push_number;
use crate::base::parallel;
use crate::{Move, Toolpath};

const ROWS_A_TASK: usize = 2048;

pub fn write(toolpath: &Toolpath) -> Vec<u8> {
    let mut text = b"layer,region,role,x,y,z,nx,ny,nz,speed,power,laser\n".to_vec();
    // A batch at a time, so that the text is never held twice.
    let count = toolpath.motion().len();
    let firsts: Vec<usize> = (0..count).step_by(ROWS_A_TASK).collect();
    for batch in firsts.chunks(64) {
        let written = parallel::map(batch, |&first| rows(&toolpath.rows(first..count.min(first + ROWS_A_TASK))));
        written.iter().for_each(|rows| text.extend_from_slice(rows));
    }
    text
}

fn rows(moves: &[Move]) -> Vec<u8> {
    let mut text = Vec::with_capacity(64 * moves.len());
    let cell = |text: &mut Vec<u8>, value: f64, decimals: u32| {
        push_number(text, value, decimals);
        text.push(b',');
    };
    for step in moves {
        cell(&mut text, step.layer.into(), 0);
        cell(&mut text, step.region.into(), 0);
        text.extend(step.role.name().as_bytes());
        text.push(b',');
        step.position.iter().for_each(|&value| cell(&mut text, value, 4));
        step.axis.iter().for_each(|&value| cell(&mut text, value, 6));
        cell(&mut text, step.speed, 8);
        cell(&mut text, step.power, 4);
        text.extend(if step.laser() { b"1\n" } else { b"0\n" });
    }
    text
}
