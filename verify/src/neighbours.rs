//! Merges faults that lie side by side, so that each place is reported once.

use ncproof_model::Point;
use rustc_hash::FxHashMap;

use crate::mesh::Groups;

/// One place where something is wrong.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub at: Point,
    /// Only spots of one kind merge.
    pub kind: u32,
    /// About how far off a neighbour may be; the same for all of a kind.
    pub reach: f64,
    /// It goes on from the spot before it.
    pub follows: bool,
}

/// The indices of the spots in each neighbourhood. Both are in the order of the spots.
pub(crate) fn neighbourhoods(spots: impl ExactSizeIterator<Item = Spot>) -> Vec<Vec<usize>> {
    let count = spots.len();
    let mut groups = Groups::new(count);
    // The first spot in each cell of a grid stands for all there.
    let mut cells: FxHashMap<(u32, [i64; 3]), (u32, Point)> = FxHashMap::default();
    for (spot, index) in spots.zip(0_u32..) {
        if spot.follows && index > 0 {
            groups.join(index - 1, index);
        }
        let cell: [i64; 3] =
            std::array::from_fn(|axis| (spot.at[axis] / spot.reach).floor() as i64);
        let first = cells.entry((spot.kind, cell)).or_insert((index, spot.at)).0;
        groups.join(first, index);
        for step in 0..27 {
            let beside =
                [cell[0] + step % 3 - 1, cell[1] + step / 3 % 3 - 1, cell[2] + step / 9 - 1];
            match cells.get(&(spot.kind, beside)) {
                Some(&(other, at)) if (at - spot.at).norm() <= spot.reach => {
                    groups.join(other, index)
                }
                _ => {}
            }
        }
    }
    let mut members = vec![Vec::new(); count];
    (0..count).for_each(|index| members[groups.leader(index as u32)].push(index));
    members.retain(|members| !members.is_empty());
    members
}

/// A spot that a tool of this radius made. Passes above each other, or a usual stepover apart, are
/// neighbours.
pub(crate) fn tool_mark(at: Point, tool: u32, radius: f64, follows: bool) -> Spot {
    let reach = (1.5 * radius).clamp(0.5, 5.0);
    Spot { at: Point::new(at.x, at.y, 0.0), kind: tool, reach, follows }
}
