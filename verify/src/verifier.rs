//! Takes a run's moves one by one, and at the end cuts the stock and runs the checks.

use std::sync::Arc;

use ncproof_model::finding::{Finding, Log};
use ncproof_model::machine::SpindleDrive;
use ncproof_model::notes::Notes;
use ncproof_model::timed::TimedMove;

use crate::budget::{Budget, Quota};
use crate::checks::{self, Lookout, SpindleCheck, Stickout, Width};
use crate::clamp::{self, Clamp};
use crate::load::{LoadCheck, Loads};
use crate::mesh::Bounds;
use crate::part::Part;
use crate::part::batches::Batches;
use crate::record::{Omissions, Recorder};
use crate::setup::{Setup, StockSpec};
use crate::stock::{self, Blank, Lattice, Stock};
use crate::tool::Crib;
use crate::toolpath::Toolpath;
use crate::{Error, codes, text};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The grid's spacing in mm; `None` picks it from the stock, the tools and the path.
    pub resolution: Option<f64>,
    /// Whether to use the processor's vector instructions. The results are the same.
    pub vectors: bool,
    /// Off, only the checks that need no stock are made, and no move is kept.
    pub simulate: bool,
    /// Keeps the sweeps even if there is nothing to check them against.
    pub keep_path: bool,
    /// Whether to measure the cutting load, where there is stock.
    pub load: bool,
    pub quota: Quota,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            resolution: None,
            vectors: true,
            simulate: true,
            keep_path: false,
            load: true,
            quota: Quota::default(),
        }
    }
}

#[derive(Debug, Default)]
pub struct Verified {
    pub log: Log,
    pub toolpath: Arc<Toolpath>,
    pub stock: Option<Stock>,
    pub part: Option<Part>,
    pub clamps: Vec<Clamp>,
    /// One for each slot and then each bore, if there is stock; `None` if it couldn't be measured.
    pub widths: Vec<Option<Width>>,
    /// For each tool that has a holder and reaches below the material round it.
    pub stickouts: Vec<Stickout>,
    /// Some cuts lie so far beside the stock that they must be meant for another blank.
    pub cuts_beside_stock: bool,
    /// Present with `stock`, unless the options leave it out.
    pub load: Option<Loads>,
}

#[derive(Debug)]
pub struct Verifier {
    setup: Setup,
    options: Options,
    crib: Crib,
    blank: Option<Blank>,
    part: Option<Part>,
    clamps: Vec<Clamp>,
    lattice: Option<Lattice>,
    recorder: Option<Recorder>,
    lookout: Lookout,
    spindle: SpindleCheck,
    load: Option<LoadCheck>,
    log: Log,
}

impl Verifier {
    /// Tools and stock that the setup doesn't give are taken from the program's `notes`.
    pub fn new(setup: &Setup, notes: &Notes, options: Options) -> Result<Self, Error> {
        setup.validate_features()?;
        let crib = Crib::new(&setup.tools, &notes.tools)?;
        let mut log = Log::default();
        let blank = if options.simulate { blank(setup, notes, &mut log)? } else { None };
        let lattice = options.resolution.map(|spacing| lattice(blank.as_ref(), spacing));
        let part = setup.part.as_ref().filter(|_| options.simulate);
        let part = part.map(Part::load).transpose()?.flatten();
        let clamps = if options.simulate { &setup.clamps[..] } else { &[] };
        let clamps = Clamp::load_all(clamps, options.quota.clamp_triangles)?;
        let models = part.iter().map(Part::mesh).chain(clamps.iter().map(Clamp::mesh));
        let work = models.map(|mesh| mesh.bounds()).chain(blank.as_ref().map(Blank::bounds));
        let work = work.reduce(Bounds::union);
        let records = options.simulate && (work.is_some() || options.keep_path);
        let load = LoadCheck::new(setup, crib.tools(), options.quota)?;
        Ok(Self {
            setup: setup.clone(),
            options,
            lattice: lattice.transpose()?.flatten(),
            recorder: records.then(|| Recorder::new(work, options.quota.sweeps)),
            lookout: Lookout::default(),
            spindle: SpindleCheck::default(),
            load: (options.load && blank.is_some()).then_some(load),
            crib,
            blank,
            part,
            clamps,
            log,
        })
    }

    /// Holds the cutting load to this spindle's power and torque.
    pub fn drive_with(&mut self, spindle: &SpindleDrive) {
        if let Some(load) = &mut self.load {
            load.spindle = spindle.clone();
        }
    }

    /// Takes every move of the run, events included, in order.
    #[inline]
    pub fn push(&mut self, timed: &TimedMove) {
        let mut simulated = false;
        if let Some(recorder) = &mut self.recorder {
            simulated = recorder.push(timed, &self.crib, &mut self.log) && self.blank.is_some();
            if self.blank.is_some() {
                self.lookout.follow(&timed.path, recorder.sweeps(), self.crib.tools());
            }
            if let Some(load) = &mut self.load {
                load.push(timed, recorder.sweeps());
            }
        }
        self.spindle.push(&timed.path, simulated, &self.crib, &mut self.log);
    }

    /// Call this after the last move. Where the control skipped blocks or stopped early, material
    /// that is left standing proves nothing.
    pub fn allow_for(&mut self, control_log: &Log, cut_short: bool) {
        if let Some(recorder) = &mut self.recorder {
            recorder.allow_for(control_log, cut_short);
        }
    }

    /// Does the simulation, on the current rayon pool.
    pub fn finish(mut self) -> Verified {
        let mut verified = Verified { log: std::mem::take(&mut self.log), ..Verified::default() };
        let mut omissions = Omissions::default();
        if let Some(recorder) = self.recorder.take() {
            let sweeps;
            (sweeps, omissions) = recorder.finish(&mut verified.log);
            let ceiling = self.blank.as_ref().map_or(f64::INFINITY, |blank| blank.bounds().max.z);
            verified.toolpath = Arc::new(Toolpath::new(self.crib.tools().into(), sweeps, ceiling));
        }
        let Verified { log, toolpath, .. } = &mut verified;
        if self.part.is_some() || !self.clamps.is_empty() {
            let batches = Batches::new(toolpath.sweeps(), toolpath.tools());
            let budget = &mut Budget(self.options.quota.search_steps);
            if let Some(part) = &self.part {
                part.check(&batches, self.blank.as_ref(), omissions.is_empty(), budget, log);
            }
            clamp::check(&self.clamps, &batches, budget, log);
        }
        (verified.part, verified.clamps) = (self.part.take(), std::mem::take(&mut self.clamps));
        match self.blank.take() {
            Some(blank) => self.cut(blank, &omissions, &mut verified),
            None if self.options.simulate => {
                checks::without_stock(&self.setup, &mut verified.log);
                LoadCheck::without_stock(&self.setup, &mut verified.log);
            }
            None => {}
        }
        verified
    }

    fn cut(self, blank: Blank, omissions: &Omissions, verified: &mut Verified) {
        let Verified { log, toolpath, .. } = verified;
        let lattice = self.lattice.unwrap_or_else(|| Lattice::usual(&blank, toolpath));
        if stock::work(&blank.bounds(), toolpath, lattice.spacing()) > stock::MAX_WORK {
            let spacing = text::mm(lattice.spacing());
            let message = format!("the stock was not cut: too much work on a grid of {spacing}");
            let source = toolpath.sweeps()[0].source.clone();
            log.report(
                Finding::new(&codes::STOCK_LIMIT, source, message).help("leave out the resolution"),
            );
            return;
        }
        let (watch, faults) = self.lookout.finish(toolpath.tools(), &blank);
        let (stock, sightings) =
            Stock::cut(blank, toolpath.clone(), lattice, &watch, self.options.vectors);
        let scene = checks::Scene { stock: &stock, crib: &self.crib, omissions };
        verified.stickouts = checks::collisions(&scene, (&watch, &faults), &sightings, log);
        checks::buried_flutes(&scene, log);
        verified.widths = checks::sizes(&scene, &self.setup, log);
        checks::coverage(&scene, log);
        verified.cuts_beside_stock = checks::misses(&scene, &faults, log);
        verified.load = self.load.map(|load| load.finish(&stock, omissions, log));
        verified.stock = Some(stock);
    }
}

fn blank(setup: &Setup, notes: &Notes, log: &mut Log) -> Result<Option<Blank>, Error> {
    if let Some(given) = setup.stock.as_ref().map(Blank::new).transpose()?.flatten() {
        return Ok(Some(given));
    }
    // A comment that makes no sense gives no stock.
    let noted = notes.stock.as_ref().and_then(|note| Blank::new(&StockSpec::from(note)).ok()?);
    if let Some(blank) = &noted {
        log.assume(format!("the stock is as the program describes it: {}", blank.bounds()));
    }
    Ok(noted)
}

fn lattice(blank: Option<&Blank>, spacing: f64) -> Result<Option<Lattice>, Error> {
    if !(spacing >= 0.001 && spacing.is_finite()) {
        return Err(Error::Resolution(spacing));
    }
    let Some(bounds) = blank.map(Blank::bounds) else { return Ok(None) };
    Lattice::new(&bounds, spacing).map(Some).ok_or_else(|| {
        let coarser =
            (-3..).flat_map(|power| [1.0, 2.0, 5.0].map(|step| step * 10_f64.powi(power)));
        let least = coarser.take(30).find(|&spacing| Lattice::new(&bounds, spacing).is_some());
        Error::TooManyCells { given: spacing, least: least.unwrap_or(spacing) }
    })
}
