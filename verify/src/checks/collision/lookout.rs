//! Which parts of the tool must stay out of the material along each sweep, and why.

use ncproof_model::path::{Move, Role, Rotation};

use crate::checks::spindle;
use crate::setup::Shape;
use crate::stock::{Blank, Part, Watch, Watched};
use crate::sweep::{Course, Sweep};
use crate::tool::{ENDLESS, Slab, Solid, Tool};

/// In mm: how far a tool may overlap material without touching it. Two positions that a post
/// rounded to 0.0001 inch can be 0.0036 mm apart, and an arc's middle a little more.
const SKIN: f64 = 0.006;
/// The same where the blank is a mesh, whose facets cut across its holes and fillets.
const SKIN_ON_A_MESH: f64 = 0.025;
/// The share of its diameter that a tool which is not centre-cutting surely can't cut.
const DEAD_CENTER: f64 = 0.2;
/// The least hole for a tap, over its minor diameter, and for a reamer, over its diameter.
const TAP_PILOT: f64 = 0.9;
const REAMER_PILOT: f64 = 0.85;
/// In mm. Of a holder that is not described, we know only that it has a wall round the shank; and
/// a cutter of a larger radius than this may sit on a thinner arbor.
const THINNEST_HOLDER: f64 = 1.0;
const LARGEST_SHANK: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    Rapid,
    Stopped,
    /// M3 or M4 without a speed. `sure`: an earlier S word shows that S0 was programmed.
    NoSpeed {
        sure: bool,
    },
    Backwards,
    Sideways,
    Plunge,
    NoPilot,
    Shank,
    Holder,
}

#[derive(Debug, Default)]
pub(crate) struct Lookout {
    watched: Vec<Watched>,
    /// For each sweep: what it would mean if the cutter touched material.
    faults: Vec<Option<Fault>>,
    has_had_speed: bool,
}

impl Lookout {
    /// Takes up the sweeps that a move has just added.
    #[inline]
    pub(crate) fn follow(&mut self, path: &Move, sweeps: &[Sweep], tools: &[Tool]) {
        self.has_had_speed |= path.state.spindle.rpm > 0.0;
        for index in self.watched.len()..sweeps.len() {
            let (sweep, tool) = (&sweeps[index], &tools[sweeps[index].tool as usize]);
            let across = match sweep.course {
                Course::Line => (sweep.to - sweep.from).xy().norm(),
                Course::Arc { .. } => f64::INFINITY,
            };
            let drop = sweep.from.z - sweep.to.z;
            let follows_on = index.checked_sub(1).is_some_and(|last| {
                sweeps[last].tool == sweep.tool && (sweeps[last].to - sweep.from).norm() < 1e-6
            });
            // Straight up, a tool that leaves no roof can meet nothing new.
            let may_meet =
                !(across == 0.0 && drop <= 0.0 && follows_on) || tool.envelope.undercuts();
            let fault = self.cutter_fault(path, tool, across).filter(|_| may_meet);
            let is_hollow =
                matches!(tool.shape, Shape::Tap | Shape::Reamer) || !tool.is_center_cutting();
            let watched = Watched::default()
                .with(Part::Cutter, fault.is_some())
                .with(Part::Core, fault.is_none() && is_hollow && drop > across)
                .with(Part::Shank, may_meet && !tool.shank.is_empty())
                .with(Part::Holder, may_meet && tool.spec.stickout.is_some());
            self.watched.push(watched);
            self.faults.push(fault);
        }
    }

    fn cutter_fault(&self, path: &Move, tool: &Tool, across: f64) -> Option<Fault> {
        let spindle = path.state.spindle;
        if path.is_rapid() {
            Some(Fault::Rapid)
        } else if matches!(path.role, Role::Tapping { .. }) {
            None
        } else if spindle.rotation == Rotation::Stopped {
            Some(Fault::Stopped)
        } else if tool.is_axial() && across > SKIN {
            Some(Fault::Sideways)
        } else if tool.shape != Shape::Tap
            && spindle::is_backwards(spindle.rotation, Some(&tool.spec))
        {
            Some(Fault::Backwards)
        } else {
            (spindle.rpm <= 0.0).then_some(Fault::NoSpeed { sure: self.has_had_speed })
        }
    }

    pub(crate) fn finish(self, tools: &[Tool], blank: &Blank) -> (Watch, Vec<Option<Fault>>) {
        let skin = skin(blank);
        let gauges = |tool: &Tool| Part::ALL.map(|part| body(tool, part).shrunk(skin));
        let watch = Watch {
            gauges: tools.iter().map(gauges).collect(),
            holders: tools
                .iter()
                .map(|tool| tool.bare_holder().shrunk(skin).raised(-skin))
                .collect(),
            sweeps: self.watched,
        };
        (watch, self.faults)
    }
}

pub(super) fn skin(blank: &Blank) -> f64 {
    if blank.mesh().is_some() { SKIN_ON_A_MESH } else { SKIN }
}

/// A part of a tool at its full size.
pub(super) fn body(tool: &Tool, part: Part) -> Solid {
    let rod = |radius: f64, bottom: f64| Slab::cylinder(radius, bottom, ENDLESS);
    // Its lead may go into the cone under a drilled hole, but not into a flat bottom.
    let pilot = |diameter: f64| {
        let (radius, lead) = (diameter / 2.0, diameter / 2.0);
        Solid::new([Slab::cone(0.3 * radius, radius, 0.0, lead), rod(radius, lead)])
    };
    match (part, tool.shape) {
        (Part::Cutter, Shape::Tap) => Solid::new([rod(tool.diameter / 2.0, 0.0)]),
        (Part::Cutter, _) => tool.envelope.clone(),
        (Part::Core, Shape::Tap) => pilot(TAP_PILOT * tool.minor_diameter()),
        (Part::Core, Shape::Reamer) => pilot(REAMER_PILOT * tool.diameter),
        (Part::Core, _) => Solid::new([rod(DEAD_CENTER * tool.diameter / 2.0, 0.0)]),
        // A tap's shank passes through its thread, which the stock doesn't show.
        (Part::Shank, Shape::Tap) => {
            let wider =
                tool.shank.slabs().iter().filter(|slab| slab.radius() > tool.diameter / 2.0);
            Solid::new(wider.copied())
        }
        (Part::Shank, _) => tool.shank.clone(),
        (Part::Holder, _) if tool.holder.is_empty() => {
            let shank = tool.shank.slabs().last().map_or(tool.cutter.radius(), Slab::radius);
            let nose = |stickout: f64| rod(shank.min(LARGEST_SHANK) + THINNEST_HOLDER, stickout);
            Solid::new(tool.spec.stickout.map(nose))
        }
        (Part::Holder, _) => tool.holder.clone(),
    }
}
