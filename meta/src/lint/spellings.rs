//! What the texts of leaves can be: few enough for patterns to list, or endless.

use super::trees::{Form, LOST, Node, Set, Spelling, Trees, UNKNOWN};
use crate::analysis::Analysis;
use crate::ast::{Quoting, Test, TestKind, Value, ValueKind};
use crate::lower::characters;
use crate::plan::{Plan, Scan, ScanWrapper};

/// A recogniser with more texts than this is taken to have endless ones.
const MOST_TEXTS: usize = 40;
/// How deeply scans are followed, and how many of them.
const LIMITS: (usize, usize) = (40, 2_000);

/// The leaves that a string, a class or a recogniser pushes.
pub fn leaves<'a>(analysis: &Analysis, test: &Test<'a>, trees: &mut Trees<'a>) -> Set {
    let mut lister = Lister { plan: &analysis.plan, steps: 0 };
    let (kind, texts) = match test.kind {
        TestKind::Text { text, .. } if text.quoting != Quoting::Caseless => {
            return trees.text(text.value);
        }
        TestKind::Class(body) => {
            (".CHR", lister.texts(&Scan::Class(characters::class(body).unwrap_or_default()), 0))
        }
        TestKind::Recognise(name) => {
            // Where a recogniser has two scans, the later one has its `{ … }` parts.
            let mut scans = analysis.plan.scans.iter().filter(|rule| rule.name == name.text);
            let texts = scans.try_fold(Vec::new(), |_, rule| lister.texts(&rule.scan, 0));
            (name.text, texts)
        }
        _ => ("", Err(Spelling::Unknown)),
    };
    let spellings = match texts {
        Ok(texts) => texts.into_iter().map(Spelling::Exactly).collect(),
        Err(spelling) => vec![spelling],
    };
    let leaves: Vec<_> =
        spellings.into_iter().map(|one| trees.add(Form::Leaf(kind, one))).collect();
    trees.union(&leaves)
}

/// The trees of an argument that is neither a path from a branch nor a new node.
pub fn made<'a>(value: &Value<'a>, trees: &mut Trees<'a>) -> Set {
    let form = match value.kind {
        ValueKind::Text(text) => return trees.text(text.value),
        ValueKind::Label(_) => Form::Label,
        ValueKind::Number(&Value { kind: ValueKind::Integer(number), .. }) => {
            Form::Leaf(".NUM", Spelling::Exactly(number.to_string()))
        }
        ValueKind::Number(_) => Form::Leaf(".NUM", Spelling::Unknown),
        ValueKind::Capture(_) => Form::Leaf("", Spelling::Unknown),
        ValueKind::All(_) => {
            Form::Node(Node { name: "Entries", branches: vec![LOST], origin: value.span })
        }
        _ => return UNKNOWN,
    };
    trees.add(form)
}

struct Lister<'p> {
    plan: &'p Plan,
    steps: usize,
}

impl Lister<'_> {
    /// All that `scan` can read, or why that cannot be listed.
    fn texts(&mut self, scan: &Scan, depth: usize) -> Result<Vec<String>, Spelling> {
        self.steps += 1;
        if depth > LIMITS.0 || self.steps > LIMITS.1 {
            return Err(Spelling::Unknown);
        }
        let mut texts = Vec::new();
        match scan {
            Scan::Empty | Scan::WordEnd | Scan::End => texts.push(String::new()),
            Scan::Wrapped(ScanWrapper::Ahead | ScanWrapper::NotAhead, _) => {
                texts.push(String::new())
            }
            Scan::Text(text) => texts.push(text.clone()),
            Scan::Class(ranges) => {
                let characters = ranges.iter().flat_map(|&(low, high)| low..=high);
                texts.extend(characters.take(MOST_TEXTS + 1).map(String::from));
            }
            Scan::Call(rule) => return self.texts(&self.plan.scans[*rule].scan, depth + 1),
            Scan::Choice(scans) => {
                for scan in scans {
                    texts.extend(self.texts(scan, depth + 1)?);
                }
            }
            Scan::Sequence(scans) => {
                texts.push(String::new());
                for scan in scans {
                    let ends = self.texts(scan, depth + 1)?;
                    let join =
                        |start: &String| ends.iter().map(|end| start.clone() + end).collect();
                    texts = texts.iter().flat_map::<Vec<_>, _>(join).take(MOST_TEXTS + 1).collect();
                }
            }
            Scan::Run(_) | Scan::Repeat { max: None, .. } => return Err(Spelling::Endless),
            _ => return Err(Spelling::Unknown),
        }
        // Patterns could list a hundred texts, though they hardly would.
        if texts.len() > MOST_TEXTS { Err(Spelling::Unknown) } else { Ok(texts) }
    }
}

/// How a scan fares on a text after which anything may follow.
pub struct Reader<'r> {
    plan: &'r Plan,
    text: &'r str,
    /// It has looked past the text, so what it does from here on is not certain.
    has_overrun: bool,
    steps: usize,
}

impl<'r> Reader<'r> {
    /// Whether the recogniser `name` is sure to match where the input begins with `text`.
    pub fn surely_matches(plan: &'r Plan, name: &str, text: &'r str) -> bool {
        let mut reader = Reader { plan, text, has_overrun: false, steps: 0 };
        let rule = plan.scans.iter().find(|rule| rule.name == name);
        rule.and_then(|rule| reader.read(&rule.scan, 0)?).is_some()
    }

    /// Where `scan` ends if it matches; or nothing if even that is not certain.
    fn read(&mut self, scan: &Scan, at: usize) -> Option<Option<usize>> {
        self.steps += 1;
        let rest = self.text.get(at..).filter(|_| self.steps < LIMITS.1 / 4)?;
        Some(match scan {
            Scan::Empty | Scan::Constant(_) => Some(at),
            Scan::Text(text) => {
                self.has_overrun |= text.len() > rest.len() && text.starts_with(rest);
                rest.starts_with(text).then(|| at + text.len())
            }
            Scan::Class(ranges) => {
                self.has_overrun |= rest.is_empty();
                let is_in =
                    |next: &char| ranges.iter().any(|range| (range.0..=range.1).contains(next));
                rest.chars().next().filter(is_in).map(|next| at + next.len_utf8())
            }
            Scan::Call(rule) => self.read(&self.plan.scans[*rule].scan, at)?,
            Scan::Choice(scans) => {
                for scan in scans {
                    if let Some(end) = self.read(scan, at)? {
                        return Some(Some(end));
                    }
                }
                None
            }
            Scan::Sequence(scans) => {
                let mut at = at;
                for scan in scans {
                    if self.has_overrun && !always_matches(scan) {
                        return None;
                    }
                    let Some(end) = self.read(scan, at)? else { return Some(None) };
                    at = end;
                }
                Some(at)
            }
            Scan::Repeat { scan, min: min @ (0 | 1), max: None } => {
                let mut end = at;
                while let Some(next) = self.read(scan, end)?.filter(|&next| next > end) {
                    end = next;
                }
                (*min == 0 || end > at).then_some(end)
            }
            Scan::Wrapped(wrapper @ (ScanWrapper::Ahead | ScanWrapper::NotAhead), scan) => {
                let matches = self.read(scan, at)?.is_some();
                if self.has_overrun {
                    return None;
                }
                (matches == (*wrapper == ScanWrapper::Ahead)).then_some(at)
            }
            Scan::Wrapped(_, scan) => self.read(scan, at)?,
            _ => return None,
        })
    }
}

fn always_matches(scan: &Scan) -> bool {
    match scan {
        Scan::Repeat { min, .. } => *min == 0,
        Scan::Choice(scans) => scans.contains(&Scan::Empty),
        _ => false,
    }
}
