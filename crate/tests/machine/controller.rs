//! A controller's state as a parser drives it. It fails on anything that would be unsafe.

pub type Vector = nalgebra::Vector3<f64>;
pub type Rotation = nalgebra::UnitQuaternion<f64>;

/// One straight move.
#[derive(Debug, Clone, Default)]
pub struct Step {
    pub to: Vector,
    /// Toward the nozzle.
    pub axis: Vector,
    pub speed: f64,
    /// As a share of full power, while the beam is on.
    pub power: Option<f64>,
    pub rotation: Rotation,
    pub angles: [f64; 3],
    pub table: [f64; 2],
    pub configuration: Vec<f64>,
}

#[derive(Default)]
pub struct Controller {
    /// The first is where the straight moves start.
    pub steps: Vec<Step>,
    /// Seconds spent standing between the first straight move and the last.
    pub dwells: Vec<f64>,
    /// The joints or words of each move to home.
    pub homes: Vec<Vec<f64>>,
    /// The number of steps made before each stop for the operator.
    pub stops: Vec<usize>,
    pub ever_on: bool,
    /// How long gas and powder had flowed when the nozzle set off.
    pub leads: [f64; 2],
    /// The part of a long dwell that has passed with the feeder stopped.
    unfed: f64,
    laser: bool,
    powder: bool,
    gas: bool,
    pub signal: f64,
}

impl Controller {
    /// Laser, powder and gas are outputs 0, 1 and 2.
    pub fn switch(&mut self, output: usize, on: bool) {
        *[&mut self.laser, &mut self.powder, &mut self.gas][output] = on;
        self.ever_on |= on;
        assert!(!self.laser || self.powder, "the beam is on with no powder");
        assert!(!self.powder || self.gas, "powder flows with no gas");
    }

    /// Anything that brings the machine to rest.
    pub fn halt(&self) {
        assert!(!self.laser, "the machine stands with the beam on after {} moves", self.steps.len());
    }

    pub fn stop(&mut self) {
        assert!(!self.laser && !self.powder, "the operator is called with beam or powder on");
        self.stops.push(self.steps.len());
        self.unfed = 0.0;
    }

    pub fn wait(&mut self, seconds: f64) {
        self.halt();
        if self.steps.len() <= 1 {
            self.leads[0] += f64::from(self.gas) * seconds;
            self.leads[1] += f64::from(self.powder) * seconds;
        } else if self.powder || !self.ever_on {
            self.dwells.push(std::mem::take(&mut self.unfed) + seconds);
        } else if self.stops.last() != Some(&self.steps.len()) {
            self.unfed += seconds;
        }
    }

    pub fn start_at(&mut self, step: Step) {
        self.halt();
        self.steps = vec![step];
    }

    pub fn go(&mut self, step: Step) {
        assert!(!self.steps.is_empty() && step.speed > 0.0 && step.speed.is_finite());
        self.steps.push(Step { power: self.laser.then_some(self.signal), ..step });
    }

    /// On the circle through `via`, as steps that stay within 0.2 µm of it.
    pub fn go_round(&mut self, via: Vector, step: Step) {
        let from = self.steps.last().unwrap().to;
        let (one, other) = (via - from, step.to - from);
        let normal = one.cross(&other);
        let spoke =
            (other * one.norm_squared() - one * other.norm_squared()).cross(&normal) / (-2.0 * normal.norm_squared());
        let centre = from - spoke;
        let sweep = spoke.angle(&(via - centre)) + (via - centre).angle(&(step.to - centre));
        let count = (sweep / (8.0 * 2e-4 / spoke.norm()).sqrt()).ceil();
        for piece in 1..count as u32 {
            let turn = Rotation::from_scaled_axis(normal.normalize() * sweep * f64::from(piece) / count);
            self.go(Step { to: centre + turn * spoke, ..step.clone() });
        }
        self.go(step);
    }

    pub fn ended(self) -> Self {
        assert!(!self.laser && !self.powder && !self.gas && self.signal == 0.0, "an output is left on");
        self
    }
}

/// Rz(A) Ry(B) Rx(C).
pub fn from_angles([a, b, c]: [f64; 3]) -> Rotation {
    let about = |axis, angle: f64| Rotation::from_axis_angle(&axis, angle.to_radians());
    about(Vector::z_axis(), a) * about(Vector::y_axis(), b) * about(Vector::x_axis(), c)
}

/// A table that tilts about X and turns about Z, both right-handed.
pub fn table_rotation([tilt, turn]: [f64; 2]) -> Rotation {
    from_angles([0.0, 0.0, tilt]) * from_angles([turn, 0.0, 0.0])
}
