//! Trees as a picture: names at the nodes, and text at the leaves.

use super::layout::{Placed, place};
use super::{caption, steps};
use crate::text::markup;
use std::io::{self, Write};
use treemeta::{Forest, Tree};
use unicode_width::UnicodeWidthStr;

const MARGIN: i64 = 16;
const BOX_HEIGHT: i64 = 26;
const ROW_HEIGHT: i64 = 58;
/// From the top of a box to the foot of its letters.
const BASELINE: i64 = 18;
const PADDING: i64 = 10;
/// In tenths of a pixel: a little more than a monospaced character takes at the size in `STYLE`.
const CHARACTER_WIDTH: i64 = 86;

const STYLE: &str = "\
text { font: 14px ui-monospace, Menlo, Consolas, monospace; text-anchor: middle; white-space: pre; fill: #1f2933 }
line { stroke: #8793a1; stroke-width: 1.5 }
.node rect { fill: #dcebfb; stroke: #4a7fbd }
.node text { font-weight: bold }
.leaf rect { fill: #fff6d6; stroke: #c9a227 }
.error rect { fill: #fde0de; stroke: #c8423b }";

pub fn write_svg(forest: &Forest, out: &mut impl Write) -> io::Result<()> {
    let half_width = |tree: Tree| caption(tree).width() as i64 * CHARACTER_WIDTH / 20 + PADDING;
    let placed = place(steps(forest), half_width);
    let (x, top) =
        (|it: &Placed| MARGIN + it.centre, |it: &Placed| MARGIN + it.row as i64 * ROW_HEIGHT);
    let width = placed.iter().map(|it| x(it) + it.half_width).max().unwrap_or(0) + MARGIN;
    let height = placed.iter().map(|it| top(it) + BOX_HEIGHT).max().unwrap_or(0) + MARGIN;

    let size = format!(r#"width="{width}" height="{height}""#);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}">"#
    )?;
    writeln!(out, "<style>\n{STYLE}\n</style>")?;
    writeln!(out, r#"<rect {size} rx="8" fill="white"/>"#)?;
    for branch in &placed {
        let Some(node) = branch.parent.map(|parent| &placed[parent]) else { continue };
        let (x1, y1, x2, y2) = (x(node), top(node) + BOX_HEIGHT, x(branch), top(branch));
        writeln!(out, r#"<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>"#)?;
    }
    for it in &placed {
        let (tree, x, y) = (it.tree, x(it), top(it));
        let (class, radius) = match tree.name() {
            _ if tree.is_leaf() => ("leaf", 3),
            "Error" => ("node error", BOX_HEIGHT / 2),
            _ => ("node", BOX_HEIGHT / 2),
        };
        let (left, width) = (x - it.half_width, 2 * it.half_width);
        let title = markup(&format!("{} {}:{}", tree.name(), tree.line(), tree.column()));
        write!(out, r#"<g class="{class}"><title>{}</title>"#, title.trim_start())?;
        write!(
            out,
            r#"<rect x="{left}" y="{y}" width="{width}" height="{BOX_HEIGHT}" rx="{radius}"/>"#
        )?;
        writeln!(
            out,
            r#"<text x="{x}" y="{}">{}</text></g>"#,
            y + BASELINE,
            markup(&caption(tree))
        )?;
    }
    writeln!(out, "</svg>")
}
