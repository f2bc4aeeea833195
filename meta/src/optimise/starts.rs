//! Does once, for a whole choice, what each of its alternatives would do first.

use crate::plan::*;
use std::mem::take;

/// A false alternative changes nothing, so all of a choice begin at the same place and height.
/// Where tests take their own aim they may not, and the notes stay where they are.
pub fn hoist_starts(plan: &mut Plan) {
    if !plan.skips_eagerly {
        return;
    }
    plan.visit_tests(&mut |test| {
        let Test::Any(alternatives) = test else { return };
        let begins = |alternative: &Test| matches!(alternative, Test::Begin(_));
        if alternatives.iter().any(begins) && !alternatives.iter_mut().any(uses_outer_start) {
            let bare = take(alternatives).into_iter().map(|alternative| match alternative {
                Test::Begin(inner) => *inner,
                other => other,
            });
            *test = Test::Begin(Box::new(Test::any(bare)));
        }
    });
}

fn uses_outer_start(test: &mut Test) -> bool {
    match test {
        Test::Begin(_) => false,
        Test::Steps(steps) if steps.iter().any(|step| matches!(step, Step::Node { .. })) => true,
        _ => test.children().into_iter().any(uses_outer_start),
    }
}

/// Drops an aim that has just been taken.
pub fn aim_once(plan: &mut Plan) {
    plan.visit_tests(&mut |test| {
        let Test::All(tests) = test else { return };
        for index in 1..tests.len() {
            if let Test::Aim(aim) = tests[index - 1] {
                drop_first_aim(&mut tests[index], aim);
            }
        }
        *test = Test::all(take(tests));
    });
}

fn drop_first_aim(test: &mut Test, aim: Aim) {
    match test {
        Test::Aim(own) if *own == aim => *test = Test::True,
        Test::All(tests) => {
            drop_first_aim(&mut tests[0], aim);
            *test = Test::all(take(tests));
        }
        Test::Any(tests) => drop_first_aim(&mut tests[0], aim),
        Test::Begin(first) | Test::Open(first) => drop_first_aim(first, aim),
        Test::Dispatch { arms, .. } => {
            arms.iter_mut().for_each(|(_, arm)| drop_first_aim(arm, aim))
        }
        _ => {}
    }
}
