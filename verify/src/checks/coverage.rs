//! Says what the setup left unchecked.

use std::collections::BTreeSet;

use ncproof_model::finding::Log;

use super::Scene;
use crate::setup::Setup;
use crate::tool::{self, Tool};
use crate::{blame, codes};

pub(crate) fn without_stock(setup: &Setup, log: &mut Log) {
    log.skip("material removal and collisions with the stock (add [stock] to the setup)");
    if !setup.slots.is_empty() || !setup.bores.is_empty() {
        let message = "the setup's slots and bores can't be measured without stock";
        let finding = blame::on_setup(&codes::NOT_MEASURED, message);
        log.report(finding.help("add [stock] to the setup"));
    }
}

pub(crate) fn coverage(scene: &Scene<'_>, log: &mut Log) {
    let (toolpath, bounds) = (scene.stock.toolpath(), scene.stock.blank().bounds());
    let passes = toolpath.sweeps().chunk_by(|one, next| one.tool == next.tool);
    let low = passes.filter(|pass| pass.iter().any(|sweep| sweep.to.z < bounds.max.z));
    let used: BTreeSet<_> = low.map(|pass| pass[0].tool as usize).collect();
    let mut skip = |what: &str, keys: &str, lacks: fn(&Tool) -> bool| {
        let tools = used.iter().map(|&index| &toolpath.tools()[index]).filter(|tool| lacks(tool));
        if let Some(tools) = tool::labels(tools) {
            log.skip(format!("{what} of {tools} (set {keys})"));
        }
    };
    skip("the shank", "`flute_length`", |tool| {
        tool.spec.flute_length.is_none() && tool.shank.is_empty()
    });
    skip("the holder", "`stickout` and `holder`", |tool| tool.holder.is_empty());
}
