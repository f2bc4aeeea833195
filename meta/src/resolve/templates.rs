//! Turns each distinct use of a template, such as `list<expr, ",">`, into a rule of its own.

use super::{Resolver, Rules};
use crate::ast::*;
use crate::read::blanks;

/// A template that passes itself a longer argument would expand for ever. These stop it.
const MAX_SPELLING: usize = 2_000;
const MAX_INSTANCES: usize = 2_000;

/// A parameter, the test that it stands for, and a spelling that tells that test from others.
#[derive(Clone, Copy)]
struct Argument<'a> {
    parameter: &'a str,
    test: Test<'a>,
    spelling: &'a str,
}

struct Expander<'e, 'r, 'a> {
    resolver: &'e mut Resolver<'r, 'a>,
    rules: &'e mut Rules<'a>,
    /// The arguments of each syntax rule, by its index; none for one that is no instance.
    arguments: Vec<&'a [Argument<'a>]>,
    current: &'a [Argument<'a>],
    instances: usize,
}

impl<'a> Resolver<'_, 'a> {
    pub(super) fn expand_templates(&mut self, rules: &mut Rules<'a>) {
        for template in &rules.templates.list {
            for (index, &parameter) in template.parameters.iter().enumerate() {
                let first = template.parameters[..index].iter().find(|p| p.text == parameter.text);
                self.clash(parameter, first.map(|first| first.span));
            }
        }
        let arguments = vec![&[][..]; rules.syntax.list.len()];
        let mut expander =
            Expander { resolver: self, rules, arguments, current: &[], instances: 0 };
        let mut index = 0;
        while let Some(&arguments) = expander.arguments.get(index) {
            expander.current = arguments;
            expander.rules.syntax.list[index].body =
                expander.body(expander.rules.syntax.list[index].body);
            index += 1;
        }
    }
}

impl<'a> Expander<'_, '_, 'a> {
    fn map<T: Copy>(&mut self, list: &[T], expand: fn(&mut Self, &T) -> T) -> &'a [T] {
        let list: Vec<T> = list.iter().map(|part| expand(self, part)).collect();
        self.resolver.arena.alloc_slice_copy(&list)
    }

    fn body(&mut self, body: Alternatives<'a>) -> Alternatives<'a> {
        self.map(body, |this, alternative| Alternative {
            tests: this.map(alternative.tests, Self::test),
            ..*alternative
        })
    }

    fn inner(&mut self, test: &Test<'a>) -> &'a Test<'a> {
        self.resolver.arena.alloc(self.test(test))
    }

    fn argument(&self, test: &Test) -> Option<Argument<'a>> {
        let TestKind::Call(name, []) = test.kind else { return None };
        self.current.iter().copied().find(|argument| argument.parameter == name.text)
    }

    fn test(&mut self, test: &Test<'a>) -> Test<'a> {
        if let Some(argument) = self.argument(test) {
            return argument.test;
        }
        let kind = match test.kind {
            TestKind::Call(name, arguments) => self.call(name, arguments, test.span),
            TestKind::Group(body) => TestKind::Group(self.body(body)),
            TestKind::Optional(body) => TestKind::Optional(self.body(body)),
            TestKind::Tight(body) => TestKind::Tight(self.body(body)),
            TestKind::With(bindings, body) => TestKind::With(bindings, self.body(body)),
            TestKind::Repeat { min, max, test, is_while } => {
                TestKind::Repeat { min, max, test: self.inner(test), is_while }
            }
            TestKind::Explained(test, message) => TestKind::Explained(self.inner(test), message),
            TestKind::Ahead(test) => TestKind::Ahead(self.inner(test)),
            TestKind::NotAhead(test) => TestKind::NotAhead(self.inner(test)),
            TestKind::Drop(test) => TestKind::Drop(self.inner(test)),
            TestKind::Recover { body, sync } => {
                TestKind::Recover { body: self.body(body), sync: self.body(sync) }
            }
            TestKind::Operators { operand, levels } => TestKind::Operators {
                operand: self.inner(operand),
                levels: self.map(levels, |this, level| Level {
                    operators: this.body(level.operators),
                    ..*level
                }),
            },
            other => other,
        };
        Test { kind, span: test.span }
    }

    fn call(&mut self, name: Name<'a>, tests: &'a [Test<'a>], span: Span) -> TestKind<'a> {
        let Some(&template) = self.rules.templates.get(name.text) else {
            if !tests.is_empty() {
                let known = self.rules.templates.names();
                self.resolver.errors.extend(self.rules.undefined(
                    self.resolver.sources,
                    ("template", name),
                    known,
                ));
                return self.stand_in(span);
            }
            return TestKind::Call(name, &[]);
        };
        if tests.len() != template.parameters.len() {
            let parameters: Vec<_> = template.parameters.iter().map(|name| name.text).collect();
            let message = format!("this does not fit `{}<{}>`", name.text, parameters.join(", "));
            let defined = self.resolver.sources.label(template.name.span, "defined here");
            self.resolver
                .errors
                .push(self.resolver.sources.error(span, message).with_label(defined));
            return self.stand_in(span);
        }

        let arena = self.resolver.arena;
        let bind = |(parameter, test): (&Name<'a>, &Test<'a>)| Argument {
            parameter: parameter.text,
            spelling: arena.alloc_str(&self.spelling(test)),
            test: self.test(test),
        };
        let arguments: Vec<_> = template.parameters.iter().zip(tests).map(bind).collect();
        let spellings: Vec<_> = arguments.iter().map(|argument| argument.spelling).collect();
        let text = &*arena.alloc_str(&format!("{}<{}>", name.text, spellings.join(", ")));
        if self.rules.syntax.find(text).is_none() {
            if text.len() > MAX_SPELLING || self.instances == MAX_INSTANCES {
                let message = format!("`{}` expands without end, or into too much", name.text);
                self.resolver.error(span, message);
                return self.stand_in(span);
            }
            let name = Name { text, span: template.name.span };
            self.rules
                .syntax
                .define(name, SyntaxRule { name, parameters: &[], body: template.body });
            self.arguments.push(arena.alloc_slice_copy(&arguments));
            self.instances += 1;
        }
        TestKind::Call(Name { text, span: name.span }, &[])
    }

    /// Takes the place of a call that has been refused, and causes no further errors.
    fn stand_in(&self, span: Span) -> TestKind<'a> {
        TestKind::Text { text: Text { value: "?", quoting: Quoting::Single, span }, pushes: true }
    }

    /// The text of `test`, with each parameter replaced by the spelling of its argument.
    fn spelling(&self, test: &Test<'a>) -> String {
        let text = |start, end| self.resolver.sources.text(Span { start, end, ..test.span });
        let (mut spelling, mut at) = (String::new(), test.span.start);
        test.walk(&mut |inner| {
            if let Some(argument) = self.argument(inner) {
                spelling.extend([text(at, inner.span.start), " ", argument.spelling, " "]);
                at = inner.span.end;
            }
        });
        evenly_spaced(&(spelling + text(at, test.span.end)))
    }
}

/// The same tokens however they were laid out, so that layout and comments make no other rule.
fn evenly_spaced(text: &str) -> String {
    let (mut spaced, mut last) = (String::new(), None);
    for token in blanks::tokens(text) {
        let touches = match (last.replace(token), token) {
            (Some("<"), "-") => false,
            (None | Some("<" | "&" | "!" | "~" | "+" | ":" | "@" | "."), _) => true,
            (_, "," | "<" | ">") => true,
            (Some(last), _) => {
                last.ends_with('$') && !token.starts_with(|it: char| it.is_numeric())
            }
        };
        spaced.extend([if touches { "" } else { " " }, token]);
    }
    spaced
}
