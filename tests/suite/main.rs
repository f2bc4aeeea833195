//! Tests of the whole product, through the interpreter and through generated code.

mod back_ends;
mod corpus;
mod json;
mod library;
mod limits;
mod literals;
mod random;
