//! The promises of `docs/limits.md`. Nothing is timed: a size is chosen so that the test would not
//! end, or would overflow its stack, if the promise were broken.

mod grammars;
mod inputs;

/// Runs `test` on a thread whose stack is as small as the one that is promised to be enough.
fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), middle, &close.repeat(depth)].concat()
}
