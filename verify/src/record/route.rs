//! How much of a move can be placed on the work.
//!
//! An unknown position is taken as clear above the work. So a move from there cuts nothing on its
//! way, but its end is tested, and it comes down to that from above.

use std::sync::Arc;

use ncproof_model::path::{Action, EXTRA_AXIS_NAMES, Event, Known, Move, Role, Rotation};
use ncproof_model::{Point, Vector};

/// In mm: how far above a known point "clear above the work" is taken to be, at least.
const HEADROOM: f64 = 300.0;
/// In degrees or mm: an extra axis that is nearer to zero stands at zero.
const AT_ZERO: f64 = 1e-4;

#[derive(Debug, PartialEq)]
pub(super) enum Route {
    /// There is no motion, or it is clear of the work.
    Clear,
    Whole,
    /// Only this upright line, or this point, is certain.
    Part(Point, Point),
    /// It may touch the work, but where is not known.
    Lost(Reason),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Reason {
    UnknownTool,
    Offset(Arc<str>),
    Axis(char),
    Position,
    /// The control has said why.
    OffModel,
    /// A boring bar is shifted off its wall, which a solid of revolution can't show.
    Shifted,
}

#[derive(Debug)]
pub(super) struct Router {
    /// The top of the work; infinite if that is not known.
    top: f64,
    /// The last move ended in coordinates that are not the work's.
    adrift: bool,
    /// How far Z has gone down since it became unknown.
    sunk: f64,
    oriented: bool,
}

impl Router {
    pub(super) fn new(top: f64) -> Self {
        Self { top, adrift: false, sunk: 0.0, oriented: false }
    }

    pub(super) fn route(&mut self, path: &Move) -> Route {
        if let Action::Event(event) = &path.action {
            self.oriented |= *event == Event::Orient;
            self.oriented &= path.state.spindle.rotation == Rotation::Stopped;
            self.oriented &= *event != Event::ToolChange;
        }
        if !path.is_feed() && !path.is_rapid() {
            return Route::Clear;
        }
        if let Some(reason) = elsewhere(path) {
            self.adrift = true;
            let low = path.from.z.min(path.to.z) < self.top;
            let turning = path.state.spindle.rotation != Rotation::Stopped;
            let may_cut = path.is_rapid() || turning || low;
            return if may_cut { Route::Lost(reason) } else { Route::Clear };
        }
        if self.oriented && path.role == Role::Drilling {
            return Route::Lost(Reason::Shifted);
        }
        let from_known =
            if std::mem::take(&mut self.adrift) { Known::NONE } else { path.from_known };
        if from_known.all() && path.to_known.all() {
            return Route::Whole;
        }
        self.with_unknowns(path, from_known)
    }

    fn with_unknowns(&mut self, path: &Move, from_known: Known) -> Route {
        let ([.., from_z], [.., to_z]) = (from_known.of(&path.from), path.to_known.of(&path.to));
        let goes_home = matches!(path.role, Role::Home | Role::ToolChange);
        let stays_unknown = from_z.is_none() && to_z.is_none() && !goes_home;
        self.sunk = if stays_unknown { self.sunk + path.from.z - path.to.z } else { 0.0 };
        let is_low = |z: Option<f64>| z.is_some_and(|z| z < self.top);
        let above = |point: Point| {
            let top = if self.top.is_finite() { self.top.max(point.z) } else { point.z };
            point + Vector::z() * (top + HEADROOM - point.z)
        };
        let moves_across = path.from.xy() != path.to.xy() || !matches!(path.action, Action::Line);
        let cuts_from_nowhere = path.is_feed() && is_low(from_z) && moves_across;
        if from_known.all() && to_z.is_none() && (goes_home || path.is_rapid()) {
            Route::Part(path.from, above(path.from))
        } else if cuts_from_nowhere {
            Route::Lost(Reason::Position)
        } else if path.to_known.all() {
            Route::Part(if from_z.is_some() { path.to } else { above(path.to) }, path.to)
        } else if is_low(to_z)
            || self.sunk > 1e-6
            || from_z.is_some() && to_z.is_none() && !goes_home
        {
            Route::Lost(Reason::Position)
        } else {
            Route::Clear
        }
    }
}

/// Why the move's coordinates are not those of the work, if they are not.
fn elsewhere(path: &Move) -> Option<Reason> {
    if path.state.off_model {
        return Some(Reason::OffModel);
    }
    if !path.state.work_offset.is_placed {
        return Some(Reason::Offset(path.state.work_offset.name.clone()));
    }
    let extra = path.extra.as_deref()?;
    let is_away = |&axis: &usize| {
        let (from, to) = (extra.from[axis], extra.to[axis]);
        let off = if axis < 3 { (to + 180.0).rem_euclid(360.0) - 180.0 } else { to };
        off.abs() > AT_ZERO || (to - from).abs() > AT_ZERO
    };
    (0..EXTRA_AXIS_NAMES.len()).find(is_away).map(|axis| Reason::Axis(EXTRA_AXIS_NAMES[axis]))
}
