//! One thread's work: a square of tiles, taken through the whole program.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use pulp::{Simd, WithSimd};

use super::keep_out::{KeepOuts, WorstOverlap, Zone};
use super::tile::{Heights, LANES, RowSums, SIDE, Tile};
use super::{GROUP, VOLUME_UNIT};
use crate::bounds::Bounds;
use crate::sweep::{CLEAR, PreparedSweep, Sweep};
use crate::tool::Face;
use crate::toolpath::{SweepGroup, Toolpath};

/// What all groups share.
pub(super) struct GridCut<'a> {
    pub(super) toolpath: &'a Toolpath,
    pub(super) keep_outs: &'a KeepOuts,
    /// The keep-out solids' widened undersides, for each tool and zone.
    pub(super) wide: Vec<[Vec<Face>; 4]>,
    /// The size of a tile along X and Y.
    pub(super) tile_size: [f64; 2],
    /// For each sweep: the height of the columns that it took, in [`VOLUME_UNIT`]s.
    pub(super) removed: Vec<AtomicU64>,
    /// For each zone and sweep; empty for a zone that is never kept out.
    pub(super) worst: [Vec<WorstOverlap>; 4],
}

pub(super) struct TileGroup<'a> {
    grid_cut: &'a GridCut<'a>,
    /// Row by row, `across` in each.
    tiles: &'a mut [Tile],
    across: usize,
    /// The number of its first column among all the grid's.
    first_column: u32,
    /// Round the columns, up to the highest material or above.
    bounds: Bounds,
    /// As `GridContacts::deepest`.
    deepest: Vec<Option<(f64, usize)>>,
    floors: Heights,
}

/// A sweep, prepared for the tiles.
struct TilePass<'a> {
    index: usize,
    sweep: &'a Sweep,
    prepared: PreparedSweep,
    path: Bounds,
}

impl TilePass<'_> {
    /// The tip comes no nearer than this to a tile, seen from above.
    #[inline(always)]
    fn gap(&self, tile: &Bounds) -> f64 {
        let gap = self.path.plan_gap(tile);
        let (size, own) = (tile.size().xy(), self.path.size());
        if own.x.min(own.y) < size.x {
            return gap;
        }
        let center = tile.center();
        gap.max(self.prepared.distance(center.x, center.y) - 0.5 * size.norm())
    }
}

#[inline(always)]
fn lowest(faces: &[Face], gap: f64) -> f64 {
    let mut lowest = f64::INFINITY;
    for face in faces {
        let height = face.height_at(gap);
        lowest = if height < lowest { height } else { lowest };
    }
    lowest
}

fn reach(faces: &[Face]) -> f64 {
    faces.last().map_or(0.0, |face| face.radius)
}

impl WithSimd for TileGroup<'_> {
    type Output = Vec<Option<(f64, usize)>>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Self::Output {
        let toolpath = self.grid_cut.toolpath;
        let leaves = toolpath.leaves(|group| self.may_matter(group));
        for (count, (group, indices)) in leaves.into_iter().enumerate() {
            if count % 16 == 0 {
                self.update_peak();
            }
            if !self.may_matter(group) {
                continue;
            }
            let under_body = self.tiles_under_body(group);
            for index in indices {
                let sweep = &toolpath.sweeps()[index];
                if sweep.lowest() < self.bounds.max.z {
                    let pass = TilePass {
                        index,
                        sweep,
                        prepared: PreparedSweep::of(sweep),
                        path: sweep.path_bounds(),
                    };
                    self.follow(simd, &pass, under_body);
                }
            }
        }
        self.deepest
    }
}

impl<'a> TileGroup<'a> {
    pub(super) fn new(
        grid_cut: &'a GridCut<'a>,
        tiles: &'a mut [Tile],
        across: usize,
        number: usize,
    ) -> Self {
        let bounds = tiles.iter().map(|tile| tile.bounds).fold(Bounds::EMPTY, Bounds::union);
        let first_column = (number * GROUP * GROUP * LANES) as u32;
        let deepest = vec![None; grid_cut.toolpath.tools().len()];
        Self { grid_cut, tiles, across, first_column, bounds, deepest, floors: [0.0; LANES] }
    }

    fn update_peak(&mut self) {
        self.bounds.max.z =
            self.tiles.iter().map(|tile| tile.bounds.max.z).fold(f64::MIN, f64::max);
    }

    #[inline]
    fn may_matter(&self, group: &SweepGroup) -> bool {
        let Some(tool) = group.tool else { return true };
        let (gap, wide) = (group.bounds.plan_gap(&self.bounds), &self.grid_cut.wide[tool as usize]);
        let depth = self.bounds.max.z - group.bounds.min.z;
        let envelope = &self.grid_cut.toolpath.tools()[tool as usize].envelope;
        envelope.height_at(gap) < depth
            || lowest(&wide[Zone::Cutter as usize], gap) < depth
            || self.body_may_matter(tool, gap, depth)
    }

    /// Whether material `gap` from the axis and `depth` above the tip may touch the shank or the
    /// holder, or call for a longer stickout.
    #[inline(always)]
    fn body_may_matter(&self, tool: u32, gap: f64, depth: f64) -> bool {
        let wide = &self.grid_cut.wide[tool as usize];
        lowest(&wide[Zone::Shank as usize], gap) < depth
            || lowest(&wide[Zone::Holder as usize], gap) < depth
            || self.may_deepen(tool, gap, depth)
    }

    #[inline(always)]
    fn may_deepen(&self, tool: u32, gap: f64, depth: f64) -> bool {
        let deepest = self.deepest[tool as usize].map_or(0.0, |(deepest, _)| deepest);
        depth - self.grid_cut.keep_outs.holders[tool as usize].height_at(gap) > deepest + 1e-4
    }

    /// A bit for each tile that the shank or the holder has to be tested on.
    fn tiles_under_body(&self, group: &SweepGroup) -> u64 {
        let Some(tool) = group.tool else { return u64::MAX >> (64 - self.tiles.len()) };
        let matters = |bounds: &Bounds| {
            let depth = bounds.max.z - group.bounds.min.z;
            self.body_may_matter(tool, group.bounds.plan_gap(bounds), depth)
        };
        if !matters(&self.bounds) {
            return 0;
        }
        self.tiles.iter().rev().fold(0, |bits, tile| bits << 1 | u64::from(matters(&tile.bounds)))
    }

    /// A bit for each tile within `radius` of a box.
    #[inline(always)]
    fn tiles_near(&self, path: &Bounds, radius: f64) -> u64 {
        let range = |axis: usize, count: usize| {
            let place = |at: f64| (at - self.bounds.min[axis]) / self.grid_cut.tile_size[axis];
            let end = ((place(path.max[axis] + radius) + 1.0001) as usize).min(count);
            (place(path.min[axis] - radius) as usize).min(end)..end
        };
        let across = range(0, self.across);
        let row = (1 << across.end) - (1 << across.start);
        range(1, self.tiles.len() / self.across)
            .fold(0, |bits, at| bits | row << (at * self.across))
    }

    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S, pass: &TilePass<'_>, under_body: u64) {
        let (grid_cut, tool) = (self.grid_cut, pass.sweep.tool as usize);
        let zones = grid_cut.keep_outs.sweeps.get(pass.index).copied().unwrap_or_default();
        for zone in Zone::ALL {
            if zones.has(zone) {
                let near = self.tiles_near(&pass.path, reach(&grid_cut.wide[tool][zone as usize]));
                for tile in bits(if zone.is_above_flutes() { near & under_body } else { near }) {
                    self.probe(simd, pass, zone, tile);
                }
            }
        }
        self.cut(simd, pass);
        if !grid_cut.keep_outs.holders[tool].is_empty() {
            for tile in bits(under_body) {
                self.sound(simd, pass, tile);
            }
        }
    }

    /// Sets `floors` to the underside of the swept faces, in the rows that they may cover.
    #[inline(always)]
    fn lay<S: Simd>(
        &mut self,
        simd: S,
        pass: &TilePass<'_>,
        faces: &[Face],
        tile: usize,
    ) -> Range<usize> {
        let (tile, floors) = (&self.tiles[tile], &mut self.floors);
        let rows = tile.rows_near(&pass.path, reach(faces));
        FloorFill { tile, pass, faces, rows: rows.clone(), floors }.run(simd);
        rows
    }

    #[inline(always)]
    fn cut<S: Simd>(&mut self, simd: S, pass: &TilePass<'_>) {
        let (sweep, envelope) = self.grid_cut.toolpath.cut(pass.index);
        let (by, mut removed): (_, RowSums) = (pass.index as u32, [0.0; SIDE]);
        for tile in bits(self.tiles_near(&pass.path, envelope.radius())) {
            let bounds = &self.tiles[tile].bounds;
            let floor = pass.path.min.z + lowest(envelope.faces(), pass.gap(bounds));
            if floor as f32 >= bounds.max.z as f32 {
                continue;
            }
            let rows = self.lay(simd, pass, envelope.faces(), tile);
            if envelope.undercuts() {
                self.tiles[tile].undercut((sweep, envelope), &self.floors, rows, by, &mut removed);
            } else {
                self.tiles[tile].cut_down(simd, &self.floors, rows, by, &mut removed);
            }
        }
        let removed = (f64::from(removed.iter().sum::<f32>()) / VOLUME_UNIT + 0.5) as u64;
        if removed > 0 {
            self.grid_cut.removed[pass.index].fetch_add(removed, Ordering::Relaxed);
        }
    }

    /// Looks for material of one tile in or near a keep-out solid.
    #[inline(always)]
    fn probe<S: Simd>(&mut self, simd: S, pass: &TilePass<'_>, zone: Zone, tile: usize) {
        let grid_cut = self.grid_cut;
        let wide = &grid_cut.wide[pass.sweep.tool as usize][zone as usize];
        let bounds = &self.tiles[tile].bounds;
        let most = (bounds.max.z - pass.path.min.z - lowest(wide, pass.gap(bounds))) as f32;
        let worst = &grid_cut.worst[zone as usize][pass.index];
        let first = self.first_column + (tile * LANES) as u32;
        if most <= 0.0 || !worst.yields_to(most, first) {
            return;
        }
        let rows = self.lay(simd, pass, wide, tile);
        if self.tiles[tile].excess(simd, &self.floors, rows) <= 0.0 {
            return;
        }
        worst.offer_near();
        let rows =
            self.lay(simd, pass, grid_cut.keep_outs.solid(pass.sweep.tool, zone).faces(), tile);
        if self.tiles[tile].excess(simd, &self.floors, rows.clone()) > 0.0
            && let Some((overlap, lane)) = self.worst_lane(pass, zone, &self.tiles[tile], rows)
        {
            worst.offer(overlap.min(most), first + lane as u32);
        }
    }

    /// The column with the most material in a keep-out solid whose underside is in `floors`.
    fn worst_lane(
        &self,
        pass: &TilePass<'_>,
        zone: Zone,
        tile: &Tile,
        rows: Range<usize>,
    ) -> Option<(f32, usize)> {
        let (sweep, keep_out) = (pass.sweep, self.grid_cut.keep_outs.solid(pass.sweep.tool, zone));
        let follows_flutes = zone.is_above_flutes() && sweep.descends();
        let plain = !keep_out.undercuts() && !follows_flutes;
        let tool = self.grid_cut.toolpath.tool_of(sweep);
        let mut worst = (0.0, None);
        for lane in rows.start * SIDE..rows.end * SIDE {
            let mut overlap = tile.top[lane] - self.floors[lane];
            if overlap > worst.0 && !plain {
                let [x, y] = tile.position(lane);
                let spans = super::kept_clear(sweep, tool, (zone, keep_out), x, y);
                overlap = super::overlap(&tile.column(lane), &spans) as f32;
            }
            if overlap > worst.0 {
                worst = (overlap, Some(lane));
            }
        }
        Some(worst.0).zip(worst.1)
    }

    /// Finds how long the tool must be for its holder to clear one tile.
    #[inline(always)]
    fn sound<S: Simd>(&mut self, simd: S, pass: &TilePass<'_>, tile: usize) {
        let (grid_cut, tool, bounds) = (self.grid_cut, pass.sweep.tool, &self.tiles[tile].bounds);
        if self.may_deepen(tool, pass.gap(bounds), bounds.max.z - pass.path.min.z) {
            let rows =
                self.lay(simd, pass, grid_cut.keep_outs.holders[tool as usize].faces(), tile);
            let depth = f64::from(self.tiles[tile].excess(simd, &self.floors, rows));
            let deepest = &mut self.deepest[tool as usize];
            if depth > deepest.map_or(0.0, |(deepest, _)| deepest) {
                *deepest = Some((depth, pass.index));
            }
        }
    }
}

/// Sets `floors` to the underside of some faces along a pass, in these rows of a tile.
struct FloorFill<'a> {
    tile: &'a Tile,
    pass: &'a TilePass<'a>,
    faces: &'a [Face],
    rows: Range<usize>,
    floors: &'a mut Heights,
}

impl FloorFill<'_> {
    /// Not inlined, as it holds a loop for each kind of sweep and face.
    #[inline(never)]
    fn run<S: Simd>(self, simd: S) {
        simd.vectorize(self);
    }
}

impl WithSimd for FloorFill<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { tile, pass, faces, rows, floors } = self;
        floors.fill(CLEAR as f32);
        for face in faces {
            if pass.path.min.z + face.level < tile.bounds.max.z {
                tile.lower(simd, (&pass.prepared, face), rows.clone(), floors);
            }
        }
    }
}

/// The places of the bits that are set, lowest first.
#[inline(always)]
fn bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}
