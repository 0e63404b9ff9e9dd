//! Where a zone of a tool meets the stock along a sweep, and how far it goes in.
//!
//! The grid reports where a zone meets a column or comes near one. `outline_search` looks between
//! the columns, and `overlap` gives the size.

mod outline_search;
mod overlap;

use ncproof_model::Point;

use self::outline_search::{OutlineSearch, Ring};
pub use self::overlap::Overlap;
use self::overlap::OverlapSearch;
use crate::column::Column;
use crate::grid::{self, Contact, GridContact, KeepOuts, Zone};
use crate::stock::Stock;
use crate::tool::Solid;

/// How many times a sweep is searched again for a deeper obstacle.
const MAX_OBSTACLES: usize = 4;

/// One zone of the tools, against the stock as each sweep finds it.
pub struct Interference<'a> {
    stock: &'a Stock,
    keep_outs: &'a KeepOuts,
    zone: Zone,
    /// For each tool, on the zone's keep-out solid.
    rings: Vec<Vec<Ring>>,
}

impl<'a> Interference<'a> {
    pub fn new(stock: &'a Stock, keep_outs: &'a KeepOuts, zone: Zone) -> Self {
        let rings = keep_outs.solids.iter().map(|solids| Ring::on(&solids[zone as usize], zone));
        Self { stock, keep_outs, zone, rings: rings.collect() }
    }

    /// Confirms what the grid has `seen` along a sweep, or looks for what it may have missed.
    pub fn contact(&self, sweep: usize, seen: Option<GridContact>) -> Option<Contact> {
        let tool = self.stock.toolpath().sweeps()[sweep].tool;
        let (solid, rings) = (self.keep_outs.solid(tool, self.zone), &self.rings[tool as usize]);
        if seen.is_none() && rings.len() > 1 {
            OutlineSearch::new(self.stock, sweep, |_, _: &Column| true)
                .find_material(&Ring::round(solid))?;
        }
        match seen {
            Some(GridContact::Hit(contact)) => Some(contact),
            _ => self.on_rings(sweep, solid, rings),
        }
    }

    /// The size of a contact. `body` is the zone at its full size, which is `skin` more than its
    /// keep-out solid.
    pub fn overlap(&self, index: usize, contact: Contact, body: &Solid, skin: f64) -> Overlap {
        let Self { stock, zone, .. } = *self;
        let sweep = &stock.toolpath().sweeps()[index];
        let search = OverlapSearch { stock, index, zone, body, skin };
        let mut deepest = search.measure(contact.at).unwrap_or_else(|| {
            let ([x, y], up) = (contact.at, contact.overlap + skin);
            let floor = sweep.floor(body, x, y).unwrap_or(sweep.to.z);
            Overlap { up, size: skin, at: Point::new(x, y, floor + up) }
        });
        // The grid's pick may be a lesser obstacle: look for one that reaches deeper.
        for _ in 0..MAX_OBSTACLES {
            let core = body.shrunk(deepest.size + 0.001);
            let contact = self.on_rings(index, &core, &Ring::on(&core, zone));
            match contact.and_then(|contact| search.measure(contact.at)) {
                Some(next) if next.size > deepest.size => {
                    deepest = Overlap { up: next.up.max(deepest.up), ..next };
                }
                _ => break,
            }
        }
        deepest
    }

    /// Where the rings of a solid meet material.
    fn on_rings(&self, index: usize, solid: &Solid, rings: &[Ring]) -> Option<Contact> {
        let (stock, sweep) = (self.stock, &self.stock.toolpath().sweeps()[index]);
        let tool = stock.toolpath().tool_of(sweep);
        let overlap = |at: Point, column: &Column| {
            grid::overlap(column, &grid::kept_clear(sweep, tool, (self.zone, solid), at.x, at.y))
        };
        let mut search =
            OutlineSearch::new(stock, index, |at, column: &Column| overlap(at, column) > 0.0);
        let at = rings.iter().rev().find_map(|ring| search.find_material(ring))?;
        Some(Contact { at: [at.x, at.y], overlap: overlap(at, &stock.column(at.x, at.y, index)) })
    }
}
