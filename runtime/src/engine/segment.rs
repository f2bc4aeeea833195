//! A piece of stack to go on in, on each kind of system.

#[cfg(not(target_family = "wasm"))]
pub use switching::*;
#[cfg(target_family = "wasm")]
pub use wasm::*;

#[cfg(not(target_family = "wasm"))]
mod switching {
    #[cfg(all(target_os = "linux", target_pointer_width = "64"))]
    pub use crate::engine::pages::MappedStack as Segment;
    #[cfg(not(all(target_os = "linux", target_pointer_width = "64")))]
    pub use corosensei::stack::DefaultStack as Segment;
    use corosensei::stack::Stack;

    pub fn allocate(bytes: usize) -> Option<Segment> {
        Segment::new(bytes).ok()
    }

    /// `work` is told the lowest address of the segment.
    pub fn run<R>(segment: &mut Segment, work: impl FnOnce(usize) -> R) -> R {
        let bottom = segment.limit().get();
        corosensei::on_stack(segment, || work(bottom))
    }
}

/// WebAssembly cannot switch stacks, so there a run that needs a segment gets a diagnostic.
#[cfg(target_family = "wasm")]
mod wasm {
    pub enum Segment {}

    pub fn allocate(_: usize) -> Option<Segment> {
        None
    }

    pub fn run<R>(segment: &mut Segment, _: impl FnOnce(usize) -> R) -> R {
        match *segment {}
    }
}
