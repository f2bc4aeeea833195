//! `passes TRANSLATOR FILE`: translates FILE to standard output.

use std::{env, error::Error, fs, io};
use treemeta_runtime::{Options, include_translator};

macro_rules! translators {
    ($($name:ident)*) => {
        $(include_translator!($name);)*

        fn translate(name: &str, input: &str) -> Result<(), Box<dyn Error>> {
            match name {
                $(stringify!($name) => $name::translate_to(input, io::stdout(), Options::new())?,)*
                _ => return Err(format!("there is no translator `{name}`").into()),
            };
            Ok(())
        }
    };
}

translators!(tiny plain_tiny grace plain_grace xl plain_xl misty plain_misty reader plain_reader);

fn main() -> Result<(), Box<dyn Error>> {
    match &env::args().collect::<Vec<_>>()[..] {
        [_, name, file] => translate(name, &fs::read_to_string(file)?),
        _ => Err("usage: passes TRANSLATOR FILE".into()),
    }
}
