//! The `.EXTERN` rules of a grammar that is loaded at run time.

use treemeta_runtime::{Call, HostError, NoHost};

type Rule<'h> = Box<dyn FnMut(&mut Call) -> Result<bool, HostError> + 'h>;

/// Closures that stand for `.EXTERN` rules. Each writes what it likes, and gives the rule's truth.
///
/// ```
/// use treemeta::{Externs, Grammar, Options};
///
/// let text = ".META top  .EXTERN shout ;  top = .ID :shout[1] * ;  .END";
/// let grammar = Grammar::from_text("shout.meta", text)?;
/// let externs = Externs::new().rule("shout", |call| {
///     let word = call.branch(0)?.text();
///     write!(call, "{}!", word.to_uppercase());
///     Ok(true)
/// });
/// let mut output = Vec::new();
/// grammar.translate_to("hello", &mut output, Options::new().host(externs))?;
/// assert_eq!(output, b"HELLO!");
/// # Ok::<(), treemeta::Failure>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Externs<'h> {
    rules: Vec<(String, Rule<'h>)>,
}

impl<'h> Externs<'h> {
    /// No rules yet.
    pub fn new() -> Externs<'h> {
        Externs::default()
    }

    /// Supplies the rule `name`, in place of any earlier one of that name.
    pub fn rule(
        mut self,
        name: impl Into<String>,
        rule: impl FnMut(&mut Call) -> Result<bool, HostError> + 'h,
    ) -> Self {
        self.rules.insert(0, (name.into(), Box::new(rule)));
        self
    }
}

/// What a [`Grammar`](crate::Grammar) takes as its host: [`NoHost`], or [`Externs`].
pub trait Host: sealed::Sealed {}

pub(crate) mod sealed {
    use super::{Call, HostError};

    pub trait Sealed {
        fn find(&self, name: &str) -> Option<usize>;
        fn call(&mut self, found: usize, call: &mut Call) -> Result<bool, HostError>;
    }
}

impl Host for NoHost {}
impl Host for Externs<'_> {}
impl<H: Host> Host for &mut H {}

impl sealed::Sealed for NoHost {
    fn find(&self, _: &str) -> Option<usize> {
        None
    }

    fn call(&mut self, _: usize, _: &mut Call) -> Result<bool, HostError> {
        Ok(false)
    }
}

impl sealed::Sealed for Externs<'_> {
    fn find(&self, name: &str) -> Option<usize> {
        self.rules.iter().position(|(known, _)| known == name)
    }

    fn call(&mut self, found: usize, call: &mut Call) -> Result<bool, HostError> {
        (self.rules[found].1)(call)
    }
}

impl<H: Host> sealed::Sealed for &mut H {
    fn find(&self, name: &str) -> Option<usize> {
        (**self).find(name)
    }

    fn call(&mut self, found: usize, call: &mut Call) -> Result<bool, HostError> {
        (**self).call(found, call)
    }
}
