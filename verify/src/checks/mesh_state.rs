//! What is said about the state of a part's or a clamp's mesh.

use ncproof_geometry::mesh::Mesh;
use ncproof_model::finding::Log;

use crate::blame;
use crate::codes::{MODEL_DOUBTFUL, MODEL_UNUSABLE};

/// Reports a mesh that is open or was inside out. False if nothing can be checked against it.
pub(crate) fn is_usable(mesh: &Mesh, name: &str, log: &mut Log) -> bool {
    if let Some(opening) = mesh.opening() {
        let finding = blame::on_setup(&MODEL_UNUSABLE, format!("{name}: {opening}"));
        log.report_distinct(finding.at(opening.at).help("export it again as a closed solid"));
        return false;
    }
    let (turned, all) = (mesh.turned(), mesh.faces().len());
    if turned > 0 {
        let how = if turned == all { "inside out" } else { "partly inside out" };
        let message = format!("{name} is {how}: {turned} of {all} triangles face inward");
        let help = "they were turned outward; if the model was mirrored, make sure that it is the right hand";
        log.report_distinct(blame::on_setup(&MODEL_DOUBTFUL, message).help(help));
    }
    true
}
