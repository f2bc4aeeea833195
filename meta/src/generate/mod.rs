//! Hands a plan to `emitter.meta`, as a tree. All Rust is spelt there, and none here.
//!
//! Nodes mostly have the names of the plan's forms. Numbers are `.NUM` leaves.

mod code;
mod names;
mod syntax;

use crate::plan::{Plan, Ranges};
use names::Names;
use treemeta_runtime::engine::{Translator, kinds, no_externs, to_string};
use treemeta_runtime::{Diagnostic, Failure, FailureKind, Options, TreeBuilder};

/// How deeply generated code may nest. rustc recurses over it.
const MAX_DEPTH: usize = 1_000;
/// How many ranges of a class stand on one line.
const RANGES_PER_LINE: usize = 4;

struct Generator<'g, 'a> {
    plan: &'g Plan,
    names: &'g Names,
    builder: TreeBuilder<'a>,
    classes: Vec<&'g Ranges>,
    depth: usize,
    is_too_deep: bool,
}

pub fn generate(plan: &Plan, file_name: &str, emitter: Translator) -> Result<String, Failure> {
    let (names, builder) = (&Names::new(plan), emitter.builder());
    let mut generator =
        Generator { plan, names, builder, classes: Vec::new(), depth: 0, is_too_deep: false };
    generator.module(file_name);
    if generator.is_too_deep {
        let message = format!(
            "`{file_name}` nests past the depth limit of generated code, which is {MAX_DEPTH}"
        );
        let error = Diagnostic::error(message)
            .with_note("split the deepest rule into several, or use the interpreter");
        return Err(Failure::new(FailureKind::Grammar, vec![error]));
    }
    let forest = generator.builder.finish()?;
    to_string(|output| emitter.write(forest, output, Options::new(), &no_externs))
}

impl<'g> Generator<'g, '_> {
    /// Pushes a node of all that `branches` pushes.
    fn node(&mut self, name: &str, branches: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        let base = self.open();
        branches(self).close(name, base)
    }

    fn open(&mut self) -> usize {
        self.depth += 1;
        self.is_too_deep |= self.depth > MAX_DEPTH;
        self.builder.height()
    }

    fn close(&mut self, name: &str, base: usize) -> &mut Self {
        self.depth -= 1;
        self.builder.node(name, self.builder.height() - base);
        self
    }

    fn mark(&mut self, name: &str) -> &mut Self {
        self.builder.node(name, 0);
        self
    }

    fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        push: impl Fn(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        for item in items {
            push(self, item);
        }
        self
    }

    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        push: impl Fn(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.node("List", |g| g.each(items, push))
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.builder.leaf(text);
        self
    }

    fn number(&mut self, number: impl ToString) -> &mut Self {
        self.builder.token(".NUM", &number.to_string());
        self
    }

    fn flag(&mut self, flag: bool) -> &mut Self {
        self.mark(if flag { "Yes" } else { "No" })
    }

    fn optional(&mut self, number: Option<usize>) -> &mut Self {
        match number {
            Some(number) => self.node("Some", |g| g.number(number)),
            None => self.mark("None"),
        }
    }

    fn kind(&mut self, kind: u16) -> &mut Self {
        let names = self.names;
        match kind.checked_sub(kinds::TEXT).map(usize::from) {
            None => self.node("NodeKind", |g| g.identifier(&names.nodes[usize::from(kind)])),
            Some(leaf) => self.node("LeafKind", |g| g.text(&names.leaves[leaf])),
        }
    }

    fn identifier(&mut self, name: &str) -> &mut Self {
        self.node(if names::is_keyword(name) { "RawName" } else { "Name" }, |g| g.text(name))
    }

    fn variable(&mut self, variable: usize) -> &mut Self {
        let plan = self.plan;
        self.node("Global", |g| g.text(&plan.variables[variable]))
    }

    fn class(&mut self, ranges: &'g Ranges) -> &mut Self {
        let index = self.classes.iter().position(|&known| known == ranges).unwrap_or_else(|| {
            self.classes.push(ranges);
            self.classes.len() - 1
        });
        self.number(index)
    }

    fn byte(&mut self, byte: u8) -> &mut Self {
        match char::from(byte) {
            character if is_plain(character) => {
                self.node("Byte", |g| g.text(&character.to_string()))
            }
            _ => self.number(byte),
        }
    }

    fn character(&mut self, character: char) -> &mut Self {
        match is_plain(character) {
            true => self.node("Char", |g| g.text(&character.to_string())),
            false => self.node("CodePoint", |g| g.text(&format!("{:x}", u32::from(character)))),
        }
    }

    fn module(&mut self, file_name: &str) {
        let (plan, names) = (self.plan, self.names);
        self.node("Module", |g| {
            g.text(env!("CARGO_PKG_VERSION")).text(file_name);
            g.list(&names.nodes, |g, name| g.identifier(name));
            g.list(names.externs.iter().enumerate(), |g, (index, name)| {
                g.node("Extern", |g| g.number(index).identifier(name))
            });
            g.node("Entrances", |g| {
                g.clause(&plan.prepare).test(&plan.start).text(&names.scans[plan.skip]);
                g.list(&plan.code, |g, rule| {
                    g.node("Writer", |g| {
                        g.number(rule.kind).text(&plan.nodes[usize::from(rule.kind)])
                    })
                })
            });
            g.node("Rules", |g| {
                g.each(plan.syntax.iter().enumerate(), Self::syntax_rule);
                g.each(plan.scans.iter().enumerate(), Self::scan_rule);
                g.each(&plan.code, Self::code_rule)
            });
            g.definitions().tables()
        });
    }

    fn definitions(&mut self) -> &mut Self {
        let (plan, names, classes) = (self.plan, self.names, self.classes.clone());
        self.node("Definitions", |g| {
            g.each(names.leaves.iter().zip(kinds::TEXT..=u16::MAX), |g, (name, kind)| {
                g.node("DefineLeaf", |g| g.text(name).number(kind))
            });
            g.each(plan.variables.iter().enumerate(), |g, (index, name)| {
                g.node("DefineGlobal", |g| g.text(name).number(index))
            });
            g.each(classes.iter().enumerate(), |g, (index, ranges)| {
                let line = |g: &mut Self, line: &[(char, char)]| {
                    g.list(line, |g, &(low, high)| {
                        g.node("Tuple", |g| g.character(low).character(high))
                    });
                };
                g.node("DefineClass", |g| {
                    g.number(index);
                    ranges.chunks(RANGES_PER_LINE).for_each(|ranges| line(g, ranges));
                    g
                })
            });
            g.node("DefineReserved", |g| g.each(&plan.reserved, |g, word| g.text(word)))
        })
    }

    fn string(&mut self, text: &str) -> &mut Self {
        self.node("String", |g| g.text(text))
    }

    fn field<T>(
        &mut self,
        name: &str,
        rows: impl IntoIterator<Item = T>,
        push: impl Fn(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.node("Field", |g| g.text(name).each(rows, push))
    }

    fn tables(&mut self) -> &mut Self {
        let plan = self.plan;
        let strings = [
            ("nodes", &plan.nodes),
            ("recognisers", &plan.recognisers),
            ("constants", &plan.constants),
            ("variables", &plan.variables),
            ("tables", &plan.tables),
            ("terminals", &plan.terminals),
            ("rules", &plan.rules),
        ];
        self.node("Tables", |g| {
            g.each([&plan.blank_starts, &plan.plain_blanks], |g, ranges| {
                g.list(ranges, |g, &(low, high)| g.node("Tuple", |g| g.byte(low).byte(high)))
            });
            g.flag(plan.skips_eagerly).flag(plan.prints_trees).flag(plan.parse_runs_code);
            g.each(strings, |g, (name, list)| g.field(name, list, |g, text| g.string(text)));
            g.field("misses", &plan.misses, |g, terminals| {
                g.node("Slice", |g| g.each(terminals, Self::number))
            });
            g.field("phrases", &plan.phrases, |g, (name, terminals)| {
                g.node("Tuple", |g| {
                    g.string(name).node("Slice", |g| g.each(terminals, Self::number))
                })
            });
            g.field("messages", &plan.messages, |g, (text, stands_alone)| {
                g.node("Tuple", |g| g.string(text).flag(*stands_alone))
            });
            g.field("enclosures", &plan.enclosures, |g, enclosure| {
                g.node("Enclosure", |g| {
                    g.optional(enclosure.terminal).text(&enclosure.open).text(&enclosure.close)
                })
            });
            g.field("sites", &plan.sites, |g, site| {
                g.node("Site", |g| {
                    g.each([site.rule, site.line, site.start, site.end], Self::number)
                })
            });
            g.field("lines", &plan.lines, |g, (file, line, text)| {
                g.node("Tuple", |g| g.string(file).number(line).string(text))
            })
        })
    }
}

/// Whether a character can stand for itself between single quotes.
fn is_plain(character: char) -> bool {
    matches!(character, ' '..='~') && !matches!(character, '\'' | '\\')
}
