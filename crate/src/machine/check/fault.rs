//! What can go wrong along a program, and the list of where it does.

use schemars::JsonSchema;
use serde::Serialize;

use crate::base::order::Order;
use crate::machine::Point;
use crate::model::report::rounded;
use crate::{Message, Move};

/// Of each trouble, this many stretches are listed. All are counted.
const MOST_LISTED: usize = 8;
/// Of each trouble, up to this many places are marked, spread over all that have it.
const MOST_MARKED: usize = 300;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Trouble {
    /// By this many mm.
    Reach(f64),
    Limit {
        axis: &'static str,
        unit: &'static str,
        value: f64,
        limit: f64,
    },
    Speed {
        axis: &'static str,
        unit: &'static str,
        value: f64,
        limit: f64,
    },
    /// Degrees from a straight wrist.
    Singularity(f64),
    /// Which joint of the arm would have to cross over.
    Configuration(&'static str),
    /// What the nozzle hits, and on which leg if not on the path.
    Plate(&'static str),
    Substrate(&'static str),
    Deposit(&'static str),
    Fixture(&'static str),
    BeamOnFixture,
    Power {
        value: f64,
        limit: f64,
    },
}

impl Trouble {
    fn kind(self) -> &'static str {
        match self {
            Self::Reach(_) => "reach",
            Self::Limit { .. } => "limit",
            Self::Speed { .. } => "speed",
            Self::Singularity(_) => "singularity",
            Self::Configuration(_) => "configuration",
            Self::Plate(_) => "plate",
            Self::Substrate(_) => "substrate",
            Self::Deposit(_) => "deposit",
            Self::Fixture(_) | Self::BeamOnFixture => "fixture",
            Self::Power { .. } => "power",
        }
    }

    /// Troubles with the same key are one fault where they follow each other.
    fn key(self) -> [&'static str; 2] {
        match self {
            Self::Limit { axis, .. } | Self::Speed { axis, .. } => [self.kind(), axis],
            Self::Plate(leg) | Self::Substrate(leg) | Self::Deposit(leg) | Self::Fixture(leg) => [self.kind(), leg],
            Self::BeamOnFixture => [self.kind(), "beam"],
            _ => [self.kind(), ""],
        }
    }

    fn severity(self) -> f64 {
        match self {
            Self::Reach(miss) => miss,
            Self::Limit { value, limit, .. } | Self::Speed { value, limit, .. } | Self::Power { value, limit } => {
                (value - limit).abs()
            }
            Self::Singularity(angle) => -angle,
            _ => 0.0,
        }
    }

    fn message(self) -> Message {
        match self {
            Self::Reach(miss) => {
                message!("fault-reach", "The wrist is up to {miss:.1} mm out of the arm's reach.", miss)
            }
            Self::Limit { axis, unit, value, limit } => {
                message!(
                    "fault-limit",
                    "{axis} would reach {value:.1}{unit}, past its limit of {limit}{unit}.",
                    axis = Message::label(axis),
                    value,
                    unit,
                    limit
                )
            }
            Self::Speed { axis, unit, value, limit } => {
                message!(
                    "fault-speed",
                    "{axis} would move at {value:.0}{unit}/s, past its limit of {limit}{unit}/s.",
                    axis = Message::label(axis),
                    value,
                    unit,
                    limit
                )
            }
            Self::Singularity(angle) => {
                message!(
                    "fault-singularity",
                    "The wrist comes within {angle:.1}° of straight, where it is singular.",
                    angle
                )
            }
            Self::Configuration(joint) => {
                message!(
                    "fault-configuration",
                    "The {joint} would have to change its configuration, which a straight move cannot do.",
                    joint = Message::label(joint)
                )
            }
            Self::Plate(leg) => {
                message!("fault-plate", "The nozzle would hit the plate{leg}.", leg = Message::label(leg))
            }
            Self::Substrate(leg) => {
                message!("fault-substrate", "The nozzle would hit the substrate{leg}.", leg = Message::label(leg))
            }
            Self::Deposit(leg) => {
                message!("fault-deposit", "The nozzle would hit what has been built{leg}.", leg = Message::label(leg))
            }
            Self::Fixture(leg) => {
                message!("fault-fixture", "The nozzle would hit a fixture{leg}.", leg = Message::label(leg))
            }
            Self::BeamOnFixture => message!("fault-beam-on-fixture", "The beam would fall on a fixture."),
            Self::Power { value, limit } => {
                message!("fault-power", "The path asks for {value} W of a laser that gives {limit} W.", value, limit)
            }
        }
    }
}

/// One stretch of the program with one trouble, at its worst point.
#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Fault {
    pub kind: &'static str,

    pub message: Message,
    pub layer: u32,
    pub place: [f64; 3],
    /// From the first move of the program.
    pub time_s: f64,
}

struct Stretch {
    trouble: Trouble,
    point: Point,
    time: f64,
}

/// The first stretches of one key, and the count of all.
struct Run {
    key: [&'static str; 2],
    stretches: Vec<Stretch>,
    count: usize,
    last_seen: u64,
    /// One in `stride` of the `seen` places that have this trouble.
    marks: Vec<[f64; 3]>,
    stride: usize,
    seen: usize,
}

impl Run {
    fn mark(&mut self, point: &Point) {
        self.marks.extend(self.seen.is_multiple_of(self.stride).then_some(<[f64; 3]>::from(point.position)));
        self.seen += 1;
        if self.marks.len() > MOST_MARKED {
            (self.marks, self.stride) = (self.marks.iter().step_by(2).copied().collect(), 2 * self.stride);
        }
    }
}

#[derive(Default)]
pub struct Faults {
    runs: Vec<Run>,
    sample: u64,
}

impl Faults {
    /// Moves on to the next place that is checked.
    pub fn advance(&mut self) {
        self.sample += 1;
    }

    pub fn note(&mut self, trouble: Trouble, point: &Point, time: f64) {
        let (key, stretch) = (trouble.key(), Stretch { trouble, point: *point, time });
        let Some(run) = self.runs.iter_mut().find(|run| run.key == key) else {
            let (stretches, marks) = (vec![stretch], vec![point.position.into()]);
            return self.runs.push(Run { key, stretches, count: 1, last_seen: self.sample, marks, stride: 1, seen: 1 });
        };
        run.mark(point);
        if run.last_seen + 1 < self.sample {
            run.count += 1;
            run.stretches.extend((run.count <= MOST_LISTED).then_some(stretch));
        } else if let Some(open) = run.stretches.get_mut(run.count - 1)
            && trouble.severity() > open.trouble.severity()
        {
            *open = stretch;
        }
        run.last_seen = self.sample;
    }

    pub fn count(&self) -> usize {
        self.runs.iter().map(|run| run.count).sum()
    }

    /// Of collisions, only these depend on where the part lies.
    pub fn any_on_the_way_from_or_to_home(&self) -> bool {
        self.runs.iter().any(|run| run.key[1].ends_with("home"))
    }

    /// The first few of each trouble, in the order that the machine would meet them.
    pub fn listed(&self, moves: &[Move]) -> Vec<Fault> {
        let fault = |stretch: &Stretch| Fault {
            kind: stretch.trouble.kind(),
            message: stretch.trouble.message(),
            layer: moves[stretch.point.step as usize].layer,
            place: stretch.point.position.coords.map(rounded).into(),
            time_s: rounded(stretch.time),
        };
        let mut faults: Vec<Fault> = self.runs.iter().flat_map(|run| &run.stretches).map(fault).collect();
        faults.order_by(|one, other| one.time_s.total_cmp(&other.time_s));
        faults
    }

    /// More places than are listed, to mark in a view.
    pub fn places(&self) -> Vec<[f64; 3]> {
        self.runs.iter().flat_map(|run| &run.marks).copied().collect()
    }
}
