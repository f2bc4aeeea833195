//! Generated code among hostile neighbours, under strict lints. It is compiled in two editions.
#![deny(warnings, missing_docs, rust_2018_idioms, clippy::all, clippy::pedantic)]
#![forbid(unsafe_code)]

/// Declares a module in which the names of the prelude mean something else, beside generated code.
macro_rules! hostile {
    ($name:ident) => {
        /// A translator, with its neighbours.
        pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));

            shadow!(Result Option Vec String Box Some None Ok Err Sized Default Into Write);
            mod core {}
            mod std {}
            mod treemeta_runtime {}
        }
    };
}

macro_rules! shadow {
    ($($name:ident)*) => {$(
        #[allow(dead_code)]
        struct $name;
    )*};
}

hostile!(bare);
hostile!(forms);
hostile!(keywords);

/// Nothing here is called, and nothing may warn of that.
mod unused {
    treemeta_runtime::include_translator!(forms);
    treemeta_runtime::include_translator!(pub(crate) keywords);
}

#[cfg(all(doctest, feature = "manual"))]
#[doc = include_str!("../../../docs/rust-api.md")]
struct Manual;
