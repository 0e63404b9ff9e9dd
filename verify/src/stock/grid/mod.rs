//! Evenly spaced columns of material, cut by every sweep.
//!
//! Columns are grouped in tiles for the vector instructions, and tiles in blocks for the threads.
//! A block goes through the whole program by itself. What blocks share, they add up as integers or
//! take the largest of, so the result doesn't depend on which thread comes first.

mod block;
mod lattice;
mod tile;
mod watch;

use std::sync::atomic::AtomicU64;

use block::{Block, Job};
pub use lattice::Lattice;
pub(crate) use lattice::{MAX_CELLS, MAX_WORK, work};
use ncproof_model::parallel::prelude::*;
use tile::{LANES, SIDE, Tile};
use watch::Worst;
pub(crate) use watch::{Part, Sighting, Sightings, Watch, Watched, kept_clear, overlap};

use super::Blank;
use crate::toolpath::Toolpath;

/// Tiles along each side of a block.
const BLOCK: usize = 8;
/// In mm: the height of column that removed volumes are counted in.
const VOLUME_UNIT: f64 = 1e-7;

#[derive(Debug)]
pub(super) struct Grid {
    pub(super) lattice: Lattice,
    /// Row by row, as are the tiles in each.
    blocks: Vec<Vec<Tile>>,
    /// How many tiles lie along X and along Y.
    tiles: [usize; 2],
}

impl Grid {
    /// Gives the finished grid, the volume that each sweep removed, and what was seen on the way.
    pub(super) fn cut(
        blank: &Blank,
        toolpath: &Toolpath,
        lattice: Lattice,
        watch: &Watch,
        vectors: bool,
    ) -> (Self, Vec<f32>, Sightings) {
        let job = job(toolpath, &lattice, watch);
        let arch = if vectors { pulp::Arch::new() } else { pulp::Arch::Scalar };
        let tiles = lattice.counts().map(|count| count.div_ceil(SIDE));
        let mut grid = Self { lattice, blocks: Vec::new(), tiles };
        let numbers = 0..tiles[0].div_ceil(BLOCK) * tiles[1].div_ceil(BLOCK);
        let cut_block = |number: usize| {
            let (mut tiles, across) = grid.uncut_block(blank, number);
            let deepest = arch.dispatch(Block::new(&job, &mut tiles, across, number));
            (tiles, deepest)
        };
        let (blocks, deepest): (_, Vec<_>) =
            numbers.into_par_iter().with_max_len(1).map(cut_block).unzip();
        grid.blocks = blocks;

        let deepest_of = |tool: usize| {
            let found = deepest.iter().filter_map(|block| block[tool]);
            found.max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)))
        };
        let sightings = Sightings {
            contacts: job.worst.each_ref().map(|worst| grid.sightings(worst)),
            deepest: (0..toolpath.tools().len()).map(deepest_of).collect(),
        };
        let unit = VOLUME_UNIT * grid.lattice.cell_area();
        let removed = job.removed.into_iter().map(|sum| (sum.into_inner() as f64 * unit) as f32);
        (grid, removed.collect(), sightings)
    }

    /// A block's tiles, and how many of them make a row.
    fn uncut_block(&self, blank: &Blank, number: usize) -> (Vec<Tile>, usize) {
        let per_row = self.tiles[0].div_ceil(BLOCK);
        let first = [number % per_row * BLOCK, number / per_row * BLOCK];
        let [across, rows] = [0, 1].map(|axis| (self.tiles[axis] - first[axis]).min(BLOCK));
        let tile = |at: usize| {
            let place = [first[0] + at % across, first[1] + at / across];
            Tile::new(blank, &self.lattice, place.map(|tile| tile * SIDE))
        };
        ((0..across * rows).map(tile).collect(), across)
    }

    fn sightings(&self, worst: &[Worst]) -> Vec<(usize, Sighting)> {
        let position = |column: u32| {
            let (tile, lane) = (column as usize / LANES, column as usize % LANES);
            self.blocks[tile / (BLOCK * BLOCK)][tile % (BLOCK * BLOCK)].position(lane)
        };
        let seen = |(index, worst): (usize, &Worst)| Some((index, worst.sighting(position)?));
        worst.iter().enumerate().filter_map(seen).collect()
    }

    /// A column's tile, and its lane in that.
    #[inline]
    fn locate(&self, [i, j]: [usize; 2]) -> (&Tile, usize) {
        let tile = [i / SIDE, j / SIDE];
        let block = &self.blocks[tile[1] / BLOCK * self.tiles[0].div_ceil(BLOCK) + tile[0] / BLOCK];
        let across = (self.tiles[0] - tile[0] / BLOCK * BLOCK).min(BLOCK);
        (&block[tile[1] % BLOCK * across + tile[0] % BLOCK], j % SIDE * SIDE + i % SIDE)
    }

    #[cfg(test)]
    pub(super) fn column(&self, place: [usize; 2]) -> super::Column {
        let (tile, lane) = self.locate(place);
        tile.column(lane)
    }

    /// Adds the heights at which a column's material begins and ends, and gives the sweep that
    /// last lowered its top.
    #[inline]
    pub(super) fn push_ends(&self, place: [usize; 2], ends: &mut Vec<f32>) -> Option<usize> {
        let (tile, lane) = self.locate(place);
        tile.push_ends(lane, ends);
        tile.cutter(lane)
    }

    /// The height of material that a column has lost.
    pub(super) fn removed(&self, place: [usize; 2]) -> f32 {
        let (tile, lane) = self.locate(place);
        tile.removed(lane)
    }

    /// The same for each column of a row.
    pub(super) fn removed_in_row(&self, row: usize) -> Vec<f32> {
        let mut removed = Vec::with_capacity(self.tiles[0] * SIDE);
        for tile in 0..self.tiles[0] {
            let (tile, first) = self.locate([tile * SIDE, row]);
            removed.extend((first..first + SIDE).map(|lane| tile.removed(lane)));
        }
        removed.truncate(self.lattice.counts()[0]);
        removed
    }

    /// The sweep that last lowered the column nearest to a point.
    pub(super) fn cutter_near(&self, x: f64, y: f64) -> Option<usize> {
        let nearest = |axis: usize, at: f64| {
            ((self.lattice.place(axis, at) + 0.5) as usize).min(self.lattice.counts()[axis] - 1)
        };
        let (tile, lane) = self.locate([nearest(0, x), nearest(1, y)]);
        tile.cutter(lane)
    }
}

fn job<'a>(toolpath: &'a Toolpath, lattice: &Lattice, watch: &'a Watch) -> Job<'a> {
    let [along_x, along_y] = lattice.pitch();
    // A square corner of material may stand out this far from its nearest column.
    let margin = 1.2 * along_x.hypot(along_y);
    let widen = |gauges: &[_; 4]| gauges.each_ref().map(|gauge| watch::widened(gauge, margin));
    let sweeps = 0..toolpath.sweeps().len();
    let worst = |part: Part| {
        let used = watch.sweeps.iter().any(|watched| watched.has(part));
        sweeps.clone().filter(|_| used).map(|_| Worst::default()).collect()
    };
    Job {
        toolpath,
        watch,
        wide: watch.gauges.iter().map(widen).collect(),
        tile_size: lattice.pitch().map(|pitch| pitch * SIDE as f64),
        worst: Part::ALL.map(worst),
        removed: sweeps.map(|_| AtomicU64::new(0)).collect(),
    }
}
