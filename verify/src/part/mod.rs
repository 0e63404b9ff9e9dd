//! Compares the cut with the design: gouges into the part, and material left on it.

pub(crate) mod batches;
pub(crate) mod codes;
pub(crate) mod depth;
pub(crate) mod intrusion;
mod leftover;
pub(crate) mod model;
mod placement;
pub(crate) mod probe;
#[cfg(test)]
pub(crate) mod solids;

use batches::Batches;
use codes::{MODEL_DOUBTFUL, MODEL_UNUSABLE};
use intrusion::{Intrusion, Scan};
use leftover::Leftover;
use ncproof_model::finding::Log;
use placement::{Doubt, Placed};
use probe::Section;

use crate::budget::Budget;
use crate::codes::{GOUGE, HOLDER_COLLISION, SHANK_CONTACT};
use crate::mesh::{Bounds, Mesh, ModelFile, Units};
use crate::setup::{PartSpec, SetupError, model_file, not_negative};
use crate::stock::Blank;
use crate::sweep::Sweep;
use crate::text::mm;
use crate::tool::Tool;
use crate::{Error, blame};

/// In mm, if the setup gives none.
pub(crate) const DEFAULT_TOLERANCE: f64 = 0.01;

/// The design, placed in the work coordinates.
#[derive(Debug)]
pub struct Part {
    mesh: Mesh,
    file: ModelFile,
    tolerance: f64,
    allowance: Option<f64>,
}

impl Part {
    /// `None` if the table names no model, as when a shared setup gives only the tolerance.
    pub(crate) fn load(spec: &PartSpec) -> Result<Option<Self>, Error> {
        let place = |error: SetupError| error.within("part", "[part]");
        not_negative("tolerance", spec.tolerance).map_err(place)?;
        not_negative("allowance", spec.allowance).map_err(place)?;
        let Some(path) = &spec.model else { return Ok(None) };
        let file = model_file(path, spec.units, spec.rotate, spec.translate).map_err(place)?;
        let tolerance = spec.tolerance.unwrap_or(DEFAULT_TOLERANCE);
        Ok(Some(Self { mesh: file.load()?, file, tolerance, allowance: spec.allowance }))
    }

    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// `whole`: every cut of the program is among the sweeps.
    pub(crate) fn check(
        &self,
        batches: &Batches<'_>,
        blank: Option<&Blank>,
        whole: bool,
        budget: &mut Budget,
        log: &mut Log,
    ) {
        let (sweeps, tools) = (batches.sweeps, batches.tools);
        let name = format!("the part {}", model::name(&self.file));
        let placed =
            Placed { bounds: self.mesh.bounds(), units: self.file.units.unwrap_or(Units::Mm) };
        let cuts = extent(sweeps, tools);
        let doubt = match blank {
            Some(blank) => placed.against_stock(blank.bounds(), cuts),
            None if cuts.is_empty() => None,
            None => placed.against_cuts(cuts, self.buries(sweeps)),
        };
        let fatal = doubt.as_ref().is_some_and(|doubt| doubt.fatal);
        if let Some(Doubt { message, help, .. }) = doubt {
            let code = if fatal { &MODEL_UNUSABLE } else { &MODEL_DOUBTFUL };
            log.report_distinct(blame::on_setup(code, format!("{name} {message}")).help(help));
        }
        if !model::is_usable(&self.mesh, &name, log) || fatal {
            return log.skip(format!("gouges and leftover, as {name} can't be used"));
        }
        self.check_gouges(batches, budget, log);
        match (blank, self.allowance) {
            (None, _) => self.check_above_flutes(batches, budget, log),
            (Some(blank), Some(allowance)) if whole => {
                let in_stock = |point| blank.contains(point);
                return Leftover::new(&self.mesh, sweeps, tools, in_stock, allowance).check(log);
            }
            _ => {}
        }
        log.skip(match (blank, self.allowance) {
            (_, None) => "leftover material (set `allowance` under [part])",
            (None, _) => "leftover material (give [stock])",
            _ => "leftover material, as not every cut could be simulated",
        });
    }

    fn tolerance_of(&self, tool: &Tool) -> f64 {
        tool.spec.tolerance.unwrap_or(self.tolerance)
    }

    fn check_gouges(&self, batches: &Batches<'_>, budget: &mut Budget, log: &mut Log) {
        let scan = Scan::new(&self.mesh, batches, Section::Cutter, |tool| self.tolerance_of(tool));
        scan.report("the part", budget, log, |place| {
            let tool = scan.tool(place);
            let (label, tolerance) = (tool.label(), mm(self.tolerance_of(tool)));
            let message = format!(
                "{label} cuts {} into the part; the tolerance is {tolerance}",
                place.depth_text()
            );
            scan.finding(&GOUGE, place, message).help(advice(
                place,
                tool,
                &batches.sweeps[place.sweep],
            ))
        });
    }

    /// With stock, these are checked against that, which holds the part.
    fn check_above_flutes(&self, batches: &Batches<'_>, budget: &mut Budget, log: &mut Log) {
        let tolerance = self.tolerance.max(DEFAULT_TOLERANCE);
        for (code, section) in
            [(&SHANK_CONTACT, Section::Shank), (&HOLDER_COLLISION, Section::Holder)]
        {
            let scan = Scan::new(&self.mesh, batches, section, |_| tolerance);
            let section = section.name();
            scan.report("the part", budget, log, |place| {
                let message = format!(
                    "the {section} of {} goes {} into the part",
                    scan.tool(place).label(),
                    place.depth_text()
                );
                scan.finding(code, place, message)
                    .help("use a longer tool, or keep it further from the wall")
            });
        }
    }

    /// Whether the tip is inside the model at most of its feed moves.
    fn buries(&self, sweeps: &[Sweep]) -> bool {
        let feeds = sweeps.iter().filter(|sweep| !sweep.rapid);
        let tips: Vec<_> = feeds.step_by(1 + sweeps.len() / 100).map(|sweep| sweep.to).collect();
        2 * tips.iter().filter(|&&tip| self.mesh.signed_distance(tip) < -0.1).count() > tips.len()
    }
}

/// The box round the feed moves, with the tools' radii.
fn extent(sweeps: &[Sweep], tools: &[Tool]) -> Bounds {
    let reach =
        |sweep: &Sweep| sweep.path_bounds().grown(0.5 * tools[sweep.tool as usize].diameter);
    sweeps.iter().filter(|sweep| !sweep.rapid).map(reach).fold(Bounds::EMPTY, Bounds::union)
}

fn advice(place: &Intrusion, tool: &Tool, sweep: &Sweep) -> &'static str {
    use crate::setup::Shape::{Chamfer, CornerRounding, Spot};
    if sweep.rapid {
        "this is a rapid move: retract before it"
    } else if matches!(tool.shape, Chamfer | CornerRounding | Spot) {
        "if the model leaves out this chamfer or engraving, give the tool its own `tolerance`"
    } else if place.deepest.outward.z > 0.9 {
        "check this cut's Z, and the tool's length and shape"
    } else {
        "check this cut's X and Y, the side of the cutter compensation, and the tool's diameter"
    }
}
