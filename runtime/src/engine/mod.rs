//! The machine, for generated code and the interpreter only. Nothing here is a promise.
//!
//! Both back ends call the same methods in the same order, which is why their output and their
//! messages are equal. A test or an output gives an [`Outcome`]: true, false, or a [`Stop`] whose
//! reason the machine holds.
#![allow(missing_docs)]

mod arena;
mod arithmetic;
mod backing;
mod building;
mod class;
mod code;
pub(crate) mod decode;
pub(crate) mod depth;
mod escape;
mod explain;
mod faults;
mod item;
mod machine;
mod memo;
pub mod pages;
mod run;
mod runs;
mod scan;
mod segment;
mod stack;
mod state;
mod tables;
mod tokens;
mod writer;
mod writing;

pub use crate::diagnostic::Printable;
pub use crate::source::{Position, Source, text_start};
pub use arena::Arena;
pub use arithmetic::{icl_character, shift};
pub use building::Start;
pub use class::Class;
pub use code::release;
pub use decode::{decode, read_file, read_text};
pub use depth::{Room, on_large_stack};
pub use escape::{Style, write_json_string};
pub use explain::describe_character;
pub use item::{Item, kinds};
pub use machine::{Machine, Outcome, Rules, Stop};
pub use memo::Memo;
pub use run::{Externs, Translator, no_externs, to_string};
pub(crate) use stack::Stack;
pub use tables::{Blanks, Enclosure, Site, Tables};
pub(crate) use writer::Writer;
