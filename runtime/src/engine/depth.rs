//! Lets rules recurse as deeply as the limit allows, whatever the size of the thread's stack.
//!
//! Rules are plain recursive functions. Each is told how much `room` is left, and one that can
//! recurse also looks at the stack pointer. When the stack runs low, the run goes on in a new
//! segment. Segments are kept until the run ends, so crossing a boundary often costs little.

use super::{Item, Machine, Outcome, Stop, segment};

/// How many more nested calls are allowed.
pub type Room = isize;

/// How much of its caller's stack a translation uses before it moves to its own.
pub(crate) const BORROWED: usize = if cfg!(target_family = "wasm") { 512 << 10 } else { 96 << 10 };
pub(crate) const SEGMENT: usize = 16 << 20;
/// What a segment keeps free for the calls between two checks, and for the host.
pub(crate) const RESERVE: usize = 1 << 20;

pub(super) struct Segments {
    /// The lowest address that the present segment may use.
    pub floor: usize,
    spare: Vec<segment::Segment>,
}

impl Segments {
    pub fn new() -> Segments {
        Segments { floor: stack_pointer().saturating_sub(BORROWED), spare: Vec::new() }
    }
}

#[inline(always)]
pub(crate) fn stack_pointer() -> usize {
    let local = std::mem::MaybeUninit::<u8>::uninit();
    local.as_ptr().addr()
}

/// Runs `work` with `bytes` of stack, or gives `None` if the system refuses them.
pub fn on_large_stack<R>(bytes: usize, work: impl FnOnce() -> R) -> Option<R> {
    Some(segment::run(&mut segment::allocate(bytes)?, |_| work()))
}

impl Machine<'_, '_> {
    /// Whether a rule must go through [`Machine::deeper`] before it runs.
    #[inline(always)]
    pub fn is_cramped(&self, room: Room) -> bool {
        room <= 0 || stack_pointer() < self.segments.floor
    }

    /// Runs `rule` in a new segment, unless it is the depth limit that has been reached.
    /// `node` is what a code rule runs on.
    #[cold]
    #[inline(never)]
    pub fn deeper(
        &mut self,
        room: Room,
        site: usize,
        node: Option<Item>,
        rule: &dyn Fn(&mut Self) -> Outcome,
    ) -> Outcome {
        if room <= 0 {
            return Err(self.too_deep(node.map_or(self.next..self.next, Item::span), site));
        }
        self.in_new_segment(rule)
    }

    /// [`Machine::deeper`] for a generated syntax rule. A plain function needs no closure, and
    /// hundreds of closures would slow a user's build.
    #[cold]
    pub fn deeper_syntax(
        &mut self,
        room: Room,
        site: usize,
        rule: fn(&mut Machine, Room) -> Outcome,
    ) -> Outcome {
        self.deeper(room, site, None, &|m| rule(m, room))
    }

    /// The same for a generated code rule.
    #[cold]
    pub fn deeper_code(
        &mut self,
        room: Room,
        site: usize,
        node: Item,
        rule: fn(Item, Room, &mut Machine) -> Outcome,
    ) -> Outcome {
        self.deeper(room, site, Some(node), &|m| rule(node, room, m))
    }

    /// Runs `work` here if there is stack enough, and in a new segment if not.
    #[inline]
    pub fn with_stack<R>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        if stack_pointer() < self.segments.floor { self.in_new_segment(work) } else { work(self) }
    }

    #[cold]
    #[inline(never)]
    fn in_new_segment<R>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        if self.is_halted {
            return Err(Stop);
        }
        let Some(mut segment) = self.segments.spare.pop().or_else(|| segment::allocate(SEGMENT))
        else {
            return Err(self.out_of_stack());
        };
        let outer_floor = self.segments.floor;
        let result = segment::run(&mut segment, |bottom| {
            self.segments.floor = bottom + RESERVE;
            work(self)
        });
        self.segments.spare.push(segment);
        if !self.is_halted {
            self.segments.floor = outer_floor;
        }
        result
    }

    /// Ends the run. From now on every check of the stack fails, so that even a fault which
    /// could not be returned, such as one in a recogniser, stops the rules soon.
    #[cold]
    pub(super) fn halt(&mut self) -> Stop {
        self.is_halted = true;
        self.segments.floor = usize::MAX;
        Stop
    }
}
