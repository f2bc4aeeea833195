//! The `treemeta` program, tried from the outside. One binary, because each costs a link.

mod build;
mod cases;
mod command_line;
mod diagram;
mod docs;
mod fmt;
mod generate;
mod lsp;
mod new;
#[cfg(unix)]
mod outside;
mod saved_files;
mod support;
mod trace;
mod tree;
mod watch;
