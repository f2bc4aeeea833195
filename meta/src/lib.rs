//! A compiler-compiler in the TREE-META tradition. One `.meta` file is a whole translator: syntax
//! rules build trees, and code rules match them and write text.
//!
//! A [`Grammar`] runs at once, or is written out as Rust that links only `treemeta-runtime`.
//!
//! ```
//! let grammar = treemeta::Grammar::from_text("sum.meta", r#"
//!     .META top
//!     top = sum * ;
//!     sum = sum "+" .NUM :Add[2] / .NUM ;
//!     Add[*left, *right] => "(add " *left " " *right ")" ;
//!     .END
//! "#)?;
//! assert_eq!(grammar.translate("1 + 2 + 3")?, "(add (add 1 2) 3)");
//! # Ok::<(), treemeta::Failure>(())
//! ```

mod build_script;
mod externs;
mod first_bytes;
mod generate;
mod grammar;
mod visit;

pub use build_script::{Build, build};
pub use externs::{Externs, Host};
pub use grammar::Grammar;
pub use treemeta_runtime::{
    Branches, Call, DEFAULT_MAX_DEPTH, Diagnostic, Failure, FailureKind, Forest, HostError, Label,
    MAX_INPUT_BYTES, NoHost, Options, Report, Severity, Step, Tree, TreeBuilder, Walk,
};

// The compiler's stages are open to the command line and to stage 0, and are no promise.
#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod ast;
#[doc(hidden)]
pub mod graph;
#[doc(hidden)]
pub mod interpret;
#[doc(hidden)]
pub mod lint;
#[doc(hidden)]
pub mod loader;
#[doc(hidden)]
pub mod lower;
#[doc(hidden)]
pub mod optimise;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod read;
#[doc(hidden)]
pub mod resolve;
#[doc(hidden)]
pub mod sources;
#[doc(hidden)]
pub mod suggest;

#[doc(hidden)]
pub use loader::Loader;
