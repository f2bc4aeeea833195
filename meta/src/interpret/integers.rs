//! Arithmetic as closures.

use super::code::Frame;
use super::{Compiler, closure};
use crate::plan::{Function, Integer, Operator};
use treemeta_runtime::engine::{Item, Machine, Stop, shift};

type IntegerFn = closure!(Frame => i64);

impl Compiler {
    pub(super) fn integer(&mut self, integer: &Integer) -> IntegerFn {
        match self.nested(|this| this.bare_integer(integer)) {
            (integer, true) => Box::new(move |m, f| m.with_stack(|m| integer(m, f))),
            (integer, false) => integer,
        }
    }

    fn bare_integer(&mut self, integer: &Integer) -> IntegerFn {
        match *integer {
            Integer::Literal(value) => Box::new(move |_, _| Ok(value)),
            Integer::Variable(variable) => Box::new(move |m, _| Ok(m.get(variable))),
            Integer::Assign(variable, ref value) => {
                let value = self.integer(value);
                Box::new(move |m, f| value(m, f).map(|value| m.set(variable, value)))
            }
            Integer::Operation(operator, ref left, ref right) => {
                let (left, right) = (self.integer(left), self.integer(right));
                Box::new(move |m, f| {
                    let (left, right) = (left(m, f)?, right(m, f)?);
                    operate(m, operator, (left, right), f.node)
                })
            }
            Integer::Function { function, ref trees, ref integer, site } => {
                let trees: Vec<_> = trees.iter().map(|tree| self.tree(tree)).collect();
                let integer = integer.as_ref().map(|integer| self.integer(integer));
                Box::new(move |m, f| {
                    let mut items = [f.node; 2];
                    for (item, tree) in items.iter_mut().zip(&trees) {
                        *item = tree.get(m, f)?;
                    }
                    let value = integer.as_ref().map_or(Ok(0), |integer| integer(m, f))?;
                    call(m, function, items, value, site)
                })
            }
        }
    }
}

#[inline]
fn operate(
    m: &mut Machine,
    operator: Operator,
    (left, right): (i64, i64),
    node: Item,
) -> Result<i64, Stop> {
    Ok(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Divide { site } => m.divide(left, right, node, site)?,
        Operator::Modulo { site } => m.modulo(left, right, node, site)?,
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Xor => left ^ right,
        Operator::Shift => shift(left, right),
    })
}

/// A tree that the function does not take is the rule's node.
fn call(
    m: &mut Machine,
    function: Function,
    [tree, other]: [Item; 2],
    value: i64,
    site: usize,
) -> Result<i64, Stop> {
    Ok(match function {
        Function::Length => m.length(tree, site)?,
        Function::IclCode => m.icl_code(tree, site)?,
        Function::Unicode => m.unicode(tree, site)?,
        Function::Convert => m.convert(tree, value, site)?,
        Function::IsNumber => m.is_number(tree, value, site)?,
        Function::Push => m.push_value(value),
        Function::Pop => m.pop_value(tree, site)?,
        Function::Out => m.out_value(value),
        Function::OutLength => m.out_length(tree, site)?,
        Function::OutOnlyCharacter => m.out_only_character(tree, site)?,
        Function::Enter => m.enter(tree, site)?,
        Function::Look => m.look(tree, site)?,
        Function::Clear => m.clear(value),
        Function::Line => m.start_of(tree).line.into(),
        Function::Column => m.start_of(tree).column.into(),
        Function::Offset => m.start_of(tree).offset.into(),
        Function::EndLine => m.end_of(tree).line.into(),
        Function::EndColumn => m.end_of(tree).column.into(),
        Function::Branches => m.count(tree) as i64,
        Function::Same => m.equal(tree, other).into(),
        Function::Set(table) => m.set_entry(table, tree, other, site)?,
        Function::Has(table) => m.has_entry(table, tree, site)?,
        Function::Reset(table) => m.reset_table(table),
    })
}
