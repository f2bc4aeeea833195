//! Places trees on a page, in the manner of Reingold and Tilford: neighbours stand as close as
//! their outlines allow, and a node is centred over its branches.

use treemeta::{Step, Tree};

/// The least room between two boxes of one row.
const GAP: i64 = 14;
/// The same, if they belong to different trees.
const GAP_BETWEEN_TREES: i64 = 40;

/// One node or leaf.
pub struct Placed<'t> {
    pub tree: Tree<'t>,
    /// The index of its node, which comes before it.
    pub parent: Option<usize>,
    pub row: usize,
    pub centre: i64,
    pub half_width: i64,
}

/// The left and right edges of each row of some trees, the deepest row first.
#[derive(Default)]
struct Outline {
    rows: Vec<(i64, i64)>,
    /// To be added to every edge, so that moving an outline takes one step.
    shift: i64,
}

impl Outline {
    fn top_down(&self) -> impl Iterator<Item = (i64, i64)> {
        self.rows.iter().rev().map(|(left, right)| (left + self.shift, right + self.shift))
    }

    /// Puts `next` to the right of this, and tells how far it was moved. It takes as many steps
    /// as the lower of the two has rows, which makes the whole layout linear.
    fn append(&mut self, mut next: Outline, gap: i64) -> i64 {
        let needs =
            self.top_down().zip(next.top_down()).map(|((_, right), (left, _))| right + gap - left);
        let moved = needs.max().unwrap_or(0);
        next.shift += moved;
        if next.rows.len() > self.rows.len() {
            std::mem::swap(self, &mut next);
        }
        for (row, (left, right)) in self.rows.iter_mut().rev().zip(next.top_down()) {
            *row = (row.0.min(left - self.shift), row.1.max(right - self.shift));
        }
        moved
    }
}

/// A node whose branches are being placed, with the first of them at 0.
struct Open {
    index: usize,
    branches: Outline,
    last_centre: i64,
}

/// All nodes and leaves in source order. The leftmost edge is at 0.
pub fn place<'t>(
    steps: impl Iterator<Item = Step<'t>>,
    half_width: impl Fn(Tree) -> i64,
) -> Vec<Placed<'t>> {
    let mut placed: Vec<Placed> = Vec::new();
    // For each node, how far it is to the right of its first branch.
    let mut overhangs = Vec::new();
    let (mut open, mut roots) = (Vec::<Open>::new(), Outline::default());
    for step in steps {
        if let Step::Enter(tree) = step {
            let (parent, row) = (open.last().map(|parent| parent.index), open.len());
            open.push(Open { index: placed.len(), branches: Outline::default(), last_centre: 0 });
            placed.push(Placed { tree, parent, row, centre: 0, half_width: half_width(tree) });
            overhangs.push(0);
        } else if let Some(Open { index, branches: mut outline, last_centre }) = open.pop() {
            let Placed { centre, half_width, .. } = &mut placed[index];
            overhangs[index] = last_centre / 2;
            outline.shift -= overhangs[index];
            outline.rows.push((-*half_width - outline.shift, *half_width - outline.shift));
            *centre = match open.last_mut() {
                Some(parent) => {
                    parent.last_centre = parent.branches.append(outline, GAP);
                    parent.last_centre
                }
                None => roots.append(outline, GAP_BETWEEN_TREES),
            };
        }
    }

    // So far each centre is measured from the first of its siblings.
    let left_edge = roots.top_down().map(|(left, _)| left).min().unwrap_or(0);
    for index in 0..placed.len() {
        let first_sibling = |parent: usize| placed[parent].centre - overhangs[parent];
        let origin = placed[index].parent.map_or(-left_edge, first_sibling);
        placed[index].centre += origin;
    }
    placed
}
