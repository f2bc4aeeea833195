//! The warnings as a whole. Each single one has its snapshot in `tests/diagnostics`.

mod silent;
