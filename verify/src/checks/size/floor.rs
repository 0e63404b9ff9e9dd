//! Cuts below the floor of a slot or a bore.

use ncproof_geometry::feature::{self, Undershoot};
use ncproof_geometry::stock::Stock;
use ncproof_model::finding::Finding;
use ncproof_model::text::mm;

use super::SLACK;
use crate::record::Record;
use crate::scene::NamedFeature;
use crate::{blame, codes};

/// One finding for all such cuts, at the deepest.
pub(super) fn gouge(record: &Record, stock: &Stock, feature: &NamedFeature) -> Option<Finding> {
    let floor = feature.floor?;
    let cuts = feature::below_floor(stock, &feature.shape, floor, SLACK);
    let deeper = |best: Undershoot, next: Undershoot| {
        if next.depth > best.depth + 1e-6 { next } else { best }
    };
    let Undershoot { sweep, at, depth } = cuts.iter().copied().reduce(deeper)?;

    let sweeps = record.sweeps();
    let (sweep, tool) = (&sweeps[sweep], record.tool(&sweeps[sweep]));
    let message =
        format!("{} cuts {} below the floor of {}", tool.label(), mm(depth), feature.name);
    let mut finding = Finding::new(&codes::GOUGE, record.source(sweep).clone(), message)
        .help(format!("the floor is at Z{}: check the depth of this pass", mm(floor)))
        .value(depth)
        .at(at)
        .tool(tool.id.clone());
    let moves =
        cuts.chunk_by(|one, next| sweeps[one.sweep].move_index == sweeps[next.sweep].move_index);
    let others = moves
        .map(|cuts| &sweeps[cuts[0].sweep])
        .filter(|other| other.move_index != sweep.move_index);
    others.for_each(|other| blame::repeat(&mut finding, record.source(other)));
    Some(finding)
}
