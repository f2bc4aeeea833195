//! Which rules call which. Nothing here recurses, so a chain of any length is safe.

pub struct Graph {
    pub calls: Vec<Vec<usize>>,
    /// Every rule, with callees before their callers wherever there is no cycle.
    pub order: Vec<usize>,
    /// Two rules have the same component exactly when each can reach the other.
    pub component: Vec<usize>,
}

impl Graph {
    /// Kosaraju's algorithm.
    pub fn new(calls: Vec<Vec<usize>>) -> Graph {
        let order = post_order(&calls, 0..calls.len());
        let callers = reversed(&calls);
        let mut component = vec![usize::MAX; calls.len()];
        for &root in order.iter().rev() {
            let mut pending = vec![root];
            while let Some(rule) = pending.pop() {
                if component[rule] == usize::MAX {
                    component[rule] = root;
                    pending.extend(&callers[rule]);
                }
            }
        }
        Graph { calls, order, component }
    }

    pub fn is_recursive(&self, rule: usize) -> bool {
        self.calls[rule].iter().any(|&callee| self.component[callee] == self.component[rule])
    }

    /// For each rule, whether it recurses or begins a long chain.
    pub fn may_go_deep(&self) -> Vec<bool> {
        self.with_long_chains((0..self.calls.len()).map(|rule| self.is_recursive(rule)).collect())
    }

    /// Enough of those rules that every cycle and every long chain has one.
    pub fn depth_checkpoints(&self) -> Vec<bool> {
        let mut is_done = vec![false; self.calls.len()];
        let mut closes_cycle = is_done.clone();
        for &rule in &self.order {
            self.calls[rule].iter().for_each(|&callee| closes_cycle[callee] |= !is_done[callee]);
            is_done[rule] = true;
        }
        self.with_long_chains(closes_cycle)
    }

    fn with_long_chains(&self, mut is_checked: Vec<bool>) -> Vec<bool> {
        const LONGEST_UNCHECKED: usize = 16;
        let mut heights = vec![0; self.calls.len()];
        for &rule in &self.order {
            let height =
                1 + self.calls[rule].iter().map(|&callee| heights[callee]).max().unwrap_or(0);
            is_checked[rule] |= height > LONGEST_UNCHECKED;
            heights[rule] = if is_checked[rule] { 0 } else { height };
        }
        is_checked
    }

    /// For each rule, whether one of `roots` can reach it.
    pub fn reached_from(&self, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
        reached(&self.calls, roots)
    }

    /// For each rule, whether it can reach one of `targets`.
    pub fn reaching(&self, targets: impl IntoIterator<Item = usize>) -> Vec<bool> {
        reached(&reversed(&self.calls), targets)
    }

    /// A shortest way from a recursive rule back to itself, without the return.
    pub fn cycle(&self, start: usize) -> Vec<usize> {
        let mut came_from = vec![None; self.calls.len()];
        let mut queue = std::collections::VecDeque::from([start]);
        while let Some(rule) = queue.pop_front() {
            for &callee in &self.calls[rule] {
                if came_from[callee].is_none() {
                    came_from[callee] = Some(rule);
                    queue.push_back(callee);
                }
            }
        }
        let back = |&rule: &usize| came_from[rule].filter(|_| rule != start);
        let mut cycle: Vec<usize> = std::iter::successors(came_from[start], back).collect();
        cycle.reverse();
        cycle
    }
}

fn reversed(calls: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut callers = vec![Vec::new(); calls.len()];
    for (caller, callees) in calls.iter().enumerate() {
        callees.iter().for_each(|&callee| callers[callee].push(caller));
    }
    callers
}

fn reached(calls: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut reached = vec![false; calls.len()];
    post_order(calls, roots).into_iter().for_each(|rule| reached[rule] = true);
    reached
}

fn post_order(calls: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut seen = vec![false; calls.len()];
    let (mut order, mut open) = (Vec::new(), Vec::new());
    for root in roots {
        if !std::mem::replace(&mut seen[root], true) {
            open.push((root, calls[root].iter()));
        }
        while let Some((rule, callees)) = open.last_mut() {
            match callees.find(|&&callee| !seen[callee]) {
                Some(&callee) => {
                    seen[callee] = true;
                    open.push((callee, calls[callee].iter()));
                }
                None => {
                    order.push(*rule);
                    open.pop();
                }
            }
        }
    }
    order
}
