//! `!token` needs no mark: it can just look at the characters.

use crate::plan::*;

pub fn peek_tokens(plan: &mut Plan) {
    let is_eager = plan.skips_eagerly;
    plan.visit_tests(&mut |test| match test {
        Test::Any(_) if is_eager => peek(test, None),
        Test::All(tests) => {
            for index in 1..tests.len() {
                if let Test::Aim(aim) = tests[index - 1] {
                    peek(&mut tests[index], Some(aim));
                }
            }
        }
        _ => {}
    });
}

/// `aim` is the one that has just been taken.
fn peek(test: &mut Test, aim: Option<Aim>) {
    if let Test::Any(tests) = test
        && let [Test::Wrapped(Wrapper::NotAhead, inner), Test::Miss(miss)] = &tests[..]
        && let Some(scan) = as_scan(inner, aim)
    {
        *test = Test::Unless { scan, miss: *miss };
    }
}

/// The scan that matches just where `test` does, if `test` is one token or a choice of them.
fn as_scan(test: &Test, aim: Option<Aim>) -> Option<Scan> {
    match test {
        Test::Text { text, is_word, .. } => Some(Scan::sequence([
            Scan::Text(text.clone()),
            if *is_word { Scan::WordEnd } else { Scan::Empty },
        ])),
        Test::Token { scan, .. } => Some(scan.clone()),
        Test::End { .. } => Some(Scan::End),
        Test::Any(tests) => tests
            .iter()
            .map(|test| as_scan(test, aim))
            .collect::<Option<Vec<_>>>()
            .map(Scan::choice),
        Test::All(tests) => match &tests[..] {
            [Test::Aim(own), token] if Some(*own) == aim => as_scan(token, aim),
            _ => None,
        },
        _ => None,
    }
}
