//! Passes that make a plan quicker. None may change what a translator writes or reports, except
//! for the place where the depth limit strikes, and each works with any of the others left out.

mod code;
mod dispatch;
mod peek;
mod recursion;
mod scans;
mod starts;

use crate::plan::Plan;

pub struct Pass {
    pub name: &'static str,
    run: fn(&mut Plan),
}

/// In the order in which they run.
pub const PASSES: &[Pass] = &[
    Pass { name: "peek_tokens", run: peek::peek_tokens },
    Pass { name: "merge_classes", run: scans::merge_classes },
    Pass { name: "drop_reservations", run: scans::drop_reservations },
    Pass { name: "step_over_spaces", run: scans::step_over_spaces },
    Pass { name: "scan_runs", run: scans::scan_runs },
    Pass { name: "memoise", run: recursion::memoise },
    Pass { name: "hoist_starts", run: starts::hoist_starts },
    Pass { name: "dispatch", run: dispatch::dispatch },
    Pass { name: "aim_once", run: starts::aim_once },
    Pass { name: "write_directly", run: code::write_directly },
    Pass { name: "drop_guards", run: recursion::drop_guards },
    Pass { name: "share_branches", run: code::share_branches },
    Pass { name: "fuse_shapes", run: code::fuse_shapes },
    Pass { name: "join_texts", run: code::join_texts },
];

pub fn optimise(plan: &mut Plan, is_wanted: &dyn Fn(&str) -> bool) {
    PASSES.iter().filter(|pass| is_wanted(pass.name)).for_each(|pass| (pass.run)(plan));
}
