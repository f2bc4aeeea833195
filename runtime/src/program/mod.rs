//! All that stands between a translator and the outside world: files, encodings, messages and
//! exit statuses. `treemeta run` and the programs of `treemeta build` both come here, which is why
//! they behave alike. Nothing here is a promise.
#![allow(missing_docs)]

mod arguments;
mod input;
mod messages;
mod output;

pub use arguments::{help, parse_depth, parse_global};
pub use input::{Encoding, Input};
pub use messages::MessageFormat;
pub use output::Output;

use crate::{Failure, Options, Report};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// The `translate_to` of a generated module or of a loaded grammar.
pub type Translate<'t> = &'t dyn Fn(&str, &mut dyn Write, Options) -> Result<Report, Failure>;

/// One translation, as a command line asks for it.
#[derive(Clone, Debug, Default)]
pub struct Job {
    /// `None` and `-` are standard input.
    pub input: Option<PathBuf>,
    /// `None` and `-` are standard output.
    pub output: Option<PathBuf>,
    pub encoding: Option<Encoding>,
    pub max_depth: Option<usize>,
    pub globals: Vec<(String, i64)>,
}

impl Job {
    pub fn run(&self, translate: Translate) -> Result<Report, Failure> {
        self.with_input(|text, options| {
            let mut output = Output::create(self.output.as_deref())?;
            let report =
                translate(text, &mut output, options).map_err(|failure| output.blame(failure))?;
            output.commit()?;
            Ok(report)
        })
    }

    /// Reads and decodes the input, and hands it to `work` with the options of this job.
    pub fn with_input<R>(
        &self,
        work: impl FnOnce(&str, Options) -> Result<R, Failure>,
    ) -> Result<R, Failure> {
        let input = Input::read(self.input.as_deref(), self.encoding, "--encoding")?;
        let mut options = Options::new().input_name(input.name());
        if let Some(depth) = self.max_depth {
            options = options.max_depth(depth);
        }
        for (name, value) in &self.globals {
            options = options.global(name, *value);
        }
        work(&input.text()?, options).map_err(|failure| input.explain(failure))
    }
}

/// The whole of a built program. `grammar` is the name of the file that it was built from.
pub fn main(grammar: &str, translate: Translate) -> ExitCode {
    let mut format = MessageFormat::default();
    let result = arguments::parse(&mut format).and_then(|job| match job {
        Some(job) => job.run(translate).map(|report| format.report(report.warnings())),
        None => Output::write_whole(None, arguments::usage(grammar).as_bytes()),
    });
    result.map_or_else(|failure| format.fail(&failure), |()| ExitCode::SUCCESS)
}
