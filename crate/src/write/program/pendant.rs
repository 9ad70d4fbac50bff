//! What Fanuc TP and Yaskawa INFORM share: short comments, coarse speeds, jobs of limited length, and frames that
//! live in the controller.
//!
//! Setting such a frame would outlast the program and move every other. So tools are used as they are taught, and a
//! base that the cell gives is worked into the points.

use super::text::Number;
use super::{Program, lead, speeds, split};
use crate::machine::{Frame, Point, Setup, Study, Work, to_numbers};
use crate::{Error, Message, Result};

/// Of a comment.
pub const COLUMNS: usize = 32;
pub const MOST_LINES: u32 = 9999;
/// Neither takes a wait of much over five minutes, in seconds.
const LONGEST_WAIT: f64 = 300.0;

/// `step` is that of the speed word, in mm/s.
pub fn motion(study: &Study, work: &Work, step: f64, warnings: &mut Vec<Message>) -> Result<Vec<Point>> {
    let setup = &study.setup;
    setup.refuse_positioner()?;
    let points = speeds::stepped(&study.points, step)?;
    let (points, breaks) = split::broken(&points, work, split::most_lines(setup, MOST_LINES));
    if breaks > 0 {
        warnings.push(message!(
            "bead-broken-to-split",
            "A bead is longer than one file can hold, so it ends and starts again where the files meet ({breaks} in all).",
            breaks
        ));
    }
    Ok(with_room_to_switch(&lead::switched_early(&points, &setup.outputs)))
}

/// A move carries one switch. So two dark moves follow each bead before the next, or before a standstill.
fn with_room_to_switch(points: &[Point]) -> Vec<Point> {
    let mut all = vec![points[0]];
    for (index, &to) in points.iter().enumerate().skip(1) {
        let (from, next) = (&points[index - 1], points.get(index + 1));
        let is_alone = to.stands() || next.is_none_or(|next| next.power.is_some());
        all.extend((from.power.is_some() && to.power.is_none() && is_alone).then(|| from.toward(&to, 0.5)));
        all.push(to);
    }
    all
}

/// Corners are rounded by speed and not by distance, so a fast travel would cut them. It passes through its points.
pub fn blends(program: &Program, index: usize) -> bool {
    program.points[index..].iter().take(2).any(|point| point.power.is_some())
}

pub fn waits(seconds: f64) -> impl Iterator<Item = f64> {
    let count = (seconds / LONGEST_WAIT).ceil();
    std::iter::repeat_n(seconds / count, if seconds >= 0.005 { count as usize } else { 0 })
}

/// What a program's points are measured in.
pub struct Reference {
    pub tool: u32,
    /// None for the controller's world frame.
    pub user_frame: Option<u32>,
    from_part: Frame,
}

impl Reference {
    /// `tools` are the first and the last that the controller has. Its user frames count from 1.
    pub fn new(setup: &Setup, tools: [u32; 2], user_frames: u32) -> Result<Self> {
        let frames = &setup.frames;
        for (key, number, most) in
            [("tool_number", frames.tool_number, tools[1]), ("base_number", frames.base_number, user_frames)]
        {
            if number.is_some_and(|number| number > most) {
                let message = message!(
                    "pendant-frame-range",
                    "This controller has tools up to {tools}, and user frames up to {user_frames}.",
                    tools = tools[1],
                    user_frames
                );
                return Err(Error::new(message).with_setting(key));
            }
        }
        let is_known = setup.arm.is_some() && frames.written_base().is_some() && frames.base_number.is_none();
        Ok(Self {
            tool: frames.tool_number.unwrap_or(tools[0]),
            user_frame: (!is_known).then(|| frames.base_number.unwrap_or(1)),
            from_part: if is_known { setup.world().inverse() * setup.base } else { Frame::identity() },
        })
    }

    /// The frames that the cell gives without a number, and that the controller must be taught.
    pub fn to_teach(&self, setup: &Setup) -> Vec<Message> {
        let (frames, mut told) = (&setup.frames, Vec::new());
        let listed = |frame: &Frame| numbers(frame).map(|number| Number(number, 3).to_string()).join(", ");
        if frames.tool.is_some() && frames.tool_number.is_none() {
            told.push(message!(
                "teach-tool",
                "The program uses tool {number} as it is taught. The checks took X, Y, Z and the angles about them as {frame}.",
                number = self.tool,
                frame = listed(&setup.tool)
            ));
        }
        if let Some(number) = self.user_frame.filter(|_| frames.base.is_some() && frames.base_number.is_none()) {
            told.push(message!(
                "teach-user-frame",
                "The program uses user frame {number} as it is taught. The checks took it as {frame} in the world frame.",
                number,
                frame = listed(&(setup.world().inverse() * setup.base))
            ));
        }
        told
    }

    pub fn pose(&self, point: &Point, setup: &Setup) -> [f64; 6] {
        numbers(&(self.from_part * point.tool(setup)))
    }
}

/// X, Y, Z, and the angles about X, Y and Z, to three decimals and with no negative zero.
pub fn numbers(frame: &Frame) -> [f64; 6] {
    let [x, y, z, a, b, c] = to_numbers(frame);
    [x, y, z, c, b, a].map(|number| (number * 1e3).round() / 1e3 + 0.0)
}
