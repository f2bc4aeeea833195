//! Runs a plan at once. Each form becomes a closure that makes the same calls of the machine as
//! generated code does, so nothing is looked up or decided while the input is read.

mod code;
mod integers;
mod scans;
mod syntax;
mod trees;

use crate::plan::{self, Plan};
use bumpalo::Bump;
use treemeta_runtime::engine::{
    Blanks, Enclosure, Item, Machine, Outcome, Room, Rules, Tables, Translator,
};

/// Is told as the points of an observed plan are entered and left.
pub trait Observer {
    /// `node` is what a code rule runs on; a syntax rule has none.
    fn enter(&self, point: usize, m: &Machine, node: Option<Item>);
    fn leave(&self, point: usize, m: &Machine, outcome: Outcome);
}

/// Something that works on the machine, in a frame of the type `F`, and gives a `T`.
macro_rules! closure {
    ($frame:ty => $result:ty) => {
        Box<dyn Fn(&mut Machine, &$frame) -> Result<$result, Stop> + Send + Sync>
    };
}
use closure;

pub struct Program {
    prepare: code::Clause,
    start: syntax::TestFn,
    syntax: Vec<syntax::Rule>,
    scans: Vec<scans::ScanFn>,
    skip: usize,
    reserved: scans::Reserved,
    code: Vec<code::Rule>,
    /// For each kind of node, its code rule.
    writers: Vec<Option<usize>>,
}

/// A program in one run.
pub struct Session<'s> {
    program: &'s Program,
    observer: Option<&'s dyn Observer>,
}

struct Compiler {
    /// How many closures enclose the one that is being made.
    depth: usize,
}

impl Compiler {
    /// Compiles something one level further in, and tells whether it must check the stack:
    /// rules do so themselves, but a grammar may nest deeply within one rule.
    fn nested<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        self.depth += 1;
        let compiled = compile(self);
        self.depth -= 1;
        (compiled, self.depth % 32 == 31)
    }
}

impl Program {
    pub fn new(plan: &Plan) -> Program {
        let mut compiler = Compiler { depth: 0 };
        let mut writers = vec![None; plan.nodes.len()];
        for (index, rule) in plan.code.iter().enumerate() {
            writers[usize::from(rule.kind)] = Some(index);
        }
        Program {
            prepare: compiler.clause(&plan.prepare),
            start: compiler.test(&plan.start),
            syntax: plan
                .syntax
                .iter()
                .enumerate()
                .map(|(index, rule)| compiler.syntax_rule(index, rule))
                .collect(),
            scans: plan
                .scans
                .iter()
                .enumerate()
                .map(|(index, rule)| compiler.scan_rule(index, rule))
                .collect(),
            skip: plan.skip,
            reserved: scans::Reserved::new(&plan.reserved),
            code: plan.code.iter().map(|rule| compiler.code_rule(rule)).collect(),
            writers,
        }
    }

    /// Lends this program, which was made from `plan`, to `work` as a translator.
    pub fn lend<'a, R>(
        &self,
        plan: &'a Plan,
        observer: Option<&dyn Observer>,
        work: impl FnOnce(Translator<'_, 'a>) -> R,
    ) -> R {
        let arena = Bump::new();
        work(Translator {
            tables: &tables(plan, &arena),
            rules: &Session { program: self, observer },
        })
    }
}

fn tables<'t, 'a: 't>(plan: &'a Plan, arena: &'t Bump) -> Tables<'t, 'a> {
    let strings =
        |list: &'a [String]| &*arena.alloc_slice_fill_iter(list.iter().map(String::as_str));
    let enclosure = |plan::Enclosure { terminal, open, close }: &'a _| Enclosure {
        terminal: *terminal,
        open,
        close,
    };
    Tables {
        nodes: strings(&plan.nodes),
        recognisers: strings(&plan.recognisers),
        constants: strings(&plan.constants),
        variables: strings(&plan.variables),
        tables: strings(&plan.tables),
        terminals: strings(&plan.terminals),
        misses: arena.alloc_slice_fill_iter(plan.misses.iter().map(Vec::as_slice)),
        phrases: arena.alloc_slice_fill_iter(
            plan.phrases.iter().map(|(name, terminals)| (&**name, &**terminals)),
        ),
        messages: arena.alloc_slice_fill_iter(
            plan.messages.iter().map(|(text, stands_alone)| (&**text, *stands_alone)),
        ),
        enclosures: arena.alloc_slice_fill_iter(plan.enclosures.iter().map(enclosure)),
        sites: &plan.sites,
        lines: arena.alloc_slice_fill_iter(
            plan.lines.iter().map(|(file, line, text)| (&**file, *line, &**text)),
        ),
        rules: strings(&plan.rules),
        blanks: Blanks {
            starts: &plan.blank_starts,
            eager: plan.skips_eagerly,
            plain: &plan.plain_blanks,
        },
        prints_trees: plan.prints_trees,
        parse_runs_code: plan.parse_runs_code,
    }
}

impl Session<'_> {
    fn observe(
        &self,
        point: usize,
        m: &mut Machine,
        node: Option<Item>,
        run: impl FnOnce(&mut Machine) -> Outcome,
    ) -> Outcome {
        let Some(observer) = self.observer else { return run(m) };
        observer.enter(point, m, node);
        let outcome = run(m);
        observer.leave(point, m, outcome);
        outcome
    }
}

impl Rules for Session<'_> {
    fn prepare(&self, m: &mut Machine, room: Room) -> Outcome {
        self.program.prepare.run(m, self, Item::UNSET, room)
    }

    fn start(&self, m: &mut Machine, room: Room) -> Outcome {
        (self.program.start)(m, &syntax::Frame::new(self, room, 0))
    }

    fn skip(&self, m: &mut Machine, at: usize) -> Option<usize> {
        (self.program.scans[self.program.skip])(m, self.program, at)
    }

    #[inline(always)]
    fn write(&self, m: &mut Machine, item: Item, site: usize, room: Room) -> Outcome {
        if !item.is_node() {
            m.out_leaf(item);
            return Ok(true);
        }
        match self.program.writers[usize::from(item.kind())] {
            Some(rule) => self.program.code[rule].run(m, self, item, room),
            None => Err(m.no_code_rule(item, site)),
        }
    }
}
