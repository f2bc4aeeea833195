//! The formats of `treemeta tree`. None recurses, and each takes time and room in proportion to
//! the number of nodes, however deep the trees are.

mod layout;
mod svg;

use crate::text::{fold_indentation, quoted, shortened, visible};
use std::io::{self, Write};
use treemeta::{Forest, Step, Tree};

/// How many characters of a leaf a picture shows.
const MAX_CAPTION: usize = 40;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// An outline, with lines and columns
    Text,
    /// One array of trees, with byte offsets
    Json,
    /// One S-expression on a line for each tree
    Sexp,
    /// A graph for Graphviz
    Dot,
    /// A picture
    Svg,
}

impl Format {
    pub fn write(self, forest: &Forest, out: &mut impl Write) -> io::Result<()> {
        match self {
            Format::Text => write_text(forest, out),
            Format::Json => write_json(forest, out),
            Format::Sexp => write!(out, "{forest}"),
            Format::Dot => write_dot(forest, out),
            Format::Svg => svg::write_svg(forest, out),
        }
    }
}

fn steps<'t>(forest: &'t Forest) -> impl Iterator<Item = Step<'t>> {
    forest.trees().flat_map(Tree::walk)
}

/// What a picture says of a tree: a node's name, or a leaf's text.
fn caption(tree: Tree) -> String {
    if tree.is_leaf() {
        visible(&shortened(tree.text().chars(), MAX_CAPTION))
    } else {
        tree.name().to_owned()
    }
}

fn write_text(forest: &Forest, out: &mut impl Write) -> io::Result<()> {
    // For each open tree, how many of its branches are still to come.
    let mut to_come: Vec<usize> = Vec::new();
    for step in steps(forest) {
        let Step::Enter(tree) = step else {
            to_come.pop();
            continue;
        };
        if let Some((siblings, outer)) = to_come.split_last_mut() {
            *siblings -= 1;
            let (folded, words) = fold_indentation(outer.len());
            out.write_all(words.as_bytes())?;
            for &count in &outer[folded..] {
                out.write_all(if count > 0 { "│  " } else { "   " }.as_bytes())?;
            }
            out.write_all(if *siblings > 0 { "├─ " } else { "└─ " }.as_bytes())?;
        }
        match (tree.is_leaf(), tree.name()) {
            (false, name) => write!(out, "{name}")?,
            (true, "") => write!(out, "{}", quoted(tree.text()))?,
            (true, name) => write!(out, "{name} {}", quoted(tree.text()))?,
        }
        writeln!(out, "  {}:{}", tree.line(), tree.column())?;
        to_come.push(tree.branches().len());
    }
    Ok(())
}

/// The same as the runtime's `Serialize` gives, which needs far more memory for a deep tree.
fn write_json(forest: &Forest, out: &mut impl Write) -> io::Result<()> {
    out.write_all(b"[")?;
    let mut comma = "";
    for step in steps(forest) {
        match step {
            Step::Enter(tree) => {
                let (kind, span) = (if tree.is_leaf() { "leaf" } else { "node" }, tree.span());
                write!(out, "{comma}{{\"{kind}\":")?;
                serde_json::to_writer(&mut *out, tree.name())?;
                write!(out, ",\"span\":[{},{}],", span.start, span.end)?;
                if tree.is_leaf() {
                    out.write_all(b"\"text\":")?;
                    serde_json::to_writer(&mut *out, tree.text())?;
                } else {
                    out.write_all(b"\"branches\":[")?;
                }
                comma = "";
            }
            Step::Leave(tree) => {
                out.write_all(if tree.is_leaf() { b"}" } else { b"]}" })?;
                comma = ",";
            }
        }
    }
    out.write_all(b"]\n")
}

fn write_dot(forest: &Forest, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "digraph trees {{")?;
    writeln!(out, "  ordering=out;\n  node [fontname=monospace];\n  edge [arrowhead=none];")?;
    let (mut open, mut count) = (Vec::new(), 0_usize);
    for step in steps(forest) {
        let Step::Enter(tree) = step else {
            open.pop();
            continue;
        };
        // Graphviz reads HTML's entities even in a plain string.
        let label = quoted(&caption(tree).replace('&', "&amp;"));
        let shape = if tree.is_leaf() { ", shape=box" } else { "" };
        writeln!(out, "  n{count} [label={label}{shape}];")?;
        if let Some(parent) = open.last() {
            writeln!(out, "  n{parent} -> n{count};")?;
        }
        open.push(count);
        count += 1;
    }
    writeln!(out, "}}")
}
