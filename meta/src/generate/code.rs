//! Code rules as trees for the emitter.

use super::Generator;
use crate::plan::*;

impl<'g> Generator<'g, '_> {
    fn rule_name(&mut self, rule: &CodeRule) -> &mut Self {
        let plan = self.plan;
        self.text(&plan.nodes[usize::from(rule.kind)])
    }

    pub(super) fn code_rule(&mut self, rule: &'g CodeRule) -> &mut Self {
        self.node("CodeRule", |g| {
            g.rule_name(rule).optional(rule.is_guarded.then_some(rule.site));
            match &rule.body {
                CodeBody::Clauses(clauses) => g.node("Clauses", |g| {
                    g.each(clauses, |g, clause| {
                        g.node("Case", |g| {
                            g.clause(clause).each(&clause.conditions, Self::condition)
                        })
                    })
                }),
                CodeBody::Symbol(clause) => g.node("EachSymbol", |g| g.clause(clause)),
                CodeBody::Extern(index) => {
                    g.node("CallHost", |g| g.number(index).number(rule.site))
                }
            }
        })
    }

    pub(super) fn clause(&mut self, clause: &'g Clause) -> &mut Self {
        self.node("Clause", |g| {
            g.output(&clause.output).each(clause.locals.iter().enumerate(), |g, (index, local)| {
                match local {
                    Local::Label(passed) => {
                        g.node("DefineLabel", |g| g.number(index).each(passed, Self::tree))
                    }
                    Local::Element => g,
                }
            })
        })
    }

    fn condition(&mut self, condition: &'g Condition) -> &mut Self {
        match condition {
            Condition::Count { tree, count, or_more } => self
                .node(if *or_more { "HasAtLeast" } else { "HasExactly" }, |g| {
                    g.tree(tree).number(count)
                }),
            Condition::Kind(tree, kind) => self.node("HasKind", |g| g.tree(tree).kind(*kind)),
            Condition::Shape(tree, kind, count) => {
                self.node("HasShape", |g| g.tree(tree).kind(*kind).number(count))
            }
            Condition::Character(tree, kind) => {
                self.node("IsCharacter", |g| g.tree(tree).kind(*kind))
            }
            Condition::Text(tree, text) => self.node("HasText", |g| g.tree(tree).text(text)),
            Condition::Leads(path) => self.node("Leads", |g| g.each(path, Self::number)),
            Condition::Equal(left, right) => self.node("Equal", |g| g.tree(left).tree(right)),
        }
    }

    fn output(&mut self, output: &'g Output) -> &mut Self {
        let plan = self.plan;
        match output {
            Output::True => self.mark("Yes"),
            Output::All(outputs) => match &outputs[..] {
                [conditions @ .., Output::Actions(actions)] => self.node("Then", |g| {
                    g.node("All", |g| g.each(conditions, Self::output)).each(actions, Self::action)
                }),
                _ => self.node("All", |g| g.each(outputs, Self::output)),
            },
            Output::Any(outputs) => self.node("Any", |g| g.each(outputs, Self::output)),
            Output::Actions(actions) => self.node("Block", |g| g.each(actions, Self::action)),
            Output::Write { tree, site } => self.node("Write", |g| g.tree(tree).number(site)),
            Output::Call { rule, node } => {
                self.node("CallCode", |g| g.rule_name(&plan.code[*rule]).tree(node))
            }
            Output::Relation(relation, left, right) => self.node("Relation", |g| {
                g.mark(&format!("Is{relation:?}")).integer(left).integer(right)
            }),
            Output::Wrapped(wrapper, output) => match *wrapper {
                OutputWrapper::Scratch => self.node("Scratch", |g| g.output(output)),
                OutputWrapper::Silent => self.node("Silent", |g| g.output(output)),
                OutputWrapper::Indent { width, site } => {
                    self.node("Indent", |g| g.number(width).number(site).output(output))
                }
                OutputWrapper::Preserve(variable) => {
                    self.node("Preserve", |g| g.variable(variable).output(output))
                }
                OutputWrapper::Observe(_) => self.output(output),
            },
        }
    }

    fn action(&mut self, action: &'g Action) -> &mut Self {
        match action {
            Action::Text(text) => self.node("OutText", |g| g.text(text)),
            Action::Leaf(tree) => self.node("OutLeaf", |g| g.tree(tree)),
            Action::Label(local) => self.node("OutLabel", |g| g.number(local)),
            Action::Run(output) => self.node("Maybe", |g| g.output(output)),
            Action::Must { output, site, is_repeated } => self.node("Must", |g| {
                g.output(output)
                    .node(if *is_repeated { "RepeatedItemFalse" } else { "LaterItemFalse" }, |g| {
                        g.number(site)
                    })
            }),
            Action::Evaluate(integer) => self.node("Evaluate", |g| g.integer(integer)),
            Action::Each { rest, local, items, separator } => self.node("Each", |g| {
                g.tree(&rest.parent)
                    .number(rest.first)
                    .number(local)
                    .list(items, Self::action)
                    .list(separator, Self::action)
            }),
            Action::Styled { style, tree, site } => {
                self.node("OutStyled", |g| g.text(&format!("{style:?}")).tree(tree).number(site))
            }
            Action::Character { code, site } => {
                self.node("OutCharacter", |g| g.tree(code).number(site))
            }
            Action::File => self.mark("OutFile"),
            Action::Source(tree) => self.node("OutSource", |g| g.tree(tree)),
            Action::Report { is_error, place, message, site } => self
                .node(if *is_error { "ReportError" } else { "ReportWarning" }, |g| {
                    g.tree(place).tree(message).number(site)
                }),
            Action::Push(tree) => self.node("PushTree", |g| g.tree(tree)),
        }
    }

    fn tree(&mut self, tree: &'g Tree) -> &mut Self {
        match tree {
            Tree::Node => self.mark("Own"),
            Tree::LastToken => self.mark("LastToken"),
            Tree::Element(local) => self.node("Local", |g| g.number(local)),
            Tree::Label(local) => self.node("Label", |g| g.number(local)),
            Tree::Constant(constant) => self.node("Constant", |g| g.number(constant)),
            Tree::Branch(tree, index) => self.node("Branch", |g| g.tree(tree).number(index)),
            Tree::Path { tree, index, site } => {
                self.node("Path", |g| g.tree(tree).number(index).number(site))
            }
            Tree::Number(integer) => self.node("NumberLeaf", |g| g.integer(integer)),
            Tree::Captured { output, site } => {
                self.node("Captured", |g| g.number(site).output(output))
            }
            Tree::Entry { table, key, default: Some(default), site } => {
                self.node("TableEntryOr", |g| g.tree(default).number(table).tree(key).number(site))
            }
            Tree::Entry { table, key, default: None, site } => {
                self.node("TableEntry", |g| g.number(table).tree(key).number(site))
            }
            Tree::Entries { table, all, entry } => {
                self.node("TableEntries", |g| g.number(table).kind(*all).kind(*entry))
            }
            Tree::Shared { kind, parent, first, count } => {
                self.node("Shared", |g| g.kind(*kind).tree(parent).number(first).number(count))
            }
            Tree::Made { kind, branches, rest } => self.node("Made", |g| {
                g.kind(*kind).node("Slice", |g| g.each(branches, Self::tree));
                g.each(rest, |g, rest| {
                    g.node("Tuple", |g| g.tree(&rest.parent).number(rest.first)).number(rest.site)
                })
            }),
        }
    }

    fn integer(&mut self, integer: &'g Integer) -> &mut Self {
        match integer {
            Integer::Literal(value) => self.number(value),
            Integer::Variable(variable) => self.node("Variable", |g| g.variable(*variable)),
            Integer::Assign(variable, value) => {
                self.node("Assign", |g| g.variable(*variable).integer(value))
            }
            Integer::Operation(operator, left, right) => {
                let (name, site) = match *operator {
                    Operator::Divide { site } => ("Divide".into(), Some(site)),
                    Operator::Modulo { site } => ("Modulo".into(), Some(site)),
                    plain => (format!("{plain:?}"), None),
                };
                self.node(&name, |g| g.integer(left).integer(right).each(site, Self::number))
            }
            Integer::Function { function, trees, integer, site } => {
                let (name, table) = match *function {
                    Function::Set(table) => ("Set".into(), Some(table)),
                    Function::Has(table) => ("Has".into(), Some(table)),
                    Function::Reset(table) => ("Reset".into(), Some(table)),
                    plain => (format!("{plain:?}"), None),
                };
                self.node(&name, |g| {
                    g.number(site)
                        .each(table, Self::number)
                        .each(trees, Self::tree)
                        .each(integer.as_deref(), Self::integer)
                })
            }
        }
    }
}
