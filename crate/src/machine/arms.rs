//! The listed arms. Their figures are those of the ROS-Industrial and KUKA robot descriptions, but
//! for the KR 60, whose figures come from community models.

use super::arm::{Arm, Joints, Maker};
use super::settings::{Hardware, Machine};
use crate::{Error, Message, Result};

/// Dimensions, lower limits, upper limits and speeds.
type Figures = [Joints; 4];

impl Machine {
    pub fn maker(self) -> Option<Maker> {
        match self {
            Self::Generic | Self::ThreeAxis | Self::FiveAxis => None,
            Self::Irb2400 | Self::Irb4600 | Self::Abb => Some(Maker::Abb),
            Self::M20ia | Self::M710ic50 | Self::Fanuc => Some(Maker::Fanuc),
            Self::Gp25 | Self::Gp50 | Self::Yaskawa => Some(Maker::Yaskawa),
            _ => Some(Maker::Kuka),
        }
    }

    pub fn is_gantry(self) -> bool {
        matches!(self, Self::ThreeAxis | Self::FiveAxis)
    }

    fn figures(self) -> Option<Figures> {
        let (low, high) = ([-170, -190, -120, -185, -120, -350], [170, 45, 156, 185, 120, 350]);
        let figures: [[i16; 6]; 4] = match self {
            Self::Kr6R700 => [[25, -35, 400, 315, 365, 80], low, high, [360, 300, 360, 381, 388, 615]],
            Self::Kr6R900 => [[25, -35, 400, 455, 420, 80], low, high, [360, 300, 360, 381, 388, 615]],
            Self::Kr6R900Two => [[25, -25, 400, 455, 420, 90], low, high, [360, 300, 360, 450, 450, 540]],
            Self::Kr16Two => [
                [260, 35, 675, 680, 670, 158],
                [-185, -155, -130, -350, -130, -350],
                [185, 35, 154, 350, 130, 350],
                [156, 156, 156, 330, 330, 615],
            ],
            Self::Kr16R2010Two => [
                [160, -150, 520, 980, 860, 153],
                [-185, -185, -138, -350, -130, -350],
                [185, 65, 175, 350, 130, 350],
                [200, 175, 190, 430, 430, 630],
            ],
            Self::Kr60Three => [
                [350, -145, 815, 850, 820, 170],
                [-185, -135, -120, -350, -119, -350],
                [185, 35, 158, 350, 119, 350],
                [128, 102, 128, 260, 245, 322],
            ],
            Self::Kr210R2700Two => [
                [330, -115, 645, 1150, 1220, 215],
                [-185, -140, -120, -350, -125, -350],
                [185, -5, 168, 350, 125, 350],
                [117, 111, 112, 179, 172, 220],
            ],
            Self::Irb2400 => [
                [100, -135, 615, 705, 755, 85],
                [-180, -100, -60, -200, -120, -400],
                [180, 110, 65, 200, 120, 400],
                [150, 150, 150, 360, 360, 450],
            ],
            Self::Irb4600 => [
                [175, -175, 495, 900, 960, 135],
                [-180, -90, -180, -400, -125, -400],
                [180, 150, 75, 400, 120, 400],
                [175, 175, 175, 250, 250, 360],
            ],
            Self::M20ia => [
                [150, -250, 525, 790, 835, 100],
                [-170, -100, -185, -200, -140, -270],
                [170, 160, 273, 200, 140, 270],
                [195, 175, 180, 360, 360, 550],
            ],
            Self::M710ic50 => [
                [150, -170, 565, 870, 1016, 175],
                [-180, -90, -160, -360, -125, -360],
                [180, 135, 280, 360, 125, 360],
                [175, 175, 175, 250, 250, 355],
            ],
            Self::Gp25 => [
                [150, -200, 505, 760, 795, 100],
                [-180, -105, -86, -200, -155, -455],
                [180, 155, 160, 200, 150, 455],
                [210, 210, 265, 420, 420, 885],
            ],
            Self::Gp50 => [
                [145, -210, 540, 870, 1025, 175],
                [-180, -90, -80, -360, -125, -360],
                [180, 135, 206, 360, 125, 360],
                [180, 178, 178, 250, 250, 360],
            ],
            Self::Generic | Self::Kuka | Self::Abb | Self::Fanuc | Self::Yaskawa | Self::ThreeAxis | Self::FiveAxis => {
                return None;
            }
        };
        Some(figures.map(|row| row.map(f64::from)))
    }
}

/// The cell's arm, if it has one. The user's own figures replace the listed ones.
pub fn of(hardware: &Hardware) -> Result<Option<Arm>> {
    let Some(maker) = hardware.machine.maker() else { return Ok(None) };
    let row = |index: usize, key: &'static str, own: Option<&[f64]>| {
        let own = own.and_then(|own| own.try_into().ok());
        own.or(hardware.machine.figures().map(|figures| figures[index])).ok_or_else(|| {
            Error::new(message!(
                "arm-needs",
                "An arm that is not listed needs its {setting}.",
                setting = Message::key(&key.replace('_', " "))
            ))
            .with_setting(key)
        })
    };
    let arm = Arm {
        maker,
        dimensions: row(0, "dimensions", hardware.dimensions.as_ref().map(|own| &own[..]))?,
        low: row(1, "lower_limits", hardware.lower_limits.as_deref())?,
        high: row(2, "upper_limits", hardware.upper_limits.as_deref())?,
        speeds: row(3, "axis_speeds", hardware.axis_speeds.as_deref())?,
        parallel_link: match maker {
            Maker::Abb => hardware.parallel_link.unwrap_or(hardware.machine == Machine::Irb2400),
            Maker::Fanuc => true,
            Maker::Kuka | Maker::Yaskawa => false,
        },
    };
    if arm.dimensions[3] < 1.0 || arm.dimensions[4] < 1.0 {
        return Err(Error::new(message!("arm-links-short", "An arm's c2 and c3 must be at least 1 mm long."))
            .with_setting("dimensions"));
    }
    Ok(Some(arm))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::Angles;

    fn listed(machine: Machine) -> Arm {
        of(&Hardware { machine, ..Default::default() }).unwrap().unwrap()
    }

    /// The flange at one pose, from each maker's robot description.
    const VECTORS: [(Machine, [f64; 3]); 13] = [
        (Machine::Kr6R700, [484.670, -103.319, 471.324]),
        (Machine::Kr6R900, [578.733, -119.905, 575.381]),
        (Machine::Kr6R900Two, [576.986, -121.830, 557.660]),
        (Machine::Kr16Two, [1089.480, -227.376, 805.513]),
        (Machine::Kr16R2010Two, [1343.598, -271.068, 1002.166]),
        (Machine::Kr60Three, [1455.749, -294.638, 1175.272]),
        (Machine::Kr210R2700Two, [1877.774, -379.098, 1020.423]),
        (Machine::Irb2400, [1073.340, 208.234, 939.876]),
        (Machine::Irb4600, [1423.302, 281.104, 889.951]),
        (Machine::M20ia, [1340.317, 258.658, 1080.371]),
        (Machine::M710ic50, [1550.683, 312.494, 1046.270]),
        (Machine::Gp25, [1271.477, 246.519, 1008.879]),
        (Machine::Gp50, [1573.131, 316.452, 1051.411]),
    ];

    #[test]
    fn flanges_match_the_test_vectors() {
        let near = |found: &[f64], wanted: &[f64], within: f64| {
            assert!(found.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= within), "{found:?} is not {wanted:?}");
        };
        for (machine, place) in VECTORS {
            let arm = listed(machine);
            let flange = match arm.maker {
                Maker::Kuka => {
                    let flange = arm.flange([10.0, -70.0, 100.0, 20.0, 40.0, 30.0]);
                    near(&Angles::default().next(flange.rotation), &[-145.471, 6.514, -155.785], 6e-4);
                    flange
                }
                Maker::Abb => {
                    let flange = arm.flange([10.0, 20.0, 10.0, 20.0, 40.0, 30.0]);
                    let turn = flange.rotation.coords * flange.rotation.w.signum();
                    near(turn.as_slice(), &[0.278335, 0.935730, 0.183489, 0.115201], 6e-7);
                    flange
                }
                Maker::Fanuc | Maker::Yaskawa => {
                    // A Fanuc controller shows this pose's axis 3 as -30.
                    let third = if arm.maker == Maker::Fanuc { -30.0 } else { -10.0 };
                    let flange = arm.flange(arm.serial([10.0, 20.0, third, 20.0, 40.0, 30.0]));
                    near(&Angles::default().next(flange.rotation), &[120.167, -42.076, 79.122], 6e-4);
                    flange
                }
            };
            near(flange.translation.vector.as_slice(), &place, 6e-4);
        }
    }

    #[test]
    fn joints_are_found_again_from_the_flange_in_every_configuration() {
        let mut random = fastrand::Rng::with_seed(9);
        for (machine, _) in VECTORS {
            let arm = listed(machine);
            for _ in 0..500 {
                let joints: Joints =
                    std::array::from_fn(|axis| arm.low[axis] + random.f64() * (arm.high[axis] - arm.low[axis]));
                let near = joints.map(|joint| joint + 170.0 * (random.f64() - 0.5));
                let found = arm.solve(&arm.flange(joints), arm.configuration(joints), near).unwrap();
                assert!(found.iter().zip(joints).all(|(a, b)| (a - b).abs() < 1e-4), "{found:?} is not {joints:?}");
            }
        }
    }
}
