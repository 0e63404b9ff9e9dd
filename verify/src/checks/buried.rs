//! Holes that are deeper than the flutes of the tool that plunges them.

use ncproof_model::finding::{Finding, Log, Severity};

use super::Scene;
use crate::codes;
use crate::setup::Shape;
use crate::text::mm;
use crate::tool::Tool;

/// In mm: how far outside the hole its rim is sounded.
const RIM: f64 = 0.05;
/// In mm.
const TOLERANCE: f64 = 0.01;

/// Gives one warning for each tool whose shank has not collided, at its first such hole.
pub(crate) fn buried_flutes(scene: &Scene<'_>, log: &mut Log) {
    let (stock, toolpath) = (scene.stock, scene.stock.toolpath());
    let top = stock.blank().bounds().max.z;
    let has_contact = |tool: &Tool| {
        log.findings()
            .iter()
            .any(|found| *found.code == codes::SHANK_CONTACT && found.tool == tool.id)
    };
    let mut warned: Vec<_> = toolpath.tools().iter().map(has_contact).collect();
    for (index, sweep) in toolpath.sweeps().iter().enumerate() {
        let tool = toolpath.tool_of(sweep);
        let flutes_end = sweep.to.z + tool.cutter.top();
        let plunges = !sweep.rapid && sweep.descends() && sweep.is_upright();
        let may_bury =
            plunges && flutes_end < top && !tool.shank.is_empty() && tool.shape != Shape::Tap;
        if !may_bury
            || tool.envelope.undercuts()
            || warned[sweep.tool as usize]
            || stock.removed_by(index) == 0.0
        {
            continue;
        }
        let radius = tool.cutter.radius() + RIM;
        let rim = [[radius, 0.0], [0.0, radius], [-radius, 0.0], [0.0, -radius]].map(|[x, y]| {
            let column = stock.column(sweep.to.x + x, sweep.to.y + y, index);
            column.last().map_or(f64::MIN, |span| span.top)
        });
        let excess = rim.into_iter().fold(top, f64::min) - flutes_end;
        if excess > TOLERANCE {
            warned[sweep.tool as usize] = true;
            let (label, length) = (tool.label(), mm(tool.cutter.top()));
            let message =
                format!("the hole is {} deeper than the {length} flutes of {label}", mm(excess));
            let finding = Finding::new(&codes::SHANK_CONTACT, sweep.source.clone(), message)
                .severity(Severity::Warning)
                .help("the shank rubs and the chips can't get out: use a tool with longer flutes");
            log.report(finding.value(excess).at(sweep.to).tool(tool.id.clone()));
        }
    }
}
