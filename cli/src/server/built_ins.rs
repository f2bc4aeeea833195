//! The language's own words, for completion and hover.

use super::guess::Mode;
use super::index::Space;

/// One line of `built_ins.txt`.
pub struct BuiltIn {
    /// Where it may stand.
    places: &'static str,
    pub name: &'static str,
    pub form: &'static str,
    /// The rest of a sentence that begins with its name.
    pub meaning: &'static str,
}

pub fn all() -> impl Iterator<Item = BuiltIn> {
    include_str!("built_ins.txt").lines().filter_map(|line| {
        let (places, rest) = line.split_once(" | ")?;
        let (form, meaning) = rest.split_once(" | ")?;
        Some(BuiltIn { places, name: form.split([' ', '(', '[']).next()?, form, meaning })
    })
}

/// The one that a name of this space would be.
pub fn named(space: Space, name: &str) -> Option<BuiltIn> {
    all().filter(|it| it.name == name).find(|it| match space {
        Space::Recogniser => true,
        Space::Node => it.places == "node",
        Space::Variable => it.places == "number" && it.form == name,
        _ => false,
    })
}

impl BuiltIn {
    pub fn belongs_in(&self, mode: Mode) -> bool {
        let place = match mode {
            Mode::Items => "item",
            Mode::Tests => "test",
            Mode::Patterns => "pattern",
            Mode::Output => "output",
            Mode::Trees => "tree",
            Mode::Statements | Mode::Number => "number",
            _ => return false,
        };
        self.places.contains(place) || (self.places, mode) == ("node", Mode::Patterns)
    }
}

#[test]
fn every_function_and_recogniser_is_described() {
    let functions = treemeta::lower::FUNCTIONS.map(|(name, _)| name);
    for name in functions.into_iter().chain(treemeta::resolve::built_in_recognisers()) {
        assert!(all().any(|it| it.name == name), "{name}");
    }
}
