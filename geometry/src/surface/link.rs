//! The surface's section between two neighbouring columns.

use ncproof_model::Point;
use smallvec::SmallVec;

use super::field::{ColumnIndex, Field};
use crate::column::Column;
use crate::search;
use crate::toolpath::END;

/// In mm: how closely a wall is placed.
const WALL_PRECISION: f64 = 0.002;

/// One end of a column's material: the column, and the end's place in its list.
pub(super) type SpanEnd = (ColumnIndex, usize);
pub(super) type Links = SmallVec<[Link; 2]>;

/// Joins two ends, of one column or of both.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The lower one first.
    pub(super) ends: [SpanEnd; 2],
    /// The bottom and the top of an upright wall on the way.
    pub(super) wall: Option<[[f32; 3]; 2]>,
}

pub(super) fn links(field: &Field<'_>, nodes: [ColumnIndex; 2]) -> Links {
    let height = |(node, end): SpanEnd| field.ends(node)[end];
    let ends = |node: ColumnIndex| (0..field.ends(node).len()).map(move |end| (node, end));
    let mut ends: SmallVec<[SpanEnd; 8]> = ends(nodes[0]).chain(ends(nodes[1])).collect();
    ends.sort_by(|&one, &other| height(one).total_cmp(&height(other)));
    let link = |(number, &[low, high]): (usize, &[SpanEnd; 2])| {
        let lower = (low.0, height(low));
        let upper = (high.0, height(high));
        let steps = low.0 == high.0 || field.may_step(lower, upper);
        let wall = steps.then(|| wall(field, nodes, [lower, upper], number)).flatten();
        Link { ends: [low, high], wall }
    };
    ends.as_chunks().0.iter().enumerate().map(link).collect()
}

/// Finds the wall between two ends from the exact shapes; `None` if there is only a slope.
fn wall(
    field: &Field<'_>,
    nodes: [ColumnIndex; 2],
    ends: [(ColumnIndex, f32); 2],
    number: usize,
) -> Option<[[f32; 3]; 2]> {
    let [low, high] = ends.map(|(_, height)| f64::from(height));
    let middle = 0.5 * (low + high);
    let ends_below = field.ends(nodes[0]).iter().filter(|&&end| f64::from(end) < middle).count();
    let [solid, open] = if ends_below % 2 == 1 { nodes } else { [nodes[1], nodes[0]] };
    let position = |[i, j]: ColumnIndex| Point::new(field.places[0][i], field.places[1][j], middle);
    let (start, way) = (position(solid), position(open) - position(solid));
    let (length, stock) = (way.norm(), field.stock);
    let at = |along: f64| start + way * (along / length);

    let margin = stock.lattice().margin();
    let mut likely = stock.grid.cutter_near(at(length).x, at(length).y);
    let is_material = |along: f64| {
        stock.blank().contains(at(along)) && {
            let remover = stock.exact.remover(at(along), END, likely);
            likely = remover.or(likely);
            remover.is_none()
        }
    };
    let [inside, outside] = search::edge([0.0, length], WALL_PRECISION.min(margin), is_material);
    let column_beside = |node: ColumnIndex| {
        let point = at(if node == solid { inside } else { outside });
        stock.column(point.x, point.y, END)
    };
    let is_cap = ends[0].0 == ends[1].0;
    let lower = column_beside(ends[0].0);
    let upper = if is_cap { lower.clone() } else { column_beside(ends[1].0) };
    let mut bottom = heights(&lower).filter(|&end| end < middle).fold(low, f64::max);
    let mut top = heights(&upper).filter(|&end| end > middle).fold(high, f64::min);
    if top - bottom < (0.25 * (high - low)).max(margin) {
        if !is_cap {
            return None;
        }
        (bottom, top) = (low, high);
    }
    // Walls one above the other are kept apart, lest they meet in an edge.
    let apart =
        margin * (number % 2) as f64 * f64::from(u8::from(stock.blank().contains(at(outside))));
    let point = at(inside.clamp(margin, length - 2.0 * margin) + apart);
    Some([bottom, top].map(|height| [point.x as f32, point.y as f32, height as f32]))
}

fn heights(column: &Column) -> impl Iterator<Item = f64> {
    column.iter().flat_map(|span| [span.bottom, span.top])
}
