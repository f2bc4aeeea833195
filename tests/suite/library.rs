//! The Rust interface, of a generated module and of a loaded grammar alike.

use crate::back_ends::in_workspace;
use crate::corpus::{driven_hosted as hosted, driven_settings as settings};
use std::io;
use std::thread;
use treemeta::{Call, Externs, FailureKind, Grammar, HostError, Options};

/// Runs the same code with `$name!(function(arguments))` calling each back end in turn.
macro_rules! in_both {
    ($name:ident => $body:block) => {{
        macro_rules! $name {
                            ($function:ident $arguments:tt) => { settings::$function $arguments };
                        }
        $body
    }
    {
        let grammar = Grammar::load(in_workspace(settings::PATH)).unwrap();
        macro_rules! $name {
                            ($function:ident $arguments:tt) => { grammar.$function $arguments };
                        }
        $body
    }};
}

#[test]
fn globals_go_in_and_come_out_with_the_warnings() {
    in_both!(call => {
        let (mut output, options) = (Vec::new(), Options::new().input_name("a.ini"));
        let input = "a = 2; b = 'x'; c = 3;";
        let report = call!(translate_to(input, &mut output, options.global("SCALE", 10))).unwrap();
        assert_eq!(output, b"a 20\nb x\nc 30\n");
        assert_eq!((report.global("COUNT"), report.global("OTHER")), (Some(2), None));
        assert_eq!(report.warnings()[0].to_string(), "a.ini:1:12: warning: not a number");

        let failure = call!(translate_to("", io::sink(), Options::new().global("OTHER", 1)));
        assert_eq!(failure.unwrap_err().kind(), FailureKind::Usage);
    });
}

#[test]
fn a_parse_gives_trees_with_places() {
    in_both!(call => {
        let forest = call!(parse("a = 1;\n  b = 'é' ;")).unwrap();
        assert_eq!(forest.to_string(), "(Setting \"a\" \"1\")\n(Setting \"b\" \"é\")\n");
        let last = forest.root().unwrap();
        assert_eq!((last.text(), last.line(), last.column()), ("b = 'é' ;", 2, 3));
        let value = last.branch(1).unwrap();
        assert_eq!((value.name(), value.text(), value.span()), (".SR", "é", 13..17));
    });
    let forest = settings::parse("a = 1;").unwrap();
    assert_eq!(forest.root().unwrap().kind(), Some(settings::Kind::Setting));
}

#[test]
fn a_failed_parse_keeps_the_trees_that_it_could_build() {
    in_both!(call => {
        let (forest, result) = call!(parse_with("a = ? ; b = 2; c = ", Options::new()));
        let trees: Vec<_> = forest.trees().map(|tree| (tree.name(), tree.text())).collect();
        assert_eq!(trees, [("Setting", "b = 2;"), ("Error", "a = ? ;"), ("Error", "c =")]);
        let spans: Vec<_> = result.unwrap_err().diagnostics().iter().map(|it| it.span()).collect();
        assert_eq!(spans, [Some(4..5), Some(19..19)]);
    });
}

#[test]
fn trees_that_were_built_or_parsed_can_be_written() {
    in_both!(call => {
        let mut builder = call!(tree_builder());
        builder.leaf("a").token(".NUM", "4").node("Setting", 2);
        let (mut output, options) = (Vec::new(), Options::new().global("SCALE", 2));
        call!(write_to(builder.finish().unwrap(), &mut output, options.clone())).unwrap();
        let forest = call!(parse("b = 5;")).unwrap();
        call!(write_to(forest, &mut output, options)).unwrap();
        assert_eq!(output, b"a 8\nb 10\n");

        let mut builder = call!(tree_builder());
        builder.leaf("a").node("Setting", 2);
        assert_eq!(builder.finish().unwrap_err().kind(), FailureKind::Usage);
    });
}

#[test]
fn the_trees_of_another_grammar_are_refused() {
    let load = |path| Grammar::load(in_workspace(path)).unwrap();
    let (hosted, settings) = (load(hosted::PATH), load(settings::PATH));
    let forest = hosted.tree_builder().finish().unwrap();
    let failure = settings.write_to(forest, io::sink(), Options::new()).unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Usage);
}

#[test]
fn an_output_that_fails_fails_the_translation() {
    in_both!(call => {
        let (input, mut full) = ("a = 1;".repeat(20_000), [0; 10]);
        let failure = call!(translate_to(&input, &mut full[..], Options::new())).unwrap_err();
        assert_eq!(failure.io_error().map(io::Error::kind), Some(io::ErrorKind::WriteZero));
    });
}

#[test]
fn translations_on_many_threads_share_nothing() {
    in_both!(call => {
        let translate = |scale: i64| {
            let (mut output, options) = (Vec::new(), Options::new().global("SCALE", scale));
            let report = call!(translate_to(&"a = 1;".repeat(2_000), &mut output, options));
            assert_eq!(report.unwrap().global("COUNT"), Some(2_000));
            assert!(output == format!("a {scale}\n").repeat(2_000).as_bytes());
        };
        thread::scope(|scope| (0..8).for_each(|scale| _ = scope.spawn(move || translate(scale))));
    });
}

/// Keeps the names that it was asked about.
#[derive(Default)]
struct Directory(Vec<String>);

impl Directory {
    fn answer<K>(&mut self, call: &mut Call<K>) -> Result<bool, HostError> {
        let (name, line) = (call.branch(0)?, call.branch(1)?.text());
        self.0.push(name.text().to_owned());
        match name.text() {
            "bad" => return Err(HostError::at(name, "no such entry")),
            "ann" => write!(call, "Ann\non line {line}"),
            _ => return Ok(false),
        }
        Ok(true)
    }
}

impl hosted::Host for Directory {
    fn lookup(&mut self, call: &mut Call<hosted::Kind>) -> Result<bool, HostError> {
        self.answer(call)
    }
}

#[test]
fn a_host_writes_decides_and_fails() {
    let (input, grammar) =
        ("bob x!\nann bad z", Grammar::load(in_workspace(hosted::PATH)).unwrap());
    for is_compiled in [true, false] {
        let (mut directory, mut output) = (Directory::default(), Vec::new());
        let result = if is_compiled {
            hosted::translate_to(input, &mut output, Options::new().host(&mut directory))
        } else {
            let externs = Externs::new().rule("lookup", |call| directory.answer(call));
            grammar.translate_to(input, &mut output, Options::new().host(externs))
        };
        assert_eq!(result.unwrap_err().to_string(), "<input>:2:5: error: no such entry");
        assert_eq!(output, b"unknown\n    Ann\n    on line 2\n");
        assert_eq!(directory.0, ["bob", "ann", "bad"]);
    }
    assert_eq!(grammar.translate("").unwrap_err().kind(), FailureKind::Usage);
}
