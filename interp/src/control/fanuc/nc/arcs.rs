//! G2 and G3: arcs by radius or centre, Fanuc's spirals, and Haas's repeated helix.

use ncproof_model::Vector;
use ncproof_model::finding::Severity;

use super::cycles::repeats;
use crate::control::codes::ARC_RADIUS;
use crate::control::core::{AxisTarget, Core, Turns, spiral};
use crate::control::fanuc::alarm::{OrAlarm, alarm};
use crate::control::fanuc::words::Words;

/// In tenths: the path modes and work offsets that may share an arc's block, and its P.
const CODES_WITH_P: [u32; 8] = [50, 80, 540, 541, 542, 1030, 1540, 1870];

pub(super) fn arc(
    words: &Words,
    target: &AxisTarget,
    axis: Vector,
    is_haas: bool,
    core: &mut Core,
) -> OrAlarm {
    let is_p_taken =
        !words.m_codes.is_empty() || words.g_codes.iter().any(|code| CODES_WITH_P.contains(code));
    if words.whole(b'P') > Some(1) && !is_p_taken {
        core.monitor.unsupported(
            "P in an arc is not modelled: other controls count turns with it",
            "it is run as one turn at most; write a block for each turn",
        );
    }
    let count = words.whole(b'L').filter(|&count| count > 0);
    if is_haas {
        for _ in 0..repeats(count.unwrap_or(1))? {
            one_arc(words, target, axis, None, core)?;
        }
        return Ok(());
    }
    let growth = words.length(b'Q', &core.modes).filter(|&growth| growth != 0.0);
    if count > Some(1) && !core.modes.absolute && core.options.flavor.is_none() {
        core.monitor.assume("L in an arc counts its turns, as on a Fanuc; with `flavor = \"haas\"` in the machine file's [options] it repeats the block");
    }
    one_arc(words, target, axis, growth.map(Turns::ByGrowth).or(count.map(Turns::Count)), core)
}

fn one_arc(
    words: &Words,
    target: &AxisTarget,
    axis: Vector,
    turns: Option<Turns>,
    core: &mut Core,
) -> OrAlarm {
    let [first, second, _] = core.modes.plane.axes();
    let offsets = [first, second].map(|axis| words.length(b"IJK"[axis], &core.modes));
    if let Some(radius) = words.length(b'R', &core.modes) {
        core.arc_by_radius(target, radius, axis, 0);
        return Ok(());
    }
    if offsets == [None; 2] {
        return arc_without_center(target, core);
    }
    let [along_first, along_second] = offsets.map(Option::unwrap_or_default);
    let center =
        core.position.here() + Vector::ith(first, along_first) + Vector::ith(second, along_second);
    match turns {
        Some(turns) => spiral(core, target, center, axis, turns),
        None => core.arc_by_center(target, center, axis, 0),
    }
    Ok(())
}

fn arc_without_center(target: &AxisTarget, core: &mut Core) -> OrAlarm {
    const PROBLEM: &str = "this arc has neither R nor a centre in its plane";
    core.line(target);
    if core.options.arc_needs_center {
        return alarm(format!("{PROBLEM} (alarm 022)"));
    }
    let finding = core.monitor.finding(&ARC_RADIUS, format!("{PROBLEM}, so it runs as a line"));
    let help = "write G1, or select the arc's plane; some controls raise alarm 022";
    core.monitor.report(finding.severity(Severity::Warning).help(help));
    Ok(())
}
