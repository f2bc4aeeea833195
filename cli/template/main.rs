//! Translates standard input to standard output.

use std::io;
use std::process::ExitCode;

treemeta_runtime::include_translator!(translator);

fn main() -> io::Result<ExitCode> {
    let input = io::read_to_string(io::stdin())?;
    match translator::translate(&input) {
        Ok(output) => {
            print!("{output}");
            Ok(ExitCode::SUCCESS)
        }
        Err(failure) => {
            eprint!("{}", failure.render());
            Ok(ExitCode::FAILURE)
        }
    }
}
