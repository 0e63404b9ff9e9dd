//! Where two programs cut differently.
//!
//! A move whose path the other program follows too, with the same tool, needs no more thought: that
//! settles a renumbered, reordered, reversed or split program exactly. Each other move is searched
//! for its deepest point in what the other program leaves standing. With no tool shape, the
//! distance between the paths is the answer.

mod outline;
mod path;
mod recording;
mod side;
mod volume;

use ncproof_model::Point;
use ncproof_model::path::{Source, ToolId};
use rustc_hash::FxHashMap;

pub use recording::Recording;
use side::Side;
use volume::Material;

use crate::stock::Blank;

#[derive(Debug, Default)]
pub struct Comparison {
    /// What only the old program cuts, and what only the new one does.
    pub removed: Changes,
    pub added: Changes,
    /// The tools that were compared by their path, for want of a shape or a placement.
    pub by_path: Vec<Option<ToolId>>,
    /// Some tool was compared by what it cuts.
    pub by_shape: bool,
    /// A program has more than [`crate::MAX_SWEEPS`], so nothing was compared.
    pub too_long: bool,
}

#[derive(Debug, Default)]
pub struct Changes {
    /// Largest first.
    pub places: Vec<Change>,
    pub unlisted: usize,
    /// In mm: how far apart the points were at which changed moves were tried, if any were.
    pub spacing: Option<f64>,
}

/// One place where a program cuts and the other doesn't.
#[derive(Debug)]
pub struct Change {
    /// How thick the material is that only this program takes, or how far its path strays. `None`
    /// if the other has no path of that tool.
    pub size: Option<f64>,
    pub by_path: bool,
    pub at: Point,
    pub tool: Option<ToolId>,
    /// The move that differs most, and the first and last line of those around it if they differ.
    pub source: Source,
    pub lines: Option<(u32, u32)>,
    /// The other program's move that comes nearest.
    pub other: Option<Source>,
}

pub fn compare(
    mut old: Recording,
    mut new: Recording,
    stock: Option<&Blank>,
    tolerance: f64,
) -> Comparison {
    if old.is_too_long() || new.is_too_long() {
        return Comparison { too_long: true, ..Comparison::default() };
    }
    let (to_new, to_old) = (counterparts(&old, &new), counterparts(&new, &old));
    drop_lone_shapes(&mut old, &new, &to_new);
    drop_lone_shapes(&mut new, &old, &to_old);
    let mut comparison = Comparison::default();
    let mut top = f64::MIN;
    for Recording { sweeps, lanes, .. } in [&mut old, &mut new] {
        sweeps.retain(|sweep| {
            !sweep.rapid || (stock.is_some() && lanes[sweep.tool as usize].shape.is_some())
        });
        for sweep in sweeps {
            let lane = &lanes[sweep.tool as usize];
            match &lane.shape {
                Some(solid) => top = top.max(sweep.from.z.max(sweep.to.z) + solid.radius()),
                None if comparison.by_path.last() == Some(&lane.key.tool) => {}
                None => comparison.by_path.push(lane.key.tool.clone()),
            }
        }
    }
    comparison.by_path.sort();
    comparison.by_path.dedup();
    comparison.by_shape = top > f64::MIN;
    let material = stock.map_or(Material::Below(top), Material::Stock);
    comparison.removed = Side::new(&old, &new, material, tolerance).changes(&to_new);
    comparison.added = Side::new(&new, &old, material, tolerance).changes(&to_old);
    comparison
}

/// For each lane, the other program's lane of the same tool. A tool that one program calls by
/// number and the other by name, or not at all, is paired by the order of use.
fn counterparts(own: &Recording, other: &Recording) -> Vec<Option<u32>> {
    let kind = |tool: &Option<ToolId>| tool.as_ref().map(std::mem::discriminant);
    let pairs = own.tools().into_iter().zip(other.tools());
    let renamed: FxHashMap<_, _> = pairs.filter(|(own, other)| kind(own) != kind(other)).collect();
    let counterpart = |lane: &recording::Lane| {
        let mut key = lane.key.clone();
        key.tool = renamed.get(&key.tool).cloned().unwrap_or(key.tool);
        other.by_key.get(&key).copied()
    };
    own.lanes.iter().map(counterpart).collect()
}

/// A tool whose shape only one program knows is compared by its path in both.
fn drop_lone_shapes(own: &mut Recording, other: &Recording, counterparts: &[Option<u32>]) {
    for (lane, counterpart) in own.lanes.iter_mut().zip(counterparts) {
        if counterpart.is_some_and(|index| other.lanes[index as usize].shape.is_none()) {
            lane.shape = None;
        }
    }
}
