//! The cutting load: what each moment of the path asks of the tool.
//!
//! There is one model for every tool and every move. The [`contact`] is the part of the tool's
//! surface that is in the stock and moving into it, and [`cutting`] sums the chip and Kienzle's
//! force over that. The [`survey`] chooses where to measure, and [`findings`] judges the samples.

mod chip;
pub(crate) mod codes;
mod contact;
mod cutter;
mod cutting;
mod feeds;
mod figures;
mod findings;
mod gauge;
mod material;
mod meter;
mod moment;
mod outline;
mod survey;
mod suspects;
mod teeth;
mod tour;
mod whole_move;

use ncproof_model::finding::Log;
use ncproof_model::machine::SpindleDrive;
use ncproof_model::path::ToolId;
use ncproof_model::timed::TimedMove;

pub use chip::{Chip, NoChip, Section, Slice};
pub use figures::{Cut, Load};
pub use material::{Fit, FitError, Kienzle, MATERIALS, Material};
pub use meter::{Meter, Row, TooMuchWork};
pub use whole_move::MoveLoad;

use self::cutter::Cutter;
use self::feeds::Feeds;
use self::gauge::{Gauge, Model};
use self::survey::{STEPS_FOR_LIMITS, Survey};
use self::tour::Tour;
use crate::budget::{Budget, Quota};
use crate::record::Omissions;
use crate::setup::{Limits, Setup, SetupError};
use crate::stock::Stock;
use crate::sweep::Sweep;
use crate::tool::Tool;

/// Follows the run, and measures the load once the stock is cut.
#[derive(Debug)]
pub(crate) struct LoadCheck {
    model: Model,
    pub(crate) spindle: SpindleDrive,
}

/// The peaks of a run, and the means to measure anywhere on it. Moves are counted from 0, events
/// included, and `stock` is the one that was verified with it.
#[derive(Debug)]
pub struct Loads {
    /// For each use of a tool that cuts.
    pub peaks: Vec<ToolPeaks>,
    model: Model,
    surveyed: Vec<Sample>,
    /// As [`Survey::costs`].
    costs: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct ToolPeaks {
    pub tool: Option<ToolId>,
    /// The main program's line on which it first feeds.
    pub line: u32,
    pub peaks: Peaks,
}

/// The highest figures; each may come from another place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Peaks {
    /// While milling; `None` if the tool only plunges and ramps.
    milling_deg: Option<f64>,
    entering_deg: f64,
    pub chip_mm: Option<f64>,
    pub force_n: Option<f64>,
    pub power_w: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub move_index: u32,
    /// How much of the move is done, from 0 to 1.
    pub share: f64,
    pub load: Load,
}

impl LoadCheck {
    pub(crate) fn new(setup: &Setup, tools: &[Tool], quota: Quota) -> Result<Self, SetupError> {
        setup.limits.validate().map_err(|error| error.within("limits", "[limits]"))?;
        let material = setup.stock.as_ref().and_then(|stock| stock.material.as_ref());
        let law = material.map(Kienzle::of).transpose();
        let law = law.map_err(|error| error.within("stock", "[stock]"))?;
        let cutters = tools.iter().map(|tool| Cutter::new(tool, &setup.limits)).collect();
        let model = Model { cutters, law, feeds: Feeds::default(), quota };
        Ok(Self { model, spindle: SpindleDrive::default() })
    }

    /// Takes every move, with all the sweeps up to and including its own.
    #[inline]
    pub(crate) fn push(&mut self, timed: &TimedMove, sweeps: &[Sweep]) {
        self.model.feeds.push(timed, sweeps);
    }

    pub(crate) fn without_stock(setup: &Setup, log: &mut Log) {
        let own = setup.tools.iter().filter_map(|tool| tool.limits.as_ref());
        if own.chain([&setup.limits]).any(Limits::are_on_load) {
            log.skip("the limits on the cutting load (add [stock])");
        }
    }

    pub(crate) fn finish(self, stock: &Stock, omissions: &Omissions, log: &mut Log) -> Loads {
        let gauge = Gauge { stock, model: &self.model };
        let survey = Survey::new(gauge);
        findings::report(&survey, &self.spindle, omissions, log);
        let peaks = self.model.feeds.stints().into_iter().filter_map(|stint| {
            let known = &self.model.feeds.operations[stint[0]];
            let samples = stint.iter().flat_map(|&operation| &survey.samples[operation]);
            let cutting = samples.filter(|sample| sample.load.cut != Cut::Air);
            Some(ToolPeaks {
                tool: stock.toolpath().tools()[known.tool as usize].id.clone(),
                line: known.tool_line,
                peaks: cutting.map(|sample| Peaks::of(&sample.load)).reduce(Peaks::join)?,
            })
        });
        let samples = survey.samples.iter().flatten();
        let surveyed = samples.map(|sample| gauge.sample(sample.place, sample.load)).collect();
        Loads { peaks: peaks.collect(), surveyed, costs: survey.costs(), model: self.model }
    }
}

impl Loads {
    fn gauge<'a>(&'a self, stock: &'a Stock) -> Gauge<'a> {
        Gauge { stock, model: &self.model }
    }

    /// The chip after `share` of a move, at a speed in mm/s.
    pub fn chip(&self, stock: &Stock, index: u32, share: f64, speed: f64) -> Result<Chip, NoChip> {
        let gauge = self.gauge(stock);
        chip::chip(gauge, gauge.place(index, share).ok_or(NoChip::NotSimulated)?, speed)
    }

    /// For measuring every move, or else the moments that are `period` seconds apart.
    pub fn meter<'a>(
        &'a self,
        stock: &'a Stock,
        period: Option<f64>,
    ) -> Result<Meter<'a>, TooMuchWork> {
        Meter::new(self.gauge(stock), &self.costs, period)
    }

    /// The samples that the peaks come from and about `most` more, in the order of the run.
    pub fn along(&self, stock: &Stock, most: usize) -> Vec<Sample> {
        let gauge = self.gauge(stock);
        let places: Vec<_> = Tour::new(gauge).spread(most).map(|at| gauge.inside(at)).collect();
        let mut budget = Budget(2 * STEPS_FOR_LIMITS as u64);
        let measured = places.iter().zip(gauge.measure_all(&places, &mut budget));
        let more = measured.filter_map(|(&place, done)| Some(gauge.sample(place, done.result?)));
        let mut samples: Vec<_> = more.chain(self.surveyed.iter().copied()).collect();
        samples.sort_by(|a, b| a.move_index.cmp(&b.move_index).then(a.share.total_cmp(&b.share)));
        samples
    }
}

impl Peaks {
    fn of(load: &Load) -> Self {
        Self {
            milling_deg: load.cut.is_milling().then_some(load.engagement_deg),
            entering_deg: load.engagement_deg,
            chip_mm: load.max_thickness_mm,
            force_n: load.peak_force_n,
            power_w: load.power_w,
        }
    }

    pub fn join(self, other: Self) -> Self {
        let most = |a: Option<f64>, b: Option<f64>| if a >= b { a } else { b };
        Self {
            milling_deg: most(self.milling_deg, other.milling_deg),
            entering_deg: self.entering_deg.max(other.entering_deg),
            chip_mm: most(self.chip_mm, other.chip_mm),
            force_n: most(self.force_n, other.force_n),
            power_w: most(self.power_w, other.power_w),
        }
    }

    /// Plunges and ramps count only where there is nothing else.
    pub fn engagement_deg(&self) -> f64 {
        self.milling_deg.unwrap_or(self.entering_deg)
    }
}
