//! Groups points that lie side by side.

use ncproof_model::Point;
use rustc_hash::FxHashMap;

use crate::disjoint_sets::DisjointSets;

/// A point, with what says which others it is grouped with.
#[derive(Clone, Copy)]
pub struct Site {
    pub at: Point,
    /// Only sites of one kind merge.
    pub kind: u32,
    /// About how far off a neighbour may be; the same for all of a kind.
    pub reach: f64,
    /// It goes on from the site before it.
    pub follows: bool,
}

/// The indices of the sites in each cluster. Both are in the order of the sites.
pub fn clusters(sites: impl ExactSizeIterator<Item = Site>) -> Vec<Vec<usize>> {
    let count = sites.len();
    let mut groups = DisjointSets::new(count);
    // The first site in each cell of a grid stands for all there.
    let mut cells: FxHashMap<(u32, [i64; 3]), (u32, Point)> = FxHashMap::default();
    for (site, index) in sites.zip(0_u32..) {
        if site.follows && index > 0 {
            groups.join(index - 1, index);
        }
        let cell: [i64; 3] =
            std::array::from_fn(|axis| (site.at[axis] / site.reach).floor() as i64);
        let first = cells.entry((site.kind, cell)).or_insert((index, site.at)).0;
        groups.join(first, index);
        for step in 0..27 {
            let beside =
                [cell[0] + step % 3 - 1, cell[1] + step / 3 % 3 - 1, cell[2] + step / 9 - 1];
            match cells.get(&(site.kind, beside)) {
                Some(&(other, at)) if (at - site.at).norm() <= site.reach => {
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

/// A site that a tool of this radius made. Passes above each other, or a usual stepover apart, are
/// neighbours.
pub fn tool_site(at: Point, tool: u32, radius: f64, follows: bool) -> Site {
    let reach = (1.5 * radius).clamp(0.5, 5.0);
    Site { at: Point::new(at.x, at.y, 0.0), kind: tool, reach, follows }
}
