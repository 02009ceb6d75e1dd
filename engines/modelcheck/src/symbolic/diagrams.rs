//! Binary decision diagrams in oxidd's store, with operators that can be interrupted.
//!
//! Each bit of a state has a *place* in the order. Level `2 * place` is its value before a move,
//! and the level below that its value after.
//!
//! # Roots
//!
//! A [`Bdd`] is not counted as a reference. It stays valid until [`Diagrams::collect`], and
//! beyond that only if it is part of one of the roots given there or of [`Diagrams::stack`].

use ebrust_machine::Limits;
use oxidd::bcdd::{self, BCDDFunction};
use oxidd::{BooleanFunction, Edge, Function, HasLevel, InnerNode, Manager, ManagerRef, Node};
use oxidd_core::DiagramRules;
use oxidd_core::util::Ref;

use super::cache::{Cache, Operator};
use super::room;

type Store<'id> = <BCDDFunction as Function>::Manager<'id>;
type Rules = <Store<'static> as Manager>::Rules;

/// A node with its share of the unique table, of the cache and of the tables for counting.
pub(super) const BYTES_FOR_A_NODE: usize = 64;
/// Garbage is left alone below this many nodes. Tests collect it all the time.
const FEW_NODES: usize = if cfg!(test) { 1 } else { 1 << 23 };
/// How many steps pass between two looks at the limits.
const POLL: u64 = if cfg!(test) { 1 << 8 } else { 1 << 14 };

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Bdd(<Store<'static> as Manager>::Edge);

impl std::ops::Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        Bdd(self.0.with_tag(!self.0.tag()))
    }
}

impl Bdd {
    pub fn id(self) -> u64 {
        2 * self.0.node_id() as u64 + self.0.tag() as u64
    }
}

/// Why an operation was abandoned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Memory,
    Interrupted,
    /// It took more steps than [`Diagrams::attempt`] allowed.
    Spent,
    /// Its result is no longer needed.
    Overtaken,
}

pub(super) type Result<T> = std::result::Result<T, Stop>;

pub(super) struct Diagrams<'a> {
    store: &'a Store<'static>,
    /// Taken away for the short work that follows an interruption.
    pub limits: Option<&'a Limits>,
    pub cache: Cache,
    pub none: Bdd,
    pub all: Bdd,
    /// What unfinished operations still need.
    pub stack: Vec<Bdd>,
    /// The work done so far. Unlike time, it is the same in every run.
    pub steps: u64,
    last_step: u64,
    next_poll: u64,
    /// As of the last poll, garbage included.
    pub nodes: usize,
    pub most_nodes: usize,
    collect_at: usize,
}

/// Runs `work` with diagrams over this many places, unless there is no memory even to begin.
pub(super) fn with<T>(
    places: usize,
    limits: &Limits,
    work: impl FnOnce(&mut Diagrams) -> T,
) -> Result<T> {
    let most_nodes = room::nodes(limits).ok_or(Stop::Memory)?;
    // With this margin oxidd's own collector, which starts when the store is 95% full, never does.
    let manager = bcdd::new_manager(most_nodes + most_nodes / 4 + (1 << 18), 16, 1);
    manager.with_manager_exclusive(|store| store.add_vars(2 * places as u32));
    manager.with_manager_shared(|store| {
        // SAFETY: the lifetime is only a brand that keeps the edges of different stores apart,
        // and a search has one store, which none of its diagrams outlives.
        let store = unsafe { std::mem::transmute::<&Store<'_>, &Store<'static>>(store) };
        let truth = BCDDFunction::t_edge(store);
        let all = Bdd(truth.borrowed().raw());
        store.drop_edge(truth);
        Ok(work(&mut Diagrams {
            store,
            limits: Some(limits),
            cache: Cache::new(all),
            none: !all,
            all,
            stack: Vec::new(),
            steps: 0,
            last_step: u64::MAX,
            next_poll: 0,
            nodes: 0,
            most_nodes,
            collect_at: FEW_NODES.min(most_nodes / 2),
        }))
    })
}

impl<'a> Diagrams<'a> {
    #[inline]
    fn edge(&self, f: Bdd) -> Ref<'a, <Store<'static> as Manager>::Edge> {
        // SAFETY: the node is in the store, by the rule on roots above.
        unsafe { Ref::from_raw(f.0) }
    }

    /// The level of the top node. A constant's is below every other.
    #[inline]
    pub fn level(&self, f: Bdd) -> u32 {
        self.store.get_node(self.edge(f)).level()
    }

    #[inline]
    pub fn place(&self, f: Bdd) -> u32 {
        self.level(f) / 2
    }

    /// What is left where the variable is false and where it is true. `f` has none above it.
    #[inline]
    pub fn branches(&self, f: Bdd, level: u32) -> [Bdd; 2] {
        match self.store.get_node(self.edge(f)) {
            Node::Inner(node) if node.level() == level => {
                let child = |at| {
                    let edge = node.child(at).raw();
                    Bdd(edge.with_tag(edge.tag() ^ f.0.tag()))
                };
                [child(1), child(0)]
            }
            _ => [f, f],
        }
    }

    /// The inverse of [`Diagrams::branches`].
    pub fn node(&mut self, level: u32, [low, high]: [Bdd; 2]) -> Result<Bdd> {
        if low == high {
            return Ok(low);
        }
        self.step()?;
        let children = [high, low].map(|child| self.store.clone_edge(self.edge(child)));
        let made = Rules::reduce(self.store, level, children).then_insert(self.store, level);
        let made = made.map_err(|_| Stop::Memory)?;
        let result = Bdd(made.borrowed().raw());
        self.store.drop_edge(made);
        Ok(result)
    }

    pub fn variable(&mut self, level: u32) -> Result<Bdd> {
        self.node(level, [self.none, self.all])
    }

    pub fn and(&mut self, f: Bdd, g: Bdd) -> Result<Bdd> {
        if f == g || g == self.all {
            Ok(f)
        } else if f == self.all {
            Ok(g)
        } else if f == !g || f == self.none || g == self.none {
            Ok(self.none)
        } else {
            self.apply(Operator::AND, f, g, Self::and)
        }
    }

    pub fn or(&mut self, f: Bdd, g: Bdd) -> Result<Bdd> {
        Ok(!self.and(!f, !g)?)
    }

    pub fn xor(&mut self, f: Bdd, g: Bdd) -> Result<Bdd> {
        for (f, g) in [(f, g), (g, f)] {
            if f == self.none || f == self.all {
                return Ok(if f == self.all { !g } else { g });
            }
        }
        if f == g || f == !g {
            return Ok(if f == g { self.none } else { self.all });
        }
        self.apply(Operator::XOR, f, g, Self::xor)
    }

    /// One level of a commutative operator.
    #[inline]
    fn apply(
        &mut self,
        operator: Operator,
        f: Bdd,
        g: Bdd,
        below: impl Fn(&mut Self, Bdd, Bdd) -> Result<Bdd>,
    ) -> Result<Bdd> {
        let key = if f.0 < g.0 { (operator, f, g) } else { (operator, g, f) };
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        self.step()?;
        let level = self.level(f).min(self.level(g));
        let (fs, gs) = (self.branches(f, level), self.branches(g, level));
        let branches = [below(self, fs[0], gs[0])?, below(self, fs[1], gs[1])?];
        let result = match branches {
            _ if branches == fs => f,
            _ if branches == gs => g,
            _ => self.node(level, branches)?,
        };
        Ok(self.cache.put(key, result))
    }

    /// Counts a unit of work, and now and then looks at the limits.
    #[inline]
    pub fn step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps > self.last_step {
            return Err(Stop::Spent);
        }
        if self.steps < self.next_poll { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&mut self) -> Result<()> {
        let Some(limits) = self.limits else { return Ok(()) };
        if limits.interruption().is_some() {
            return Err(Stop::Interrupted);
        }
        self.nodes = self.store.num_inner_nodes();
        if self.nodes > self.most_nodes {
            return Err(Stop::Memory);
        }
        self.cache.grow((self.steps as usize / 2).min(4 * self.nodes).min(self.most_nodes / 2));
        self.next_poll = self.steps + POLL;
        Ok(())
    }

    /// `None` if the work takes more than this many steps.
    pub fn attempt<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let outer = self.last_step;
        self.last_step = outer.min(self.steps.saturating_add(steps));
        let result = work(self);
        self.last_step = outer;
        match result {
            Err(Stop::Spent) if self.steps <= outer => Ok(None),
            result => result.map(Some),
        }
    }

    pub fn is_crowded(&self) -> bool {
        self.nodes > self.collect_at
    }

    /// Frees the nodes that are part neither of a root nor of the stack.
    ///
    /// # Safety
    ///
    /// No other diagram may be used afterwards.
    pub unsafe fn collect(&mut self, roots: impl Iterator<Item = Bdd>) {
        let roots = roots.chain(self.stack.iter().copied());
        let held: Vec<_> = roots.map(|root| self.store.clone_edge(self.edge(root))).collect();
        self.store.gc();
        held.into_iter().for_each(|edge| self.store.drop_edge(edge));
        self.cache.clear();
        self.nodes = self.store.num_inner_nodes();
        // Near the limit, ever more frequent collections would only put off the end.
        let near_limit = self.nodes.midpoint(self.most_nodes).max(self.nodes + self.nodes / 8);
        self.collect_at = (2 * self.nodes).max(FEW_NODES).min(near_limit);
    }
}
