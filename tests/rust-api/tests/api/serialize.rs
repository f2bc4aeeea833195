//! The feature `serde`.

use serde_json::{json, to_string, to_value};
use treemeta::Grammar;
use treemeta_runtime::program::MessageFormat;

fn list() -> Grammar {
    let text = ".META list\nlist = .ID $( ',' .ID :More[2] ) ;\n.END\n";
    Grammar::from_text("list.meta", text).unwrap()
}

#[test]
fn a_forest_is_a_sequence_of_nested_trees() {
    let leaf = |text, span: [usize; 2]| json!({ "leaf": ".ID", "span": span, "text": text });
    let branches = [leaf("a", [0, 1]), leaf("bc", [3, 5])];
    let expected = json!([{ "node": "More", "span": [0, 5], "branches": branches }]);
    assert_eq!(to_value(list().parse("a, bc").unwrap()).unwrap(), expected);
}

#[test]
fn a_deep_tree_needs_no_large_stack() {
    const DEPTH: usize = 200_000;
    let serialize = || to_string(&list().parse(&format!("a{}", ",a".repeat(DEPTH))).unwrap());
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(serialize).unwrap();
    assert_eq!(thread.join().unwrap().unwrap().matches("More").count(), DEPTH);
}

#[test]
fn a_diagnostic_is_what_the_command_prints_as_json() {
    let clash = ".META a\na = \"é\" ;\na = 'y' ;\n.END\n";
    let failure = Grammar::from_text("\"clash\".meta", clash).err().unwrap();
    let diagnostics = &failure.diagnostics()[..1];
    assert_eq!(diagnostics[0].labels().len(), 2);
    assert_eq!(to_string(&diagnostics[0]).unwrap() + "\n", MessageFormat::Json.text(diagnostics));
}
