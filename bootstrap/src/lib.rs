//! The seed from which `treemeta` builds: its own two grammars, as generated Rust. It is part of
//! `treemeta`, and promises nothing to other crates.
//!
//! ```
//! let items = treemeta_seed::reader::parse(".META top .END")?;
//! assert_eq!(items.to_string(), "(Start \"top\")\n(End)\n");
//! # Ok::<(), treemeta_runtime::Failure>(())
//! ```

/// `emitter.meta`, which spells a plan out as Rust.
pub mod emitter;
/// `reader.meta`, which reads a grammar into trees.
pub mod reader;
