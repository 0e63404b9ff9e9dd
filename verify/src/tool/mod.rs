//! Tools as solids of revolution: the cutter, the shank above it, and the holder.

mod crib;
mod profile;
mod slab;
mod solid;

pub use crib::Crib;
pub(crate) use slab::{Face, Rise};
pub use slab::{Side, Slab};
pub(crate) use solid::signed_distance;
pub use solid::{ENDLESS, Solid};

use ncproof_model::path::ToolId;
use rustc_hash::FxHashSet;

use crate::setup::{SetupError, Shape, ToolSpec};

/// A tool whose shape is known. Heights are above its tip, in mm.
#[derive(Clone, Debug)]
pub struct Tool {
    pub id: Option<ToolId>,
    pub shape: Shape,
    pub diameter: f64,
    /// All that is known of it: flutes, helix, pitch, tolerance, limits.
    pub spec: ToolSpec,
    /// The flutes: up to their length, or else to the holder, or else [`ENDLESS`]. A tap has its
    /// minor diameter here, as that is the hole that a part's model shows.
    pub cutter: Solid,
    /// From the flutes to the holder; empty if the flutes' length is not known.
    pub shank: Solid,
    /// Empty unless both the holder and the stickout are known.
    pub holder: Solid,
    /// What takes material away: the cutter, and above it an endless cylinder as thick as the
    /// flutes' upper end or the neck. So a buried shank is reported once and leaves no roof.
    pub envelope: Solid,
}

impl Tool {
    /// `None` if the shape or the diameter is not given.
    pub fn new(spec: ToolSpec) -> Result<Option<Self>, SetupError> {
        spec.validate()?;
        let Some((shape, diameter)) = spec.shape.zip(spec.diameter) else { return Ok(None) };
        let end = profile::end(shape, diameter, &spec)?;
        let undercutting = matches!(shape, Shape::TSlot | Shape::Dovetail | Shape::Lollipop);
        let flutes_end = if undercutting { Some(end.height()) } else { spec.flute_length };
        let holder_start = spec.stickout.unwrap_or(ENDLESS).max(end.height());
        let length = flutes_end.unwrap_or(ENDLESS).clamp(end.height(), holder_start);

        let shank_radius = spec.shank_diameter.or(spec.neck_diameter).map(|shank| shank / 2.0);
        let shank_radius = shank_radius.unwrap_or(end.radius);
        let neck_radius = match (spec.neck_diameter, spec.neck_length) {
            (Some(neck), _) => neck / 2.0,
            (None, Some(_)) => shank_radius.min(end.radius),
            (None, None) => shank_radius,
        };
        let neck_end = spec.neck_length.unwrap_or(ENDLESS).clamp(length, holder_start);
        let shank = Solid::new([
            Slab::cylinder(neck_radius, length, neck_end),
            Slab::cylinder(shank_radius, neck_end, holder_start),
        ]);

        let radius = match shape {
            Shape::Tap => profile::minor_diameter(diameter, spec.pitch) / 2.0,
            _ => end.radius,
        };
        let fluted =
            |top: f64| end.slabs.iter().copied().chain([Slab::cylinder(radius, end.height(), top)]);
        let envelope = if neck_radius < radius && !shank.is_empty() {
            Solid::new(fluted(length).chain([Slab::cylinder(neck_radius, length, ENDLESS)]))
        } else {
            Solid::new(fluted(ENDLESS))
        };
        let cutter = Solid::new(fluted(length));
        let holder = spec.stickout.map(|_| holder(&spec).raised(holder_start)).unwrap_or_default();
        Ok(Some(Self { id: spec.id(), shape, diameter, spec, cutter, shank, holder, envelope }))
    }

    /// The holder by itself, with its nose at height 0.
    pub(crate) fn bare_holder(&self) -> Solid {
        holder(&self.spec)
    }

    /// The diameter of the hole that a tap leaves between its threads.
    pub(crate) fn minor_diameter(&self) -> f64 {
        profile::minor_diameter(self.diameter, self.spec.pitch)
    }

    pub(crate) fn is_center_cutting(&self) -> bool {
        let hollow = matches!(self.shape, Shape::Face | Shape::TSlot | Shape::Dovetail);
        self.spec.center_cutting.unwrap_or(!hollow)
    }

    /// It cuts only along its axis.
    pub(crate) fn is_axial(&self) -> bool {
        matches!(self.shape, Shape::Drill | Shape::Reamer | Shape::Tap)
    }

    /// `T3`, or "the tool" if it has no number or name.
    pub fn label(&self) -> String {
        label(self.id.as_ref())
    }
}

pub(crate) fn label(id: Option<&ToolId>) -> String {
    id.map_or_else(|| "the tool".into(), ToolId::to_string)
}

/// `T1, T3`, with each tool once; `None` if there is none.
pub(crate) fn labels<'a>(tools: impl Iterator<Item = &'a Tool>) -> Option<String> {
    let mut seen = FxHashSet::default();
    let labels: Vec<_> = tools.filter(|tool| seen.insert(&tool.id)).map(Tool::label).collect();
    (!labels.is_empty()).then(|| labels.join(", "))
}

fn holder(spec: &ToolSpec) -> Solid {
    let mut top = 0.0;
    Solid::new(spec.holder.iter().flatten().map(|step| {
        let bottom = top;
        top += step.length;
        let upper = step.top_diameter.unwrap_or(step.diameter);
        Slab::cone(step.diameter / 2.0, upper / 2.0, bottom, top)
    }))
}
