//! Fills the cells of a few rows with triangles.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Facet;
use super::field::{ColumnIndex, Field, LEVEL_LAYERS, corners};
use super::link::{self, Links};

type Vertex = [f32; 3];

pub(super) struct Band<'a> {
    field: &'a Field<'a>,
    facets: Vec<Facet>,
    /// The links that one cell has needed and its neighbour will.
    waiting: FxHashMap<[ColumnIndex; 2], Links>,
}

/// The surface's way round a cell.
#[derive(Default)]
struct CellLoop {
    vertices: SmallVec<[Vertex; 12]>,
    /// For each wall: the place of its first vertex, and the side of the cell that it is on.
    walls: SmallVec<[(usize, usize); 4]>,
}

impl<'a> Band<'a> {
    pub(super) fn facets(field: &'a Field<'a>, rows: Range<usize>) -> Vec<Facet> {
        let mut band = Self { field, facets: Vec::new(), waiting: FxHashMap::default() };
        for row in rows {
            for cell in (0..field.cells()[0]).map(|at| [at, row]) {
                if field.is_plain(cell) {
                    band.fill_plain(cell);
                } else {
                    band.fill_loops(cell);
                }
            }
        }
        band.facets.shrink_to_fit();
        band.facets
    }

    /// Even layers face down.
    #[inline]
    fn push(&mut self, [a, b, c]: Facet, layer: usize) {
        self.facets.push(if layer % 2 == 1 { [a, b, c] } else { [a, c, b] });
    }

    fn fill_plain(&mut self, cell: ColumnIndex) {
        let field = self.field;
        for layer in 0..field.ends(cell).len() {
            if layer >= LEVEL_LAYERS || !field.is_level(cell, layer) {
                let [a, b, c, d] = corners(cell).map(|node| field.vertex(node, layer));
                // The diagonal follows a ridge or a valley rather than cross it.
                let halves = if (a[2] - c[2]).abs() <= (b[2] - d[2]).abs() {
                    [[a, b, c], [a, c, d]]
                } else {
                    [[a, b, d], [b, c, d]]
                };
                halves.into_iter().for_each(|facet| self.push(facet, layer));
            } else if !field.is_level([cell[0] - 1, cell[1]], layer) {
                self.fill_strip(cell, layer);
            }
        }
    }

    /// Fills a run of level cells, leaving out the vertices that have level cells all round.
    fn fill_strip(&mut self, [first, row]: ColumnIndex, layer: usize) {
        let field = self.field;
        let level = |at: usize, row: usize| field.is_level([at, row], layer);
        let mut last = [row, row + 1].map(|row| field.vertex([first, row], layer));
        for at in first + 1.. {
            let ends = !level(at, row);
            for (side, beyond) in [(0, row - 1), (1, row + 1)] {
                if ends || !(level(at - 1, beyond) && level(at, beyond)) {
                    let vertex = field.vertex([at, row + side], layer);
                    self.push([last[0], vertex, last[1]], layer);
                    last[side] = vertex;
                }
            }
            if ends {
                break;
            }
        }
    }

    fn fill_loops(&mut self, cell: ColumnIndex) {
        let (field, nodes) = (self.field, corners(cell));
        let sides =
            [[0, 1], [1, 2], [3, 2], [0, 3]].map(|side| self.links(side.map(|at| nodes[at])));
        let mut done =
            nodes.map(|node| SmallVec::<[bool; 8]>::from_elem(false, field.ends(node).len()));
        for (mut corner, mut end) in
            (0..4).flat_map(|at| (0..field.ends(nodes[at]).len()).map(move |end| (at, end)))
        {
            let mut round = CellLoop::default();
            while !std::mem::replace(&mut done[corner][end], true) {
                round.vertices.push(field.vertex(nodes[corner], end));
                // Seen from above, a top is gone round anticlockwise and a bottom clockwise.
                let side = if end % 2 == 1 { corner } else { (corner + 3) % 4 };
                let here = (nodes[corner], end);
                let link = sides[side].iter().find(|link| link.ends.contains(&here));
                let link = link.expect("every end is linked on every side");
                let upward = link.ends[0] == here;
                if let Some([bottom, top]) = link.wall {
                    round.walls.push((round.vertices.len(), side));
                    round.vertices.extend(if upward { [bottom, top] } else { [top, bottom] });
                }
                let next = link.ends[usize::from(upward)];
                corner = if next.0 == nodes[side] { side } else { (side + 1) % 4 };
                end = next.1;
            }
            self.fill(round);
        }
    }

    fn links(&mut self, nodes: [ColumnIndex; 2]) -> Links {
        self.waiting.remove(&nodes).unwrap_or_else(|| {
            let links = link::links(self.field, nodes);
            self.waiting.insert(nodes, links.clone());
            links
        })
    }

    /// No new edge may lie in a side of the cell, where the neighbour could have it too.
    fn fill(&mut self, CellLoop { mut vertices, walls }: CellLoop) {
        match walls[..] {
            [] if vertices.len() <= 4 => self.fan(&vertices),
            [(first, one), (second, other)]
                if one != other
                    && second - first <= 5
                    && vertices.len() - (second - first) <= 5 =>
            {
                vertices.rotate_left(first + 1);
                let (near, far) = vertices.split_at(second - first);
                self.fan(near);
                self.fan(far);
                self.fan(&[far[far.len() - 1], near[0], near[near.len() - 1], far[0]]);
            }
            _ => {
                let sum = |axis: usize| vertices.iter().map(|at| f64::from(at[axis])).sum::<f64>();
                let middle = [0, 1, 2].map(|axis| (sum(axis) / vertices.len() as f64) as f32);
                vertices.push(vertices[0]);
                vertices.insert(0, middle);
                self.fan(&vertices);
            }
        }
    }

    fn fan(&mut self, vertices: &[Vertex]) {
        if let Some((&hub, rim)) = vertices.split_first() {
            self.facets.extend(rim.array_windows().map(|&[one, next]| [hub, one, next]));
        }
    }
}
