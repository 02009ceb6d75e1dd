//! The facts of a replay, closed under unit propagation and congruence. It never splits a case.

use ebrust_kernel::{Op, Term};
use rustc_hash::FxHashMap;

use crate::shape::Shapes;
use crate::{Checked, is_total, occurs, require};

/// How many visits to terms one proof may take.
const WORK: usize = 500_000_000;

/// The place of a closed term among the nodes.
pub(crate) type Id = usize;
pub(crate) const TRUE: Id = 0;
pub(crate) const FALSE: Id = 1;

struct Node {
    term: Term,
    /// A binder has none: it is a leaf.
    operands: Vec<Id>,
    form: usize,
    /// The first node of its form, and whether exactly one of the two is negated.
    twin: (Id, bool),
}

/// What follows once some nodes are marked or true.
pub(crate) enum Trigger {
    /// If all of the first are marked, so is the second.
    Marks(Vec<Id>, Id),
    /// If the first is marked, the second is equal to it.
    Equates(Id, Id),
    /// The first is marked just when the second is true.
    Defines(Id, Id),
}

/// What is known of each node.
#[derive(Clone, Default)]
struct Knowledge {
    /// The classes of equal nodes, as a forest. A predicate is true if it is equal to `⊤`.
    parents: Vec<Id>,
    marked: Vec<bool>,
}

/// An earlier state, with its number of triggers.
pub(crate) struct Saved(Knowledge, usize);

#[derive(Default)]
pub struct Closure {
    pub(crate) shapes: Shapes,
    pub(crate) triggers: Vec<Trigger>,
    nodes: Vec<Node>,
    ids: FxHashMap<Term, Id>,
    firsts: FxHashMap<usize, (Id, bool)>,
    known: Knowledge,
    changed: bool,
    work: usize,
}

impl Closure {
    pub(crate) fn new() -> Closure {
        let mut closure = Closure::default();
        closure.add(&Term::truth(true));
        closure.add(&Term::truth(false));
        closure
    }

    pub fn add(&mut self, term: &Term) -> Id {
        if let Some(&id) = self.ids.get(term) {
            return id;
        }
        if let Some((op @ (Op::Neq | Op::NotIn), sides)) = term.as_app() {
            self.add(&Term::app(if op == Op::Neq { Op::Eq } else { Op::In }, sides));
        }
        let operands = term.as_app().map_or(&[][..], |(_, operands)| operands);
        let operands: Vec<Id> = operands.iter().map(|operand| self.add(operand)).collect();
        let (id, shape) = (self.nodes.len(), self.shapes.of(term));
        let &mut (first, negated) = self.firsts.entry(shape.form).or_insert((id, shape.negated));
        self.known.parents.push(id);
        self.known.marked.push(operands.is_empty() && is_total(term));
        self.ids.insert(term.clone(), id);
        let twin = (first, negated != shape.negated);
        self.nodes.push(Node { term: term.clone(), operands, form: shape.form, twin });
        id
    }

    /// Whether any fact, mark or trigger speaks of this name.
    pub(crate) fn mentions(&mut self, name: &Term) -> Checked<bool> {
        let leaves = || self.nodes.iter().filter(|node| node.operands.is_empty());
        let found = leaves().any(|leaf| occurs(name, &leaf.term));
        self.charge(leaves().map(|leaf| leaf.term.size()).sum())?;
        Ok(found)
    }

    pub(crate) fn charge(&mut self, work: usize) -> Checked {
        self.work = self.work.saturating_add(work);
        require(self.work <= WORK, "the proof takes more work than is allowed")
    }

    pub(crate) fn save(&mut self) -> Checked<Saved> {
        self.charge(self.nodes.len())?;
        Ok(Saved(self.known.clone(), self.triggers.len()))
    }

    pub(crate) fn restore(&mut self, Saved(known, triggers): Saved) {
        for node in self.nodes.drain(known.parents.len()..) {
            if self.ids.remove(&node.term) == Some(node.twin.0) {
                self.firsts.remove(&node.form);
            }
        }
        self.known = known;
        self.triggers.truncate(triggers);
    }

    pub(crate) fn mark(&mut self, id: Id) {
        self.changed |= !std::mem::replace(&mut self.known.marked[id], true);
    }

    pub(crate) fn merge(&mut self, a: Id, b: Id) {
        let (a, b) = (self.class(a), self.class(b));
        // The older node stays the root, so `⊤` and `⊥` are roots until they meet.
        self.known.parents[a.max(b)] = a.min(b);
        self.changed |= a != b;
    }

    /// Each node's term, and whether it is marked.
    pub fn terms(&self) -> impl Iterator<Item = (&Term, bool)> {
        self.nodes.iter().map(|node| &node.term).zip(self.known.marked.iter().copied())
    }

    pub fn class(&mut self, mut id: Id) -> Id {
        let parents = &mut self.known.parents;
        while parents[id] != id {
            parents[id] = parents[parents[id]];
            id = parents[id];
        }
        id
    }

    pub fn truth(&mut self, id: Id) -> Option<bool> {
        Some(self.class(id)).filter(|&class| class <= FALSE).map(|class| class == TRUE)
    }

    fn assign(&mut self, id: Id, truth: bool) {
        self.merge(id, if truth { TRUE } else { FALSE });
    }

    /// Draws the consequences of the facts, until they conflict or there are no more.
    pub fn conflicts(&mut self) -> Checked<bool> {
        let (count, triggers) = (self.nodes.len(), std::mem::take(&mut self.triggers));
        let round = self.nodes.iter().map(|node| 1 + node.operands.len()).sum::<usize>();
        self.changed = true;
        while self.class(FALSE) != TRUE && std::mem::take(&mut self.changed) {
            self.charge(round + triggers.len())?;
            triggers.iter().for_each(|trigger| self.fire(trigger));
            (0..count).rev().chain(0..count).for_each(|id| self.visit(id));
            if !self.changed {
                self.congruence();
            }
        }
        self.triggers = triggers;
        Ok(self.class(FALSE) == TRUE)
    }

    fn fire(&mut self, trigger: &Trigger) {
        match *trigger {
            Trigger::Marks(ref all, id) if all.iter().all(|&x| self.known.marked[x]) => {
                self.mark(id);
            }
            Trigger::Equates(from, to) if self.known.marked[from] => self.merge(from, to),
            Trigger::Defines(id, condition) if self.known.marked[id] => self.merge(condition, TRUE),
            Trigger::Defines(id, condition) if self.class(condition) == TRUE => self.mark(id),
            _ => {}
        }
    }

    fn visit(&mut self, id: Id) {
        let (twin, opposite) = self.nodes[id].twin;
        match opposite {
            true => self.opposite(id, twin),
            false => self.merge(id, twin),
        }
        if self.known.marked[id] || self.known.marked[twin] {
            self.mark(id);
            self.mark(twin);
        }
        let Some((op, _)) = self.nodes[id].term.as_app() else { return };
        let operands = std::mem::take(&mut self.nodes[id].operands);
        match (op, &operands[..]) {
            (Op::Not, &[p]) => self.opposite(id, p),
            (Op::And | Op::Or | Op::Implies, _) => self.junction(id, op, &operands),
            (Op::Eq | Op::Iff, &[a, b]) => self.equation(id, a, b),
            _ => {}
        }
        self.spread_marks(id, op, &operands);
        self.nodes[id].operands = operands;
    }

    fn opposite(&mut self, a: Id, b: Id) {
        for (known, other) in [(a, b), (b, a)] {
            if let Some(truth) = self.truth(known) {
                self.assign(other, !truth);
            }
        }
    }

    fn junction(&mut self, id: Id, op: Op, operands: &[Id]) {
        let decided = op != Op::And;
        let (mut open, mut last) = (0, 0);
        for (at, &operand) in operands.iter().enumerate() {
            match self.truth(operand) {
                Some(truth) if truth == decisive(op, at) => return self.assign(id, decided),
                Some(_) => {}
                None => (open, last) = (open + 1, at),
            }
        }
        match (self.truth(id).map(|truth| truth == decided), open) {
            (_, 0) => self.assign(id, !decided),
            (Some(true), 1) => self.assign(operands[last], decisive(op, last)),
            (Some(false), _) => {
                (operands.iter().enumerate()).for_each(|(at, &p)| self.assign(p, !decisive(op, at)))
            }
            _ => {}
        }
    }

    fn equation(&mut self, id: Id, a: Id, b: Id) {
        let is_iff = self.nodes[id].term.is(Op::Iff);
        match (self.truth(id), self.truth(a).zip(self.truth(b))) {
            _ if self.class(a) == self.class(b) => self.assign(id, true),
            (Some(true), _) => self.merge(a, b),
            (_, Some(_)) => self.assign(id, false),
            (Some(false), _) if is_iff => self.opposite(a, b),
            _ => {}
        }
    }

    /// An operand of a junction is well defined only where those before it have not decided.
    fn spread_marks(&mut self, id: Id, op: Op, operands: &[Id]) {
        let is_junction = matches!(op, Op::And | Op::Or | Op::Implies);
        if self.known.marked[id] {
            for (at, &operand) in operands.iter().enumerate() {
                self.mark(operand);
                if is_junction && self.truth(operand) != Some(!decisive(op, at)) {
                    break;
                }
            }
        } else if operands.iter().all(|&x| self.known.marked[x])
            && !self.nodes[id].term.is_partial()
        {
            self.mark(id);
        }
    }

    fn congruence(&mut self) {
        let mut seen: FxHashMap<(Op, Vec<Id>), Id> = FxHashMap::default();
        for id in 0..self.nodes.len() {
            let Some((op, [_, ..])) = self.nodes[id].term.as_app() else { continue };
            let mut classes = self.nodes[id].operands.clone();
            classes.iter_mut().for_each(|operand| *operand = self.class(*operand));
            if matches!(op, Op::Eq | Op::Union | Op::Inter | Op::Enum) {
                classes.sort_unstable();
            }
            let first = *seen.entry((op, classes)).or_insert(id);
            self.merge(id, first);
        }
    }
}

/// The truth value with which the operand at this place decides `∧`, `∨` or `⇒`.
pub fn decisive(op: Op, place: usize) -> bool {
    op == Op::Or || (op == Op::Implies && place == 1)
}
