//! Fills in the form letter on standard input from `NAME=VALUE` arguments. With no arguments it
//! lists the letter's fields.
//!
//! ```sh
//! echo 'Dear [title: {title} ]{name},' | cargo run -p example-host -- name=Ada
//! ```

use letter::Kind;
use std::collections::HashMap;
use std::error::Error;
use std::{env, io};
use treemeta_runtime::{Call, Failure, HostError, Step};

treemeta_runtime::include_translator!(letter);

/// Supplies the grammar's `.EXTERN` rules.
struct Values(HashMap<String, String>);

impl letter::Host for Values {
    fn has_value(&mut self, call: &mut Call<'_, Kind>) -> Result<bool, HostError> {
        Ok(self.0.contains_key(call.branch(0)?.text()))
    }

    fn write_value(&mut self, call: &mut Call<'_, Kind>) -> Result<bool, HostError> {
        let name = call.branch(0)?;
        let missing = || HostError::at(name, format!("`{}` has no value", name.text()));
        call.write(self.0.get(name.text()).ok_or_else(missing)?);
        Ok(true)
    }
}

/// One line for each field, with its place, found by walking the tree.
fn list_fields(text: &str) -> Result<String, Failure> {
    let forest = letter::parse(text, Values(HashMap::new()))?;
    let mut list = String::new();
    let mut open_options = 0;
    for step in forest.trees().flat_map(|tree| tree.walk()) {
        match step {
            Step::Enter(tree) if tree.kind() == Some(Kind::Optional) => open_options += 1,
            Step::Leave(tree) if tree.kind() == Some(Kind::Optional) => open_options -= 1,
            Step::Enter(tree) if tree.kind() == Some(Kind::Field) => {
                let need = if open_options == 0 { "needed" } else { "optional" };
                list += &format!("{}:{}: {} is {need}\n", tree.line(), tree.column(), tree.text());
            }
            _ => {}
        }
    }
    Ok(list)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut values = HashMap::new();
    for argument in env::args().skip(1) {
        let (name, value) = argument.split_once('=').ok_or("each argument is NAME=VALUE")?;
        values.insert(name.to_owned(), value.to_owned());
    }
    let text = io::read_to_string(io::stdin())?;
    if values.is_empty() {
        print!("{}", list_fields(&text)?);
    } else {
        print!("{}", letter::translate(&text, Values(values))?);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const LETTER: &str = "Dear [title: {title} ]{name},\n";

    fn fill(values: &[(&str, &str)]) -> Result<String, Failure> {
        let values = values.iter().map(|&(name, value)| (name.into(), value.into()));
        letter::translate(LETTER, Values(values.collect()))
    }

    #[test]
    fn the_host_writes_and_can_be_false() {
        assert_eq!(fill(&[("title", "Dr"), ("name", "Who")]).unwrap(), "Dear Dr Who,\n");
        assert_eq!(fill(&[("name", "Ada")]).unwrap(), "Dear Ada,\n");
    }

    #[test]
    fn the_host_can_fail_at_a_place() {
        let failure = fill(&[]).unwrap_err();
        assert_eq!(failure.to_string(), "<input>:1:24: error: `name` has no value");
    }

    #[test]
    fn a_walk_finds_the_fields() {
        let expected = "1:14: {title} is optional\n1:23: {name} is needed\n";
        assert_eq!(list_fields(LETTER).unwrap(), expected);
    }
}
