//! How a bead's section and the laser's power change with speed. All is in ratios to the nominal.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Law {
    /// The section goes as speed to the power of minus this.
    pub by_speed: f64,
    /// And as the laser's power to this one. Always well under `by_speed`, so that a faster bead holds less.
    pub by_power: f64,
    /// The share by which the energy per length may differ from the nominal, if power follows speed.
    pub band: Option<f64>,
}

impl Law {
    /// Constant feed, catchment and power.
    pub const MASS_BALANCE: Self = Self { by_speed: 1.0, by_power: 0.0, band: None };

    /// Whether the section goes as 1 / speed.
    pub fn is_mass_balance(&self) -> bool {
        (self.by_speed, self.by_power) == (1.0, 0.0)
    }

    /// The least and the greatest power that keep this speed within the band.
    pub fn powers_for(&self, speed: f64) -> [f64; 2] {
        self.band.map_or([0.0, f64::INFINITY], |band| [(1.0 - band) * speed, (1.0 + band) * speed])
    }

    /// The nominal power for as long as the band allows it.
    pub fn power_at(&self, speed: f64) -> f64 {
        let [least, most] = self.powers_for(speed);
        1f64.clamp(least, most)
    }

    /// The slowest and the fastest speed that the nominal power serves.
    pub fn steady_speeds(&self) -> [f64; 2] {
        self.band.map_or([0.0, f64::INFINITY], |band| [1.0 / (1.0 + band), 1.0 / (1.0 - band)])
    }

    pub fn section_at(&self, speed: f64) -> f64 {
        libm::pow(speed, -self.by_speed) * libm::pow(self.power_at(speed), self.by_power)
    }

    pub fn speed_for(&self, section: f64) -> f64 {
        let [slowest, fastest] = self.steady_speeds();
        let edge = libm::pow(section, -1.0 / self.by_speed).clamp(slowest, fastest);
        // Past the band's edge, power is in proportion to speed.
        edge * libm::pow(section / self.section_at(edge), 1.0 / (self.by_power - self.by_speed))
    }
}
