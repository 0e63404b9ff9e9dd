//! Clamps, jaws and whatever else stands on the table: no part of a tool may touch them.

use ncproof_model::finding::Log;

use crate::budget::Budget;
use crate::mesh::{Mesh, shapes};
use crate::part::batches::Batches;
use crate::part::codes::CLAMP_COLLISION;
use crate::part::intrusion::Scan;
use crate::part::model;
use crate::part::probe::Section;
use crate::setup::{ClampForm, ClampSpec, SetupError, require};
use crate::{Error, tool};

pub(crate) const MAX_CLAMPS: usize = 200;
/// In mm: a tool that goes no deeper only grazes.
const GRAZE: f64 = 0.01;

#[derive(Debug)]
pub struct Clamp {
    name: String,
    mesh: Mesh,
}

impl Clamp {
    pub(crate) fn load_all(specs: &[ClampSpec], max_triangles: usize) -> Result<Vec<Self>, Error> {
        require(
            specs.len() <= MAX_CLAMPS,
            "clamp",
            &format!("may be given {MAX_CLAMPS} times at most"),
        )?;
        let mut triangles = 0;
        let mut load = |index: usize, spec: &ClampSpec| {
            let numbered = format!("clamp {}", index + 1);
            let place = |error: SetupError| error.within(&format!("clamp.{index}"), &numbered);
            let own = match spec.form().map_err(place)? {
                ClampForm::Block(bounds) => shapes::block(bounds),
                ClampForm::Model(file) => file.read()?,
            };
            triangles += own.len();
            let rule =
                format!("brings the clamps past the {max_triangles} triangles that they share");
            require(triangles <= max_triangles, "model", &rule).map_err(place)?;
            let mesh = Mesh::new(own);
            let name =
                spec.name.as_ref().map_or(numbered.clone(), |name| format!("clamp `{name}`"));
            Ok(Self { name, mesh })
        };
        specs.iter().enumerate().map(|(index, spec)| load(index, spec)).collect()
    }

    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    fn check(&self, batches: &Batches<'_>, budget: &mut Budget, log: &mut Log) {
        if !model::is_usable(&self.mesh, &self.name, log) {
            return log.skip(format!("collisions with {}, as its mesh is open", self.name));
        }
        for section in [Section::Cutter, Section::Shank, Section::Holder] {
            let scan = Scan::new(&self.mesh, batches, section, |_| GRAZE);
            scan.report(&self.name, budget, log, |place| {
                let (tool, depth) = (scan.tool(place).label(), place.depth_text());
                let message =
                    format!("the {} of {tool} goes {depth} into {}", section.name(), self.name);
                let help = match section {
                    _ if batches.sweeps[place.sweep].rapid => {
                        "retract above the clamp before this rapid move"
                    }
                    Section::Cutter => "move the clamp, or keep the path away from it",
                    _ => "move the clamp, or let the tool stick out further",
                };
                scan.finding(&CLAMP_COLLISION, place, message).help(help)
            });
        }
    }
}

pub(crate) fn check(clamps: &[Clamp], batches: &Batches<'_>, budget: &mut Budget, log: &mut Log) {
    if clamps.is_empty() {
        return;
    }
    clamps.iter().for_each(|clamp| clamp.check(batches, budget, log));
    let bare = batches.used_tools().filter(|tool| tool.holder.is_empty());
    if let Some(tools) = tool::labels(bare) {
        log.skip(format!("the holder of {tools} against the clamps (set `stickout` and `holder`)"));
    }
}
