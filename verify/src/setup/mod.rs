//! The setup file's tables, as the user writes them. Keys are optional where one file may be laid
//! over another; what is missing is found when the tables are used.

mod clamp;
mod feature;
mod limits;
mod part;
mod stock;
mod tool;

use std::path::Path;

use ncproof_geometry::tool::DimensionError;

pub(crate) use clamp::ClampForm;
pub use clamp::ClampSpec;
pub use feature::{BoreSpec, SlotSpec};
pub use limits::Limits;
pub use ncproof_geometry::tool::Shape;
pub use part::PartSpec;
pub use stock::{CylinderSpec, MaterialSpec, StockSpec};
pub use tool::{HolderStep, ToolSpec};

use ncproof_geometry::mesh_file::{ModelFile, ModelUnits};

/// In mm: no coordinate or size in a setup may be larger.
pub const MAX_LENGTH: f64 = 100_000.0;
/// The most `[[slot]]` and `[[bore]]` tables together.
pub(crate) const MAX_FEATURES: usize = 1000;

/// What the verifier is told about a job, in mm.
#[derive(Clone, Debug, Default)]
pub struct SetupTables {
    pub stock: Option<StockSpec>,
    pub tools: Vec<ToolSpec>,
    pub part: Option<PartSpec>,
    pub clamps: Vec<ClampSpec>,
    pub slots: Vec<SlotSpec>,
    pub bores: Vec<BoreSpec>,
    pub limits: Limits,
}

impl SetupTables {
    /// The models that it names.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let stock = self.stock.iter().map(|stock| &stock.model);
        let part = self.part.iter().map(|part| &part.model);
        let clamps = self.clamps.iter().map(|clamp| &clamp.model);
        stock.chain(part).chain(clamps).filter_map(|model| model.as_deref())
    }

    pub(crate) fn validate_features(&self) -> Result<(), SetupError> {
        if self.slots.len() + self.bores.len() > MAX_FEATURES {
            let message = format!("there may be {MAX_FEATURES} slots and bores at most");
            return Err(SetupError::new(
                if self.slots.is_empty() { "bore" } else { "slot" },
                message,
            ));
        }
        let slots = self.slots.iter().map(SlotSpec::validate).enumerate().map(|at| ("slot", at));
        let bores = self.bores.iter().map(BoreSpec::validate).enumerate().map(|at| ("bore", at));
        slots.chain(bores).try_for_each(|(table, (index, result))| {
            let name = format!("{table} {}", index + 1);
            result.map_err(|error| error.within(&format!("{table}.{index}"), &name))
        })
    }
}

/// A table of the setup file.
pub trait SetupTable {
    /// Turns its lengths to mm, and its paths from relative to `folder` to usable as they are.
    fn normalize(&mut self, mm_per_unit: f64, folder: &Path);
}

/// A value that makes no sense, or one that is missing.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct SetupError {
    /// The key at fault, with arrays counted from 0: `tool.2.diameter`.
    pub key: String,
    pub message: String,
}

impl SetupError {
    pub fn new(key: impl Into<String>, message: impl Into<String>) -> Self {
        Self { key: key.into(), message: message.into() }
    }

    /// Places the error in a table, given by its key and by its name for the user.
    pub(crate) fn within(self, table: &str, name: &str) -> Self {
        let key = if self.key.is_empty() { table.into() } else { format!("{table}.{}", self.key) };
        Self { key, message: format!("{name}: {}", self.message) }
    }
}

impl From<DimensionError> for SetupError {
    fn from(DimensionError { key, message }: DimensionError) -> Self {
        Self { key, message }
    }
}

pub(crate) fn require(holds: bool, key: &str, rule: &str) -> Result<(), SetupError> {
    if holds { Ok(()) } else { Err(SetupError::new(key, format!("`{key}` {rule}"))) }
}

/// Passes a size that is left out.
pub(crate) fn positive(key: &str, size: impl Into<Option<f64>>) -> Result<(), SetupError> {
    let size = size.into();
    require(size.is_none_or(|size| size > 0.0), key, "must be more than 0")?;
    in_range(key, size)
}

/// Passes a size that is left out.
pub(crate) fn not_negative(key: &str, size: Option<f64>) -> Result<(), SetupError> {
    require(size.is_none_or(|size| size >= 0.0), key, "must be 0 or more")?;
    in_range(key, size)
}

pub(crate) fn in_range(key: &str, values: impl IntoIterator<Item = f64>) -> Result<(), SetupError> {
    let holds = values.into_iter().all(|value| value.abs() <= MAX_LENGTH);
    require(holds, key, "must be a number within 100 m of zero")
}

/// A model, from the keys that place it.
pub(crate) fn model_file(
    path: &Path,
    units: Option<ModelUnits>,
    rotate: Option<[f64; 3]>,
    translate: Option<[f64; 3]>,
) -> Result<ModelFile, SetupError> {
    let [rotate, translate] = [rotate, translate].map(Option::unwrap_or_default);
    in_range("translate", translate)?;
    let turns = rotate.iter().all(|degrees| degrees.abs() <= 3600.0);
    require(turns, "rotate", "must be three angles in degrees")?;
    Ok(ModelFile { path: path.into(), units, rotate, translate })
}

fn scale<'a>(lengths: impl IntoIterator<Item = &'a mut f64>, factor: f64) {
    lengths.into_iter().for_each(|length| *length *= factor);
}
