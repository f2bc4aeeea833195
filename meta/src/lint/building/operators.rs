//! The nodes of `.OPERATORS`. An operand holds only operators that bind tightly enough.

use super::Builder;
use crate::ast::{Fixity, Level, Test, TestKind};
use crate::lint::effects::{Effect, Scope, Stack, TREES, lose};
use crate::lint::trees::{NOTHING, Set, one};

/// An operator's level and fixity, and the source of its nodes.
type Operator = (usize, Fixity, Set);

impl<'a> Builder<'_, 'a> {
    pub(super) fn operators(
        &mut self,
        operand: &'a Test<'a>,
        levels: &'a [Level<'a>],
    ) -> Vec<Effect> {
        let operand = self.scoped((operand, 2), &mut |this, at| this.test(operand, at));
        let (mut operators, mut bodies) = (Vec::new(), Vec::new());
        for (level, Level { fixity, operators: alternatives, .. }) in levels.iter().enumerate() {
            for alternative in *alternatives {
                if let [tests @ .., last] = alternative.tests
                    && let TestKind::Pending(name) = last.kind
                {
                    operators.push((level, *fixity, self.source(last, 0, NOTHING)));
                    bodies.push((tests, last, name));
                }
            }
        }

        let start = [Effect::default()];
        let whole = self.operand(&operand, &operators, &|_, _| true);
        let mut effects = self.run(&start, &whole);
        for (&(level, fixity, source), (tests, last, name)) in operators.iter().zip(bodies) {
            let mut inside = start.to_vec();
            if fixity != Fixity::Prefix {
                let floor = level + usize::from(matches!(fixity, Fixity::Right | Fixity::None));
                let is_left = |other, fixity| other >= floor || fixity == Fixity::Postfix;
                let left = self.operand(&operand, &operators, &is_left);
                inside = self.run(&inside, &left);
            }
            inside = self.sequence(tests, inside);
            if fixity != Fixity::Postfix {
                let floor = level + usize::from(fixity != Fixity::Right);
                let is_right = |other, fixity| other >= floor || fixity == Fixity::Prefix;
                let right = self.operand(&operand, &operators, &is_right);
                inside = self.run(&inside, &right);
            }
            let plain = alone(source);
            for effect in self.node(last, Some(name), None, &inside) {
                effects.extend((effect != plain).then(|| lose(&effect)));
            }
        }
        effects
    }

    /// The table's `operand`, or the node of an operator of a level and a fixity that `fit`.
    fn operand(
        &mut self,
        operand: &Scope,
        operators: &[Operator],
        fit: &dyn Fn(usize, Fixity) -> bool,
    ) -> Scope {
        let fitting = operators.iter().filter(|operator| fit(operator.0, operator.1));
        let sources: Vec<_> = fitting.map(|operator| operator.2).collect();
        let mut scope = operand.clone();
        if !sources.is_empty() && !operand.effects.is_empty() {
            let nodes = self.trees().union(&sources);
            self.include_all(&mut scope.effects, vec![alone(nodes)]);
        }
        scope
    }
}

fn alone(set: Set) -> Effect {
    let mut effect = Effect::default();
    effect[TREES] = Stack { pops: 0, slots: vec![one(set)] };
    effect
}
