//! Zones of the tool that meet material where they must not.
//!
//! `rules` says which zones must stay out along each sweep. The geometry finds where one of them
//! meets material, and how far it goes in. Contacts along one pass make one finding.

mod rules;
mod wording;

use ncproof_geometry::grid::{Contact, GridContact, GridContacts, Zone};
use ncproof_geometry::interference::{Interference, Overlap};
use ncproof_geometry::stock::Stock;
use ncproof_geometry::sweep::Sweep;
use ncproof_model::finding::{Finding, Log, MAX_FINDINGS_PER_CODE};
use ncproof_model::parallel::prelude::*;
use ncproof_model::path::{Source, ToolId};
use rustc_hash::FxHashMap;

pub(crate) use self::rules::{CollisionKind, CollisionRules};
use self::wording::Collision;
use crate::blame;
use crate::record::Record;
use crate::setup::Shape;

/// How many of a pass's sweeps are measured, besides its first.
const MEASURED: usize = 4;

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

/// A sweep along which a zone of the tool meets material.
#[derive(Clone, Copy, Debug)]
struct SweepContact {
    sweep: usize,
    kind: CollisionKind,
    contact: Contact,
}

/// For each tool: the shortest stickout, and the sweep that needs it.
type Stickouts = [Option<(f64, usize)>];

/// One zone of the tools.
struct ZoneCheck<'a> {
    record: &'a Record,
    sweeps: &'a [Sweep],
    stock: &'a Stock,
    rules: &'a CollisionRules,
    zone: Zone,
    interference: Interference<'a>,
}

pub(crate) fn collisions(
    record: &Record,
    stock: &Stock,
    rules: &CollisionRules,
    seen: &GridContacts,
    log: &mut Log,
) -> Vec<Stickout> {
    let sweeps = record.sweeps();
    let checks = Zone::ALL.map(|zone| {
        let interference = Interference::new(stock, &rules.keep_outs, zone);
        ZoneCheck { record, sweeps, stock, rules, zone, interference }
    });
    let mut contacts =
        checks.each_ref().map(|check| check.contacts(&seen.contacts[check.zone as usize]));
    let [cutter, _, shank, holder] = &mut contacts;
    // A rapid through the stock takes its shank with it.
    shank.retain(|contact| {
        let same_sweep = cutter.binary_search_by_key(&contact.sweep, |other| other.sweep);
        !(sweeps[contact.sweep].rapid && same_sweep.is_ok())
    });
    let deepest = shortest_stickouts(record, &seen.deepest, holder, rules.skin);
    for (check, contacts) in checks.iter().zip(&contacts) {
        let passes = check.passes(contacts);
        let findings = passes.par_iter().map(|pass| check.finding(pass, &deepest));
        findings.collect::<Vec<_>>().into_iter().for_each(|finding| log.report(finding));
    }
    let stickouts = record.tools.tools().iter().zip(deepest).filter_map(|(tool, deepest)| {
        let (shortest, sweep) = deepest?;
        let source = record.source(&sweeps[sweep]).clone();
        Some(Stickout { tool: tool.id.clone(), given: tool.spec.stickout, shortest, source })
    });
    stickouts.collect()
}

/// Those that the grid has `seen`, raised by the holders' contacts.
fn shortest_stickouts(
    record: &Record,
    seen: &Stickouts,
    holder_contacts: &[SweepContact],
    skin: f64,
) -> Vec<Option<(f64, usize)>> {
    let mut deepest = seen.to_vec();
    for &SweepContact { sweep: index, contact, .. } in holder_contacts {
        let sweep = &record.sweeps()[index];
        let holder = &record.tool(sweep).solids.holder;
        let (needed, known) =
            (holder.bottom() + contact.overlap + skin, &mut deepest[sweep.tool as usize]);
        if !holder.is_empty() && known.is_none_or(|(depth, _)| needed > depth + 1e-3) {
            *known = Some((needed, index));
        }
    }
    deepest
}

impl ZoneCheck<'_> {
    /// Confirms what the grid has `seen`, and looks for what it may have missed.
    fn contacts(&self, seen: &[(usize, GridContact)]) -> Vec<SweepContact> {
        let mut candidates: Vec<_> =
            seen.iter().map(|&(index, seen)| (index, Some(seen))).collect();
        if self.zone == Zone::Cutter {
            // Rapids are few and their crashes the worst, so all are searched for walls that are
            // thinner than the grid.
            let blank = self.stock.blank().bounds();
            let low_rapids = (0..self.sweeps.len()).filter(|&index| {
                self.rules.cutter[index] == Some(CollisionKind::Rapid)
                    && self.sweeps[index].dips_below(&blank)
            });
            candidates.extend(low_rapids.map(|index| (index, None)));
            candidates.sort_by_key(|&(index, _)| index);
            candidates.dedup_by_key(|&mut (index, _)| index);
        }
        let confirmed = |(sweep, seen): (usize, Option<GridContact>)| {
            let contact = self.interference.contact(sweep, seen)?;
            Some(SweepContact { sweep, kind: self.kind(sweep)?, contact })
        };
        candidates.into_par_iter().filter_map(confirmed).collect()
    }

    fn kind(&self, index: usize) -> Option<CollisionKind> {
        let shape = self.record.tool(&self.sweeps[index]).shape;
        match self.zone {
            Zone::Cutter => self.rules.cutter[index],
            Zone::Core if matches!(shape, Shape::Tap | Shape::Reamer) => {
                Some(CollisionKind::NoPilot)
            }
            Zone::Core => Some(CollisionKind::Plunge),
            Zone::Shank => Some(CollisionKind::Shank),
            Zone::Holder => Some(CollisionKind::Holder),
        }
    }

    /// Groups the contacts that are one collision: along a pass, or repeated by one line.
    fn passes(&self, contacts: &[SweepContact]) -> Vec<Vec<SweepContact>> {
        let mut passes: Vec<Vec<SweepContact>> = Vec::new();
        let mut by_line = FxHashMap::default();
        let mut by_kind = FxHashMap::default();
        for run in contacts.chunk_by(|one, next| self.continues(one, next)) {
            let (sweep, kind) = (&self.sweeps[run[0].sweep], run[0].kind);
            let source = self.record.source(sweep);
            let (count, last) = by_kind.entry(kind).or_insert((0, 0));
            let pass =
                *by_line.entry((kind, sweep.tool, source.file, source.line)).or_insert_with(|| {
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

    fn continues(&self, one: &SweepContact, next: &SweepContact) -> bool {
        let between = one.sweep + 1..next.sweep;
        let (before, after) = (&self.sweeps[one.sweep], &self.sweeps[next.sweep]);
        one.kind == next.kind
            && before.tool == after.tool
            && match one.kind {
                CollisionKind::Rapid => after.move_index - before.move_index <= 1,
                CollisionKind::Stopped
                | CollisionKind::NoSpeed { .. }
                | CollisionKind::Backwards => {
                    // Nothing has been cut properly since.
                    between.into_iter().all(|index| {
                        self.sweeps[index].tool == before.tool
                            && (self.rules.cutter[index].is_some()
                                || self.stock.removed_by(index) == 0.0)
                    })
                }
                _ => self.sweeps[between].iter().all(|sweep| !sweep.rapid),
            }
    }

    fn finding(&self, pass: &[SweepContact], deepest: &Stickouts) -> Finding {
        let (first, record) = (&self.sweeps[pass[0].sweep], self.record);
        let mut likeliest = pass[1..].to_vec();
        likeliest.sort_by(|one, other| other.contact.overlap.total_cmp(&one.contact.overlap));
        let measured = pass[..1].iter().chain(likeliest.iter().take(MEASURED));
        let larger = |best: Overlap, next: Overlap| {
            if next.size > best.size + 1e-4 { next } else { best }
        };
        let overlap = measured.map(|contact| self.overlap(contact)).reduce(larger);
        let overlap = overlap.expect("a pass has a contact");
        let collision = Collision {
            kind: pass[0].kind,
            tool: record.tool(first),
            from_comment: record.tools.is_from_comment(first.tool),
            overlap,
            stickout: deepest[first.tool as usize].map(|(depth, _)| depth),
        };
        let mut finding = collision.finding(record.source(first).clone());
        for [before, sweep] in
            pass.array_windows().map(|pair| pair.map(|contact| &self.sweeps[contact.sweep]))
        {
            if sweep.move_index != before.move_index {
                blame::repeat(&mut finding, record.source(sweep));
            }
        }
        match pass[0].kind {
            // Whatever was cut before, these moves are meant to cut.
            CollisionKind::Stopped | CollisionKind::NoSpeed { .. } | CollisionKind::Backwards => {
                finding
            }
            _ => record.omissions.downgrade_if_cut(finding, overlap.at, pass[0].sweep),
        }
    }

    fn overlap(&self, &SweepContact { sweep, contact, .. }: &SweepContact) -> Overlap {
        let body = rules::body(self.record.tool(&self.sweeps[sweep]), self.zone);
        self.interference.overlap(sweep, contact, &body, self.rules.skin)
    }
}
