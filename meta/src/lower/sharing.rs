//! What state a piece of code reads and changes. It may find more than a run would touch.

use crate::plan::*;
use crate::visit::Part;

#[derive(Clone, Copy, PartialEq)]
enum Resource {
    Variable(usize),
    SystemStack,
    Symbols,
    Table(usize),
    /// Labels and reports, which no test can read.
    Other,
}

#[derive(Default)]
struct Access {
    reads: Vec<Resource>,
    changes: Vec<Resource>,
    runs_rules: bool,
}

impl Access {
    fn note(&mut self, clause: &mut Clause) {
        let attributes = [0, 1, 2].map(Resource::Variable);
        let (reads, changes) = (&mut self.reads, &mut self.changes);
        clause.output.visit(&mut |part| match part {
            Part::Output(Output::Write { .. } | Output::Call { .. }) => self.runs_rules = true,
            Part::Action(Action::Label(_) | Action::Report { .. }) | Part::Tree(Tree::Label(_)) => {
                changes.push(Resource::Other)
            }
            Part::Tree(Tree::Entry { table, .. } | Tree::Entries { table, .. }) => {
                reads.push(Resource::Table(*table))
            }
            Part::Integer(Integer::Variable(variable)) => reads.push(Resource::Variable(*variable)),
            Part::Integer(Integer::Assign(variable, _)) => {
                changes.push(Resource::Variable(*variable))
            }
            Part::Integer(Integer::Function { function, .. }) => {
                let (read, changed): (&[Resource], &[Resource]) = match *function {
                    Function::Push => (&[], &[Resource::SystemStack]),
                    Function::Pop => (&[Resource::SystemStack], &[Resource::SystemStack]),
                    Function::Enter => (&attributes, &[Resource::Symbols]),
                    Function::Look => (&[Resource::Symbols], &attributes),
                    Function::Clear => (&[Resource::Symbols], &[Resource::Symbols]),
                    Function::Set(table) => (&[], &[Resource::Table(table)]),
                    Function::Has(table) => (&[Resource::Table(table)], &[]),
                    Function::Reset(table) => {
                        (&[Resource::Table(table)], &[Resource::Table(table)])
                    }
                    _ => (&[], &[]),
                };
                reads.extend(read);
                changes.extend(changed);
            }
            _ => {}
        });
    }

    fn note_test(&mut self, test: &mut Test) {
        if let Test::Consult { code, .. } = test {
            self.note(code);
        }
    }
}

/// Whether the code written in `test` has an effect that ruling it out must undo.
pub fn changes_state(test: &mut Test) -> bool {
    let mut access = Access::default();
    test.visit(&mut |test| access.note_test(test));
    access.runs_rules || !access.changes.is_empty()
}

pub fn syntax_reads_what_code_sets(plan: &mut Plan) -> bool {
    let (mut syntax, mut code) = (Access::default(), Access::default());
    plan.visit_tests(&mut |test| syntax.note_test(test));
    plan.code.iter_mut().flat_map(CodeRule::clauses).for_each(|clause| code.note(clause));
    if syntax.runs_rules {
        syntax.reads.extend(code.reads);
    }
    syntax.reads.iter().any(|resource| code.changes.contains(resource))
}
