//! Random grammars give the same output and diagnostics however they are run.
//!
//! `TREEMETA_SEEDS=1000..1200` takes other grammars than the usual ones, in all these tests.

pub mod generator;
pub mod seeds;

use crate::back_ends::Outcome;
use fastrand::Rng;
use generator::{RandomGrammar, damaged};
use treemeta::optimise::PASSES;
use treemeta::{Grammar, Loader, Options};
use treemeta_runtime::engine::Translator;

include!(concat!(env!("OUT_DIR"), "/random.rs"));

const INPUTS: usize = 24;

fn load(text: &str, loader: Loader) -> Option<Grammar> {
    loader.read_with(&|_| Ok(text.to_owned())).load(seeds::FILE_NAME).ok()
}

/// A translation, and the trees of a parse.
fn run(translator: Translator, input: &str) -> (Outcome, String) {
    let trees = translator.parse::<_, ()>(input, Options::new(), &|_, _, _| Ok(false)).0;
    (Outcome::of(translator, input, &Options::new()), trees.to_string())
}

/// Agreement would mean little if most grammars were refused, or most inputs.
#[derive(Debug, Default)]
struct Tally {
    grammars: usize,
    loaded: usize,
    inputs: usize,
    translated: usize,
}

impl Tally {
    /// Compares the interpreter, with no passes, with each of the `others`.
    fn compare(&mut self, seed: u64, others: impl FnOnce(&str, &mut dyn FnMut(&str, Translator))) {
        let random = RandomGrammar::new(seed);
        self.grammars += 1;
        let Some(plain) = load(&random.text, Loader::new().passes(&|_| false)) else { return };
        let rng = &mut Rng::with_seed(seed);
        let inputs: Vec<_> = (0..INPUTS).map(|_| random.input(rng)).collect();
        let results: Vec<_> = inputs.iter().map(|it| plain.lend(None, |by| run(by, it))).collect();
        self.loaded += 1;
        self.inputs += inputs.len();
        self.translated += results.iter().filter(|result| result.0.is_success).count();
        others(&random.text, &mut |name, translator| {
            for (input, expected) in inputs.iter().zip(&results) {
                let (found, text) = (run(translator, input), &random.text);
                assert!(
                    found == *expected,
                    "{text}\nseed {seed} on {input:?}\n{name}: {found:#?}\nplain: {expected:#?}"
                );
            }
        });
    }

    fn assert_fair(&self) {
        println!("{self:?}");
        assert!(self.loaded * 4 >= self.grammars * 3, "{self:?}");
        assert!((self.inputs / 5..self.inputs * 4 / 5).contains(&self.translated), "{self:?}");
    }
}

#[test]
fn generated_code_agrees_with_the_interpreter() {
    let mut tally = Tally::default();
    for (seed, compiled) in compiled() {
        tally.compare(seed, |_, check| check("compiled", compiled.expect("it loads")));
    }
    tally.assert_fair();
}

#[test]
fn no_pass_changes_a_result() {
    let mut tally = Tally::default();
    for seed in seeds::or(0..120) {
        tally.compare(seed, |text, check| {
            let mut check = |name: &str, loader: Loader| {
                load(text, loader).unwrap().lend(None, |translator| check(name, translator));
            };
            check("all passes", Loader::new());
            check("observed", Loader::new().observed());
            // Each pass has its turn with a third of the grammars.
            for pass in PASSES.iter().skip(seed as usize % 3).step_by(3) {
                check(&format!("only {}", pass.name), Loader::new().passes(&|it| it == pass.name));
                check(&format!("no {}", pass.name), Loader::new().passes(&|it| it != pass.name));
            }
        });
    }
    tally.assert_fair();
}

#[test]
fn skipping_blanks_early_changes_no_result() {
    let mut tally = Tally::default();
    for seed in seeds::or(300..600) {
        tally.compare(seed, |text, check| {
            let text = text.replace("\n.END", "\nunused = .TIGHT( '§' ) ;\n.END");
            let late = load(&text, Loader::new()).unwrap();
            assert!(!late.plan().skips_eagerly);
            late.lend(None, |translator| check("skipping late", translator));
        });
    }
    tally.assert_fair();
}

#[test]
fn a_damaged_grammar_loads_or_is_refused_with_a_place() {
    for seed in seeds::or(600..900) {
        let rng = &mut Rng::with_seed(seed);
        let text = damaged(&RandomGrammar::new(seed).text, "()[]{}<>'\"/*$.;:=-0a£é\n", rng);
        match Grammar::from_text(seeds::FILE_NAME, &text) {
            Ok(grammar) => assert!(grammar.generate().is_ok(), "{text}"),
            Err(failure) => assert!(failure.diagnostics()[0].span().is_some(), "{text}"),
        }
    }
}
