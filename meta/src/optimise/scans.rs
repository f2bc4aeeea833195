//! Makes recognisers read whole runs of a class at a time.

use crate::first_bytes::{ByteSet, FirstBytes};
use crate::graph::Graph;
use crate::lower::characters::{union, without};
use crate::plan::*;
use std::mem::take;

/// The characters of a scan that reads exactly one.
fn as_class(scan: &Scan) -> Option<Ranges> {
    match scan {
        Scan::Class(ranges) => Some(ranges.clone()),
        Scan::Text(text) => text.parse::<char>().ok().map(|only| vec![(only, only)]),
        _ => None,
    }
}

/// Finds the classes that are spelt otherwise: as calls, as choices, or with `!`.
pub fn merge_classes(plan: &mut Plan) {
    let graph = Graph::new(plan.scans.iter_mut().map(|rule| rule.scan.callees()).collect());
    let mut classes = vec![None; plan.scans.len()];
    for rule in graph.order {
        plan.scans[rule].scan.visit(&mut |scan| merge(scan, &classes));
        classes[rule] = as_class(&plan.scans[rule].scan);
    }
    plan.visit_whole_scans(&mut |scan| scan.visit(&mut |scan| merge(scan, &classes)));
}

fn merge(scan: &mut Scan, classes: &[Option<Ranges>]) {
    match scan {
        Scan::Call(rule) => *scan = classes[*rule].clone().map_or(Scan::Call(*rule), Scan::Class),
        Scan::Choice(scans) => {
            scans.dedup_by(|next, last| {
                let both = as_class(last).zip(as_class(next));
                both.map(|(first, second)| *last = Scan::Class(union(&first, &second))).is_some()
            });
            *scan = Scan::choice(take(scans));
        }
        Scan::Sequence(scans) => {
            scans.reverse();
            scans.dedup_by(|earlier, class| {
                let Scan::Wrapped(ScanWrapper::NotAhead, unwanted) = earlier else { return false };
                let left = as_class(class)
                    .zip(as_class(unwanted))
                    .map(|(all, unwanted)| without(&all, &unwanted));
                left.map(|left| *class = Scan::Class(left)).is_some()
            });
            *scan = Scan::sequence(take(scans).into_iter().rev());
        }
        _ => {}
    }
}

/// A recogniser that cannot begin like any reserved word need not look at what it has read.
pub fn drop_reservations(plan: &mut Plan) {
    let first_bytes = FirstBytes::of_rules(&mut plan.scans);
    let reserved = ByteSet::of(plan.reserved.iter().filter_map(|word| word.bytes().next()));
    plan.visit_whole_scans(&mut |scan| {
        if let Scan::Wrapped(ScanWrapper::Unreserved, inner) = scan {
            let first = first_bytes.of(inner);
            if !first.may_read_nothing && !first.bytes.overlaps(reserved) {
                *scan = take(inner);
            }
        }
    });
}

/// Tells the machine which bytes it may step over without running `.SKIP`.
pub fn step_over_spaces(plan: &mut Plan) {
    let first_bytes = FirstBytes::of_rules(&mut plan.scans);
    if let Scan::Repeat { scan, min: 0, max: None } = &plan.scans[plan.skip].scan
        && let Some((blanks, _)) = split_round(scan, &first_bytes)
    {
        let ascii = without(&blanks, &[('\u{80}', char::MAX)]);
        plan.plain_blanks = ascii.iter().map(|&(low, high)| (low as u8, high as u8)).collect();
    }
}

/// `$class` becomes a run, and `$( class / other )` becomes `run $( other run )`.
pub fn scan_runs(plan: &mut Plan) {
    let first_bytes = FirstBytes::of_rules(&mut plan.scans);
    plan.visit_whole_scans(&mut |scan| find_runs(scan, &first_bytes));
}

fn find_runs(scan: &mut Scan, first_bytes: &FirstBytes) {
    let split = match scan {
        Scan::Repeat { scan: round, min, max: None } => {
            split_round(round, first_bytes).map(|split| (*min, split))
        }
        _ => None,
    };
    match split {
        Some((0, (class, None))) => *scan = Scan::Run(class),
        Some((1, (class, None))) => {
            *scan = Scan::sequence([Scan::Class(class.clone()), Scan::Run(class)])
        }
        Some((0, (class, Some(mut others)))) => {
            find_runs(&mut others, first_bytes);
            let later = Scan::sequence([others, Scan::Run(class.clone())]).repeated(0);
            *scan = Scan::sequence([Scan::Run(class), later]);
        }
        _ => scan.children().iter_mut().for_each(|scan| find_runs(scan, first_bytes)),
    }
    if let Scan::Sequence(scans) = scan {
        *scan = Scan::sequence(take(scans));
    }
}

/// Splits the round of a loop into the characters that it takes one by one whatever follows, and
/// what it does with the others.
fn split_round(round: &Scan, first_bytes: &FirstBytes) -> Option<(Ranges, Option<Scan>)> {
    match round {
        Scan::Repeat { scan, min: 1, max: None } => Some((as_class(scan)?, None)),
        Scan::Sequence(scans) => match &scans[..] {
            [Scan::Wrapped(ScanWrapper::NotAhead, end), Scan::Class(class)] => {
                let Scan::Text(end) = &**end else { return None };
                let first = end.chars().next()?;
                let here = Scan::sequence([
                    scans[0].clone(),
                    Scan::Class(without(class, &without(class, &[(first, first)]))),
                ]);
                Some((without(class, &[(first, first)]), Some(here)))
            }
            _ => None,
        },
        Scan::Choice(scans) => {
            let split = |(index, scan)| Some((index, split_round(scan, first_bytes)?));
            let (index, (mut class, remainder)) = scans.iter().enumerate().find_map(split)?;
            for earlier in scans[..index].iter().map(|scan| first_bytes.of(scan)) {
                let taken =
                    earlier.bytes.ranges().into_iter().map(|(low, high)| match high.is_ascii() {
                        true => (char::from(low), char::from(high)),
                        false => (char::from(low.min(0x80)), char::MAX),
                    });
                class = without(&class, &taken.collect::<Vec<_>>());
                if earlier.may_read_nothing || matches!(scans[index], Scan::Repeat { .. }) {
                    return None;
                }
            }
            let own = if index == 0 { remainder } else { Some(scans[index].clone()) };
            let others =
                scans[..index].iter().cloned().chain(own).chain(scans[index + 1..].iter().cloned());
            Some((class, Some(Scan::choice(others))))
        }
        _ => Some((as_class(round)?, None)),
    }
}
