//! The `treemeta` program, tried from the outside. One binary, because each costs a link.

mod build;
mod command_line;
mod fmt;
mod generate;
#[cfg(unix)]
mod outside;
mod saved_files;
mod support;
