//! What heat does in an alloy, and at its faces. Temperatures here are rises over the ambient, in K.

use crate::model::heat::HeatSettings;
use crate::model::process::{Material, Powder};

const ZERO_CELSIUS: f64 = 273.15;
/// In W/(mm² K⁴).
const STEFAN_BOLTZMANN: f64 = 5.670e-14;
/// In K. These alloys boil near it, so no face is hotter, whatever a cell under the beam holds.
const BOILING: f64 = 3300.0;
/// In W/(m² K): between still gas and the nozzle's jet.
const USUAL_CONVECTION: f64 = 20.0;
/// In K, of the table from heat to temperature. The narrowest melting range spans several.
const TABLE_STEP: f64 = 8.0;
/// An alloy whose density is within this share of the chosen material's is taken for that material.
const SAME_DENSITY: f64 = 0.05;

/// In SI units and kelvin, for the solid. `docs/heat.md` gives the sources.
struct Data {
    /// Each is a + b T.
    conductivity: [f64; 2],
    heat_capacity: [f64; 2],
    /// Solidus and liquidus.
    melting: [f64; 2],
    latent: f64,
    absorptivity: f64,
}

fn data(material: Material) -> Data {
    let (conductivity, heat_capacity, melting, latent, absorptivity) = match material {
        Material::Ti64 | Material::Ta15 => ([3.216, 0.01270], [507.4, 0.1295], [1877.0, 1923.0], 286e3, 0.42),
        Material::Steel316L => ([9.248, 0.01571], [386.7, 0.1329], [1670.0, 1730.0], 268e3, 0.4),
        // The line through the published parabola at 300 and 1500 K.
        Material::In718 => ([4.669, 0.01769], [362.0, 0.2118], [1533.0, 1609.0], 196e3, 0.37),
        Material::In625 => ([4.585, 0.0163], [338.4, 0.2441], [1563.0, 1623.0], 290e3, 0.37),
        Material::H13 => ([22.94, 0.00357], [460.0, 0.0], [1670.0, 1730.0], 268e3, 0.4),
    };
    Data { conductivity, heat_capacity, melting, latent, absorptivity }
}

/// The listed alloy whose properties stand for the powder's: the chosen one, or else the nearest in density.
pub fn stand_in(powder: Powder, chosen: Material) -> Material {
    let Powder::Other(density) = powder else { return chosen };
    let off = |material: Material| (material.density() / density - 1.0).abs();
    let others = [Material::Ti64, Material::Steel316L, Material::In718, Material::In625];
    let nearest = others.into_iter().min_by(|&one, &other| off(one).total_cmp(&off(other)));
    nearest.filter(|_| off(chosen) > SAME_DENSITY).unwrap_or(chosen)
}

#[derive(Clone)]
pub struct Alloy {
    /// In °C.
    pub ambient: f64,
    pub absorptivity: f64,
    /// In W/(m² K).
    pub convection: f64,
    emissivity: f64,
    /// In W/(mm K): at the ambient, and more for each K.
    conductivity: [f64; 2],
    pub solidus: f64,
    /// In J/(mm³ K), at the ambient.
    capacity: f64,
    /// The rise at each multiple of `capacity` × [`TABLE_STEP`] of heat in a mm³.
    rises: Vec<f64>,
}

impl Alloy {
    /// `density` is in g/cm³.
    pub fn new(material: Material, density: f64, given: &HeatSettings) -> Self {
        let (data, ambient) = (data(material), given.ambient + ZERO_CELSIUS);
        let line = |given: Option<f64>, [a, b]: [f64; 2]| given.map_or([a + b * ambient, b], |value| [value, 0.0]);
        let [capacity, growth] = line(given.heat_capacity, data.heat_capacity).map(|part| part * density * 1e-6);
        let solidus = given.solidus.map_or(data.melting[0], |solidus| solidus + ZERO_CELSIUS) - ambient;
        let is_plain = given.conductivity.is_some() && given.heat_capacity.is_some();
        let (latent, range) =
            (if is_plain { 0.0 } else { data.latent * density * 1e-6 }, data.melting[1] - data.melting[0]);
        // The liquid keeps the properties that the solid ends with.
        let heat = |rise: f64| {
            let solid = rise.min(solidus);
            capacity * rise
                + growth * solid * (rise - solid / 2.0)
                + latent * ((rise - solidus) / range).clamp(0.0, 1.0)
        };
        let (mut rises, mut below) = (vec![0.0], 0.0);
        while below < solidus + range + 4.0 * TABLE_STEP {
            let wanted = rises.len() as f64 * capacity * TABLE_STEP;
            while heat(below + 1.0) < wanted {
                below += 1.0;
            }
            rises.push(below + (wanted - heat(below)) / (heat(below + 1.0) - heat(below)));
        }
        Self {
            ambient: given.ambient,
            absorptivity: given.absorptivity.unwrap_or(data.absorptivity),
            convection: given.convection.unwrap_or(USUAL_CONVECTION),
            emissivity: given.emissivity,
            conductivity: line(given.conductivity, data.conductivity).map(|part| part * 1e-3),
            solidus,
            capacity,
            rises,
        }
    }

    /// Of metal that holds this many J/mm³.
    pub fn rise(&self, heat: f64) -> f64 {
        let place = heat / (self.capacity * TABLE_STEP);
        let row = (place as usize).min(self.rises.len() - 2);
        self.rises[row] + (self.rises[row + 1] - self.rises[row]) * (place - row as f64)
    }

    /// The J/mm³ that give this rise.
    pub fn heat(&self, rise: f64) -> f64 {
        let row = self.rises.partition_point(|&own| own <= rise).clamp(1, self.rises.len() - 1) - 1;
        (row as f64 + (rise - self.rises[row]) / (self.rises[row + 1] - self.rises[row])) * self.capacity * TABLE_STEP
    }

    /// That heat over that rise: the mean heat capacity since the ambient.
    pub fn mean_capacity(&self, heat: f64, rise: f64) -> f64 {
        if rise > 1e-3 { heat / rise } else { self.capacity }
    }

    pub fn conductivity(&self, rise: f64) -> f64 {
        self.conductivity[0] + self.conductivity[1] * rise.clamp(0.0, self.solidus)
    }

    /// In mm²/s, part of the way to melting.
    pub fn diffusivity(&self) -> f64 {
        self.conductivity(self.solidus / 4.0) / self.capacity
    }

    /// By convection and radiation, in W/(mm² K).
    pub fn loss(&self, rise: f64) -> f64 {
        let cold = self.ambient + ZERO_CELSIUS;
        let hot = (cold + rise.max(0.0)).min(BOILING);
        self.convection * 1e-6 + self.emissivity * STEFAN_BOLTZMANN * (hot * hot + cold * cold) * (hot + cold)
    }
}
