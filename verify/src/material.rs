//! Kienzle's law, F = kc1.1 · b · h^(1 − mc): its constants by material, and their fit.

use crate::setup::{MaterialSpec, SetupError, require};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kienzle {
    /// The force on a chip 1 mm wide and 1 mm thick, in N.
    pub kc11: f64,
    pub mc: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Material {
    pub name: &'static str,
    pub description: &'static str,
    pub law: Kienzle,
    pub source: &'static str,
}

const fn material(
    name: &'static str,
    description: &'static str,
    (kc11, mc): (f64, f64),
    source: &'static str,
) -> Material {
    Material { name, description, law: Kienzle { kc11, mc }, source }
}

/// docs/materials.md gives the sources in full.
pub static MATERIALS: &[Material] = &[
    material("aisi-4340", "AISI 4340, hardened", (892.69, 0.4877), "Trindade 2025"),
    material("rsa-6061", "RSA 6061, in micro-milling", (364.0, 0.27), "Gomes et al. 2024"),
    material("mild-steel", "under 0.25% C, 125 HB", (1350.0, 0.21), "Iscar, group 1"),
    material("carbon-steel", "0.25% C or more, 190 HB", (1500.0, 0.22), "Iscar, group 2"),
    material("alloy-steel", "low alloy, annealed, 200 HB", (1775.0, 0.24), "Iscar, group 6"),
    material("tool-steel", "high alloy, annealed, 200 HB", (2450.0, 0.23), "Iscar, group 10"),
    material("stainless-steel", "austenitic, 180 HB", (2150.0, 0.20), "Iscar, group 14"),
    material("cast-iron", "grey, 180 HB", (1150.0, 0.20), "Iscar, group 15"),
    material("aluminium", "wrought, hardenable, 100 HB", (800.0, 0.25), "Iscar, group 22"),
    material("cast-aluminium", "up to 12% Si, 90 HB", (700.0, 0.25), "Iscar, group 24"),
    material("brass", "90 HB", (700.0, 0.27), "Iscar, group 27"),
    material("nickel-alloy", "Ni or Co based, 250 to 350 HB", (3300.0, 0.24), "Iscar, group 33"),
    material("titanium-alloy", "alpha-beta, 1050 MPa", (1245.0, 0.24), "Iscar, group 37"),
];

/// Constants that were fitted to measured forces.
#[derive(Clone, Copy, Debug)]
pub struct KienzleFit {
    pub law: Kienzle,
    /// The largest miss, as a share of the measured force.
    pub worst_miss: f64,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum KienzleFitError {
    #[error("a fit needs forces at two or more different thicknesses")]
    TooFew,
    #[error(
        "the forces don't follow Kienzle's law: they give kc11 = {:.4e} and mc = {:.3}, where \
         kc11 must be from 1 to 100,000 and mc from 0 to below 1",
        .0.kc11,
        .0.mc
    )]
    Unlike(Kienzle),
}

impl Kienzle {
    /// The constants that a setup asks for, with its `scale` worked in.
    pub(crate) fn of(spec: &MaterialSpec) -> Result<Self, SetupError> {
        let (law, scale) = match spec {
            MaterialSpec::Name(name) => (Self::named(name)?, None),
            MaterialSpec::Scaled { name, scale } => (Self::named(name)?, *scale),
            MaterialSpec::Kienzle { kc11, mc, scale } => (Self { kc11: *kc11, mc: *mc }, *scale),
        };
        let rule = "needs a `kc11` from 1 to 100,000 N/mm², and an `mc` from 0 to below 1";
        require(law.is_plausible(), "material", rule)?;
        let scale = scale.unwrap_or(1.0);
        require((0.01..=100.0).contains(&scale), "material", "needs a `scale` from 0.01 to 100")?;
        Ok(Self { kc11: law.kc11 * scale, ..law })
    }

    fn named(name: &str) -> Result<Self, SetupError> {
        let plain = name.to_lowercase().replace([' ', '_'], "-").replace("aluminum", "aluminium");
        let found = MATERIALS.iter().find(|material| material.name == plain);
        found.map(|material| material.law).ok_or_else(|| {
            let names = MATERIALS.iter().map(|material| material.name).collect::<Vec<_>>();
            let message = format!(
                "there is no material `{name}`; give {{ kc11 = .., mc = .. }} or one of {}",
                names.join(", ")
            );
            SetupError::new("material", message)
        })
    }

    fn is_plausible(self) -> bool {
        (1.0..=1e5).contains(&self.kc11) && (0.0..1.0).contains(&self.mc)
    }

    /// In N for each mm of edge, under a chip this thick in mm.
    #[inline]
    pub(crate) fn force_per_mm(self, thickness: f64) -> f64 {
        self.kc11 * f64::from((thickness as f32).powf(1.0 - self.mc as f32))
    }

    /// The least-squares line in log-log, through points of thickness and force per mm of edge.
    /// All must be above zero.
    pub fn fit(points: &[[f64; 2]]) -> Result<KienzleFit, KienzleFitError> {
        let logs = || points.iter().map(|point| point.map(f64::ln));
        let mean = |axis: usize| logs().map(|log| log[axis]).sum::<f64>() / points.len() as f64;
        let [mean_x, mean_y] = [mean(0), mean(1)];
        let spread: f64 = logs().map(|[x, _]| (x - mean_x).powi(2)).sum();
        if spread < 1e-12 {
            return Err(KienzleFitError::TooFew);
        }
        let slope = logs().map(|[x, y]| (x - mean_x) * (y - mean_y)).sum::<f64>() / spread;
        // Forces in proportion to the thickness give a slope of 1, but for rounding.
        let mc = if (1.0 - slope).abs() < 1e-9 { 0.0 } else { 1.0 - slope };
        let law = Self { kc11: (mean_y - slope * mean_x).exp(), mc };
        let misses = points.iter().map(|&[h, force]| (law.force_per_mm(h) / force - 1.0).abs());
        let fit = KienzleFit { law, worst_miss: misses.fold(0.0, f64::max) };
        if law.is_plausible() { Ok(fit) } else { Err(KienzleFitError::Unlike(law)) }
    }
}
