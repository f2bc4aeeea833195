//! The awkward grammars not only compile: they do what the interpreter does.

use rust_api_tests::{bare, forms, keywords};
use std::fs;
use treemeta::{Call, Grammar, HostError};

/// Each rule writes a letter of its own, and all count their calls.
struct Letters(usize);

impl Letters {
    fn write(&mut self, call: &mut Call<keywords::Kind>, letter: &str) -> Result<bool, HostError> {
        self.0 += 1;
        call.write(letter);
        Ok(true)
    }
}

impl keywords::Host for Letters {
    fn r#fn(&mut self, call: &mut Call<keywords::Kind>) -> Result<bool, HostError> {
        self.write(call, "f")
    }

    fn super_(&mut self, call: &mut Call<keywords::Kind>) -> Result<bool, HostError> {
        self.write(call, "s")
    }

    fn Loud(&mut self, call: &mut Call<keywords::Kind>) -> Result<bool, HostError> {
        self.write(call, "L")
    }

    fn loud(&mut self, call: &mut Call<keywords::Kind>) -> Result<bool, HostError> {
        self.write(call, "l")
    }
}

#[test]
fn names_that_rust_keeps_stay_apart() {
    let mut host = Letters(0);
    let output = keywords::translate("1a 2B 3 0 4d 5e 6f 7g 8h 9i 0j", &mut host).unwrap();
    assert_eq!(output, r#"self:a Self:B Self_:0 2d fsLl Some:f some:g Kind:h Host:i */ " {} \ j"#);
    assert_eq!(host.0, 4);
}

#[test]
fn generated_modules_agree_with_loaded_grammars() {
    let program = r#"let é = 1 + -2!; let b; PRINT é < é, "x", b(c) ^ @12;"#;
    let loaded = Grammar::load("grammars/forms.meta").unwrap();
    assert_eq!(forms::translate(program).unwrap(), loaded.translate(program).unwrap());
    assert_eq!(bare::translate("x").unwrap(), "\"x\"\n");
}

#[test]
fn a_generated_module_demands_the_runtime_of_its_version() {
    let module = fs::read_to_string(concat!(env!("OUT_DIR"), "/bare.rs")).unwrap();
    assert!(module.contains("\n::treemeta_runtime::require_version!("));
}
