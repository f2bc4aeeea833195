//! Rewrites the sum on standard input in reverse Polish notation.
//!
//! ```sh
//! echo '1 + 2 * 3' | cargo run -p example-build-script
//! ```

use std::io;
use std::process::ExitCode;

treemeta_runtime::include_translator!(calc);

fn main() -> io::Result<ExitCode> {
    match calc::translate(&io::read_to_string(io::stdin())?) {
        Ok(translation) => {
            print!("{translation}");
            Ok(ExitCode::SUCCESS)
        }
        Err(failure) => {
            eprint!("{}", failure.render());
            Ok(ExitCode::FAILURE)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::calc;

    #[test]
    fn operators_follow_their_operands() {
        assert_eq!(calc::translate("-(1 - 2) - 3 * 4").unwrap(), "1 2 - neg 3 4 * -\n");
    }

    #[test]
    fn a_failure_knows_its_place() {
        let failure = calc::translate("1 + * 2").unwrap_err();
        assert_eq!(failure.diagnostics()[0].span(), Some(4..5));
    }
}
