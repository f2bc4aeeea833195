//! Ways over the parts of a plan, and constructors that keep it flat.
#![allow(missing_docs)] // The plan is hidden.

use crate::plan::*;

impl Test {
    pub fn all(tests: impl IntoIterator<Item = Test>) -> Test {
        let mut flat = Vec::new();
        for test in tests {
            let parts = match test {
                Test::All(inner) => inner,
                other => vec![other],
            };
            for part in parts {
                match (part, flat.last_mut()) {
                    (Test::True, _) => {}
                    (Test::Steps(steps), _) if steps.is_empty() => {}
                    (Test::Steps(steps), Some(Test::Steps(earlier))) => earlier.extend(steps),
                    (part, _) => flat.push(part),
                }
            }
        }
        if flat.len() > 1 { Test::All(flat) } else { flat.pop().unwrap_or_default() }
    }

    /// `tests` must not be empty.
    pub fn any(tests: impl IntoIterator<Item = Test>) -> Test {
        let mut flat = Vec::new();
        for test in tests {
            match test {
                Test::Any(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Test::Any(flat) }
    }

    pub fn wrapped(self, wrapper: Wrapper) -> Test {
        Test::Wrapped(wrapper, Box::new(self))
    }

    pub fn children(&mut self) -> Vec<&mut Test> {
        match self {
            Test::All(tests) | Test::Any(tests) => tests.iter_mut().collect(),
            Test::Begin(test)
            | Test::Open(test)
            | Test::Wrapped(_, test)
            | Test::Counted { test, .. }
            | Test::Operator { token: test, .. } => vec![test],
            Test::Optional { first, rest, .. } | Test::Recover { body: first, sync: rest, .. } => {
                vec![first, rest]
            }
            Test::Longest(pairs) => {
                pairs.iter_mut().flat_map(|(probe, test)| [probe, test]).collect()
            }
            Test::Dispatch { arms, otherwise } => {
                arms.iter_mut().map(|arm| &mut arm.1).chain([&mut **otherwise]).collect()
            }
            Test::Steps(steps) => steps.iter_mut().filter_map(Step::test).collect(),
            _ => Vec::new(),
        }
    }

    /// Visits all tests in this one, the innermost first.
    pub fn visit(&mut self, visit: &mut dyn FnMut(&mut Test)) {
        self.children().into_iter().for_each(|child| child.visit(visit));
        visit(self);
    }

    pub fn callees(&mut self) -> Vec<usize> {
        let mut callees = Vec::new();
        self.visit(&mut |test| {
            if let Test::Call { rule, .. } = test {
                callees.push(*rule);
            }
        });
        callees
    }
}

impl Step {
    pub fn must(test: Test) -> Step {
        Step::Must { test, message: None, closes: false }
    }

    fn test(&mut self) -> Option<&mut Test> {
        match self {
            Step::Must { test, .. }
            | Step::Maybe(test)
            | Step::Repeat { test, .. }
            | Step::While(test) => Some(test),
            _ => None,
        }
    }
}

impl Scan {
    pub fn sequence(scans: impl IntoIterator<Item = Scan>) -> Scan {
        let mut flat = Vec::new();
        for scan in scans {
            match scan {
                Scan::Sequence(inner) => flat.extend(inner),
                Scan::Empty => {}
                other => flat.push(other),
            }
        }
        if flat.len() > 1 { Scan::Sequence(flat) } else { flat.pop().unwrap_or_default() }
    }

    /// `scans` must not be empty.
    pub fn choice(scans: impl IntoIterator<Item = Scan>) -> Scan {
        let mut flat = Vec::new();
        for scan in scans {
            match scan {
                Scan::Choice(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Scan::Choice(flat) }
    }

    pub fn repeated(self, min: usize) -> Scan {
        Scan::Repeat { scan: Box::new(self), min, max: None }
    }

    pub fn wrapped(self, wrapper: ScanWrapper) -> Scan {
        Scan::Wrapped(wrapper, Box::new(self))
    }

    pub fn children(&mut self) -> &mut [Scan] {
        match self {
            Scan::Sequence(scans) | Scan::Choice(scans) => scans,
            Scan::Repeat { scan, .. } | Scan::Wrapped(_, scan) => std::slice::from_mut(scan),
            _ => &mut [],
        }
    }

    /// Visits all scans in this one, the innermost first.
    pub fn visit(&mut self, visit: &mut dyn FnMut(&mut Scan)) {
        self.children().iter_mut().for_each(|scan| scan.visit(visit));
        visit(self);
    }

    pub fn callees(&mut self) -> Vec<usize> {
        let mut callees = Vec::new();
        self.visit(&mut |scan| {
            if let Scan::Call(rule) = scan {
                callees.push(*rule);
            }
        });
        callees
    }
}

/// Any part of a code rule.
pub enum Part<'p> {
    Output(&'p mut Output),
    Action(&'p mut Action),
    Tree(&'p mut Tree),
    Integer(&'p mut Integer),
}

type Visitor<'v> = &'v mut dyn FnMut(Part);

impl Output {
    pub fn all(outputs: impl IntoIterator<Item = Output>) -> Output {
        let mut flat = Vec::new();
        for output in outputs {
            let parts = match output {
                Output::All(inner) => inner,
                other => vec![other],
            };
            for part in parts {
                match (part, flat.last_mut()) {
                    (Output::True, _) => {}
                    (Output::Actions(actions), _) if actions.is_empty() => {}
                    (Output::Actions(actions), Some(Output::Actions(earlier))) => {
                        earlier.extend(actions)
                    }
                    (part, _) => flat.push(part),
                }
            }
        }
        if flat.len() > 1 { Output::All(flat) } else { flat.pop().unwrap_or_default() }
    }

    pub fn wrapped(self, wrapper: OutputWrapper) -> Output {
        Output::Wrapped(wrapper, Box::new(self))
    }

    /// The actions that run this output where it must be true.
    pub fn required(self, site: impl FnOnce() -> usize, is_repeated: bool) -> Vec<Action> {
        match self {
            Output::True => Vec::new(),
            Output::Actions(actions) => actions,
            output => vec![Action::Must { output, site: site(), is_repeated }],
        }
    }

    /// Visits all parts of this output, the innermost first.
    pub fn visit(&mut self, visit: Visitor) {
        match self {
            Output::True => {}
            Output::All(outputs) | Output::Any(outputs) => {
                outputs.iter_mut().for_each(|output| output.visit(visit))
            }
            Output::Actions(actions) => actions.iter_mut().for_each(|action| action.visit(visit)),
            Output::Write { tree, .. } | Output::Call { node: tree, .. } => tree.visit(visit),
            Output::Relation(_, left, right) => {
                [left, right].into_iter().for_each(|side| side.visit(visit))
            }
            Output::Wrapped(_, output) => output.visit(visit),
        }
        visit(Part::Output(self));
    }
}

impl Action {
    fn visit(&mut self, visit: Visitor) {
        match self {
            Action::Text(_) | Action::Label(_) | Action::File => {}
            Action::Must { output, .. } | Action::Run(output) => output.visit(visit),
            Action::Evaluate(integer) => integer.visit(visit),
            Action::Each { items, separator, .. } => {
                items.iter_mut().chain(separator).for_each(|action| action.visit(visit))
            }
            Action::Leaf(tree)
            | Action::Styled { tree, .. }
            | Action::Character { code: tree, .. }
            | Action::Source(tree)
            | Action::Push(tree) => tree.visit(visit),
            Action::Report { place, message, .. } => {
                [place, message].into_iter().for_each(|tree| tree.visit(visit))
            }
        }
        visit(Part::Action(self));
    }
}

impl Tree {
    pub fn branch(self, index: usize) -> Tree {
        Tree::Branch(Box::new(self), index)
    }

    fn visit(&mut self, visit: Visitor) {
        match self {
            Tree::Branch(tree, _) | Tree::Path { tree, .. } => tree.visit(visit),
            Tree::Entry { key, default, .. } => {
                [key].into_iter().chain(default).for_each(|tree| tree.visit(visit))
            }
            Tree::Number(integer) => integer.visit(visit),
            Tree::Captured { output, .. } => output.visit(visit),
            Tree::Made { branches, .. } => branches.iter_mut().for_each(|tree| tree.visit(visit)),
            _ => {}
        }
        visit(Part::Tree(self));
    }
}

impl Integer {
    fn visit(&mut self, visit: Visitor) {
        match self {
            Integer::Literal(_) | Integer::Variable(_) => {}
            Integer::Assign(_, value) => value.visit(visit),
            Integer::Operation(_, left, right) => {
                [left, right].into_iter().for_each(|side| side.visit(visit))
            }
            Integer::Function { trees, integer, .. } => {
                trees.iter_mut().for_each(|tree| tree.visit(visit));
                integer.iter_mut().for_each(|integer| integer.visit(visit));
            }
        }
        visit(Part::Integer(self));
    }
}

impl CodeRule {
    pub fn clauses(&mut self) -> &mut [Clause] {
        match &mut self.body {
            CodeBody::Clauses(clauses) => clauses,
            CodeBody::Symbol(clause) => std::slice::from_mut(clause),
            CodeBody::Extern(_) => &mut [],
        }
    }
}

impl Plan {
    /// Visits every test, the innermost first.
    pub fn visit_tests(&mut self, visit: &mut dyn FnMut(&mut Test)) {
        self.start.visit(visit);
        self.syntax.iter_mut().for_each(|rule| rule.body.visit(visit));
    }

    /// Visits every scan that is no part of another.
    pub fn visit_whole_scans(&mut self, visit: &mut dyn FnMut(&mut Scan)) {
        self.scans.iter_mut().for_each(|rule| visit(&mut rule.scan));
        self.visit_tests(&mut |test| match test {
            Test::Token { scan, .. } | Test::Unless { scan, .. } => visit(scan),
            Test::Operator { rivals, .. } => rivals.iter_mut().for_each(&mut *visit),
            _ => {}
        });
    }

    /// Visits every clause, those in syntax rules too.
    pub fn visit_clauses(&mut self, visit: &mut dyn FnMut(&mut Clause)) {
        visit(&mut self.prepare);
        self.code.iter_mut().flat_map(CodeRule::clauses).for_each(&mut *visit);
        self.visit_tests(&mut |test| {
            if let Test::Consult { code, .. } = test {
                visit(code);
            }
        });
    }
}
