//! Parts of the tool that meet material where they must not.
//!
//! `lookout` says which parts to watch along each sweep. The grid reports where one of them meets
//! a column or comes near one; `feeler` looks between the columns; `measure` gives the size.

mod feeler;
mod lookout;
mod measure;
mod wording;

use feeler::{Feeler, Ring};
pub(crate) use lookout::{Fault, Lookout};
use measure::{Overlap, Sounder};
use ncproof_model::Point;
use ncproof_model::finding::{Finding, Log, MAX_FINDINGS_PER_CODE};
use ncproof_model::parallel::prelude::*;
use ncproof_model::path::{Source, ToolId};
use rustc_hash::FxHashMap;
use wording::Collision;

use super::Scene;
use crate::blame;
use crate::setup::Shape;
use crate::stock::{self, Column, Part, Sighting, Sightings, Watch};
use crate::sweep::Sweep;
use crate::tool::Solid;

/// How many of a pass's sweeps are measured, besides its first.
const MEASURED: usize = 4;
/// How many times a sweep is felt again for a deeper obstacle.
const MAX_OBSTACLES: usize = 4;

/// How far a tool has to stick out of its holder, in mm.
#[derive(Clone, Debug, PartialEq)]
pub struct Stickout {
    pub tool: Option<ToolId>,
    pub given: Option<f64>,
    /// At this, the holder just touches the stock.
    pub shortest: f64,
    /// The move that needs it.
    pub source: Source,
}

/// A sweep along which a part of the tool meets material.
#[derive(Clone, Copy, Debug)]
struct Contact {
    sweep: usize,
    fault: Fault,
    at: [f64; 2],
    /// The height of the material there, in the gauge.
    overlap: f64,
}

struct Inquiry<'a> {
    scene: &'a Scene<'a>,
    watch: &'a Watch,
    faults: &'a [Option<Fault>],
    sweeps: &'a [Sweep],
    skin: f64,
}

pub(crate) fn collisions(
    scene: &Scene<'_>,
    (watch, faults): (&Watch, &[Option<Fault>]),
    sightings: &Sightings,
    log: &mut Log,
) -> Vec<Stickout> {
    let (sweeps, skin) = (scene.stock.toolpath().sweeps(), lookout::skin(scene.stock.blank()));
    let inquiry = Inquiry { scene, watch, faults, sweeps, skin };
    let mut contacts =
        Part::ALL.map(|part| inquiry.contacts(part, &sightings.contacts[part as usize]));
    let [cutter, _, shank, holder] = &mut contacts;
    // A rapid through the stock takes its shank with it.
    shank.retain(|contact| {
        let same_sweep = cutter.binary_search_by_key(&contact.sweep, |other| other.sweep);
        !(sweeps[contact.sweep].rapid && same_sweep.is_ok())
    });
    let deepest = inquiry.deepest(&sightings.deepest, holder);
    for part in Part::ALL {
        let passes = inquiry.passes(&contacts[part as usize]);
        let findings = passes.par_iter().map(|pass| inquiry.finding(part, pass, &deepest));
        findings.collect::<Vec<_>>().into_iter().for_each(|finding| log.report(finding));
    }
    let stickouts =
        scene.stock.toolpath().tools().iter().zip(deepest).filter_map(|(tool, deepest)| {
            let (shortest, sweep) = deepest?;
            let source = sweeps[sweep].source.clone();
            Some(Stickout { tool: tool.id.clone(), given: tool.spec.stickout, shortest, source })
        });
    stickouts.collect()
}

impl Inquiry<'_> {
    /// Confirms what the grid saw, and feels for what it may have missed.
    fn contacts(&self, part: Part, sightings: &[(usize, Sighting)]) -> Vec<Contact> {
        let on_gauge = |gauges: &[Solid; 4]| Ring::on(&gauges[part as usize], part);
        let rings: Vec<_> = self.watch.gauges.iter().map(on_gauge).collect();
        let mut suspects: Vec<_> =
            sightings.iter().map(|&(index, seen)| (index, Some(seen))).collect();
        if part == Part::Cutter {
            // Rapids are few and their crashes the worst, so all are felt for walls that are
            // thinner than the grid.
            let top = self.scene.stock.blank().bounds().max.z;
            let is_low = |sweep: &Sweep| sweep.lowest() < top;
            let rapids =
                (0..self.sweeps.len()).filter(|&index| self.faults[index] == Some(Fault::Rapid));
            suspects.extend(
                rapids.filter(|&index| is_low(&self.sweeps[index])).map(|index| (index, None)),
            );
            suspects.sort_by_key(|&(index, _)| index);
            suspects.dedup_by_key(|&mut (index, _)| index);
        }
        let contact = |(sweep, seen): (usize, Option<Sighting>)| {
            let tool = self.sweeps[sweep].tool;
            let (gauge, rings) = (self.watch.gauge(tool, part), &rings[tool as usize]);
            if seen.is_none() && rings.len() > 1 {
                Feeler::new(self.scene.stock, sweep, |_, _: &Column| true)
                    .feel(&Ring::round(gauge))?;
            }
            let (at, overlap) = match seen {
                Some(Sighting::Hit { at, overlap }) => (at, overlap),
                _ => self.feel(sweep, (part, gauge), rings)?,
            };
            Some(Contact { sweep, fault: self.fault(part, sweep)?, at, overlap })
        };
        suspects.into_par_iter().filter_map(contact).collect()
    }

    /// Where the rings of a gauge meet material, and how high that is.
    fn feel(
        &self,
        index: usize,
        (part, gauge): (Part, &Solid),
        rings: &[Ring],
    ) -> Option<([f64; 2], f64)> {
        let (stock, sweep) = (self.scene.stock, &self.sweeps[index]);
        let tool = stock.toolpath().tool_of(sweep);
        let overlap = |at: Point, column: &Column| {
            stock::overlap(column, &stock::kept_clear(sweep, tool, (part, gauge), at.x, at.y))
        };
        let mut feeler = Feeler::new(stock, index, |at, column: &Column| overlap(at, column) > 0.0);
        let at = rings.iter().rev().find_map(|ring| feeler.feel(ring))?;
        Some(([at.x, at.y], overlap(at, &stock.column(at.x, at.y, index))))
    }

    fn fault(&self, part: Part, index: usize) -> Option<Fault> {
        let shape = self.scene.stock.toolpath().tool_of(&self.sweeps[index]).shape;
        match part {
            Part::Cutter => self.faults[index],
            Part::Core if matches!(shape, Shape::Tap | Shape::Reamer) => Some(Fault::NoPilot),
            Part::Core => Some(Fault::Plunge),
            Part::Shank => Some(Fault::Shank),
            Part::Holder => Some(Fault::Holder),
        }
    }

    /// For each tool, the shortest stickout and the sweep that needs it.
    fn deepest(
        &self,
        seen: &[Option<(f64, usize)>],
        holder: &[Contact],
    ) -> Vec<Option<(f64, usize)>> {
        let mut deepest = seen.to_vec();
        for contact in holder {
            let sweep = &self.sweeps[contact.sweep];
            let holder = &self.scene.stock.toolpath().tool_of(sweep).holder;
            if holder.is_empty() {
                continue;
            }
            let nose = holder.bottom();
            let (needed, known) =
                (nose + contact.overlap + self.skin, &mut deepest[sweep.tool as usize]);
            if known.is_none_or(|(depth, _)| needed > depth + 1e-3) {
                *known = Some((needed, contact.sweep));
            }
        }
        deepest
    }

    /// Groups the contacts that are one fault: along a pass, or repeated by one line.
    fn passes(&self, contacts: &[Contact]) -> Vec<Vec<Contact>> {
        let mut passes: Vec<Vec<Contact>> = Vec::new();
        let mut by_line = FxHashMap::default();
        let mut by_fault = FxHashMap::default();
        for run in contacts.chunk_by(|one, next| self.continues(one, next)) {
            let (sweep, fault) = (&self.sweeps[run[0].sweep], run[0].fault);
            let (count, last) = by_fault.entry(fault).or_insert((0, 0));
            let pass = *by_line
                .entry((fault, sweep.tool, sweep.source.file, sweep.source.line))
                .or_insert_with(|| {
                    if *count <= MAX_FINDINGS_PER_CODE {
                        (*count, *last) = (*count + 1, passes.len());
                        passes.push(Vec::new());
                    }
                    *last
                });
            passes[pass].extend(run);
        }
        passes
    }

    fn continues(&self, one: &Contact, next: &Contact) -> bool {
        let between = one.sweep + 1..next.sweep;
        let (before, after) = (&self.sweeps[one.sweep], &self.sweeps[next.sweep]);
        one.fault == next.fault
            && before.tool == after.tool
            && match one.fault {
                Fault::Rapid => after.move_index - before.move_index <= 1,
                Fault::Stopped | Fault::NoSpeed { .. } | Fault::Backwards => {
                    // Nothing has been cut properly since.
                    between.into_iter().all(|index| {
                        self.sweeps[index].tool == before.tool
                            && (self.faults[index].is_some()
                                || self.scene.stock.removed_by(index) == 0.0)
                    })
                }
                _ => self.sweeps[between].iter().all(|sweep| !sweep.rapid),
            }
    }

    fn finding(&self, part: Part, pass: &[Contact], deepest: &[Option<(f64, usize)>]) -> Finding {
        let (first, stock) = (&self.sweeps[pass[0].sweep], self.scene.stock);
        let mut likeliest = pass[1..].to_vec();
        likeliest.sort_by(|one, other| other.overlap.total_cmp(&one.overlap));
        let measured = pass[..1].iter().chain(likeliest.iter().take(MEASURED));
        let larger = |best: Overlap, next: Overlap| {
            if next.size > best.size + 1e-4 { next } else { best }
        };
        let overlap = measured.map(|contact| self.measure(part, contact)).reduce(larger);
        let overlap = overlap.expect("a pass has a contact");
        let collision = Collision {
            fault: pass[0].fault,
            tool: stock.toolpath().tool_of(first),
            from_comment: self.scene.crib.is_from_comment(first.tool),
            overlap,
            stickout: deepest[first.tool as usize].map(|(depth, _)| depth),
        };
        let mut finding = collision.finding(first.source.clone());
        for [before, sweep] in
            pass.array_windows().map(|pair| pair.map(|contact| &self.sweeps[contact.sweep]))
        {
            if sweep.move_index != before.move_index {
                blame::repeat(&mut finding, &sweep.source);
            }
        }
        match pass[0].fault {
            // Whatever was cut before, these moves are meant to cut.
            Fault::Stopped | Fault::NoSpeed { .. } | Fault::Backwards => finding,
            _ => self.scene.omissions.temper(finding, overlap.at, pass[0].sweep),
        }
    }

    fn measure(&self, part: Part, contact: &Contact) -> Overlap {
        let (stock, sweep) = (self.scene.stock, &self.sweeps[contact.sweep]);
        let (index, skin) = (contact.sweep, self.skin);
        let body = lookout::body(stock.toolpath().tool_of(sweep), part);
        let sounder = Sounder { stock, index, part, body: &body, skin };
        let mut deepest = sounder.measure(contact.at).unwrap_or_else(|| {
            let ([x, y], up) = (contact.at, contact.overlap + skin);
            let floor = sweep.floor(&body, x, y).unwrap_or(sweep.to.z);
            Overlap { up, size: skin, at: Point::new(x, y, floor + up) }
        });
        // The grid's pick may be a lesser obstacle: feel for one that reaches deeper.
        for _ in 0..MAX_OBSTACLES {
            let gauge = body.shrunk(deepest.size + 0.001);
            let touch = self.feel(index, (part, &gauge), &Ring::on(&gauge, part));
            match touch.and_then(|(at, _)| sounder.measure(at)) {
                Some(next) if next.size > deepest.size => {
                    deepest = Overlap { up: next.up.max(deepest.up), ..next };
                }
                _ => break,
            }
        }
        deepest
    }
}
