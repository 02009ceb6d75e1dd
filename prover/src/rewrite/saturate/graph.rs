//! A typed e-graph of terms.
//!
//! `∅`, `id`, `prj1` and `prj2` have their type as an operand, so that those of different types are
//! never merged. An associative operator has two operands, and an enumeration has one.

use ebrust_checker::laws::sides;
use ebrust_checker::proof::Step;
use ebrust_kernel::{Op, Term, Type};
use egg::{Analysis, DidMerge, EGraph, ENodeOrVar, Id, Language, PatternAst, Searcher, Subst};

use super::rules::Rule;
use crate::certify::Binding;

/// How many matches of one rule are used in a round, so that no rule crowds out the others.
const MATCHES: usize = 48;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Node {
    App(Op, Vec<Id>),
    /// A name, a number or a binder, by its place among those seen.
    Opaque(usize, Type),
    /// The operand of a generic constant.
    Type(Type),
}

fn is_generic(op: Op) -> bool {
    matches!(op, Op::Empty | Op::Id | Op::Prj1 | Op::Prj2)
}

impl Language for Node {
    type Discriminant = Option<Op>;

    fn discriminant(&self) -> Option<Op> {
        match self {
            Node::App(op, _) => Some(*op),
            _ => None,
        }
    }

    fn matches(&self, other: &Node) -> bool {
        match (self, other) {
            (Node::App(f, a), Node::App(g, b)) => f == g && a.len() == b.len(),
            _ => self == other,
        }
    }

    fn children(&self) -> &[Id] {
        match self {
            Node::App(_, children) => children,
            _ => &[],
        }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        match self {
            Node::App(_, children) => children,
            _ => &mut [],
        }
    }
}

/// Gives each class the first of its terms, by which the kernel types a node over classes.
struct Typing {
    opaque: Vec<Term>,
}

impl Typing {
    fn of(graph: &EGraph<Node, Typing>, node: &Node) -> Option<Term> {
        Some(match node {
            Node::Opaque(place, _) => graph.analysis.opaque[*place].clone(),
            Node::Type(ty) => Term::bound(0, ty.clone()),
            Node::App(op, operands) if is_generic(*op) => {
                Term::generic(*op, graph[operands[0]].data.ty())
            }
            Node::App(op, operands) => {
                let operands = operands.iter().map(|id| graph[*id].data.clone()).collect();
                Term::try_app(*op, operands, None).ok()?
            }
        })
    }
}

impl Analysis<Node> for Typing {
    type Data = Term;

    fn make(graph: &mut EGraph<Node, Typing>, node: &Node, _: Id) -> Term {
        Typing::of(graph, node).expect("terms and rules are well typed")
    }

    fn merge(&mut self, a: &mut Term, b: Term) -> DidMerge {
        assert_eq!(a.ty(), b.ty(), "a rule changed a type");
        DidMerge(false, false)
    }
}

pub(super) struct Graph {
    graph: EGraph<Node, Typing>,
    /// For a certificate: the instances of laws that have joined classes.
    pub(super) instances: Option<Vec<Step>>,
    truth: Id,
    falsity: Id,
}

impl Graph {
    pub(super) fn new(records: bool) -> Graph {
        // Rules know the number 1 by this place.
        let mut graph = EGraph::new(Typing { opaque: vec![Term::int(1)] });
        let truth = graph.add(Node::App(Op::Truth, Vec::new()));
        let falsity = graph.add(Node::App(Op::Falsity, Vec::new()));
        Graph { graph, instances: records.then(Vec::new), truth, falsity }
    }

    pub(super) fn size(&self) -> usize {
        self.graph.total_size()
    }

    pub(super) fn add(&mut self, term: &Term) -> Id {
        let Some((op, operands)) = term.as_app() else {
            let opaque = &mut self.graph.analysis.opaque;
            let place = opaque.iter().position(|known| known == term).unwrap_or_else(|| {
                opaque.push(term.clone());
                opaque.len() - 1
            });
            return self.graph.add(Node::Opaque(place, term.ty().clone()));
        };
        if is_generic(op) {
            return self.generic(op, term.ty().clone());
        }
        let mut ids: Vec<Id> = operands.iter().map(|operand| self.add(operand)).collect();
        if op == Op::Enum {
            ids.iter_mut().for_each(|id| *id = self.graph.add(Node::App(op, vec![*id])));
        } else if !op.is_associative() {
            return self.graph.add(Node::App(op, ids));
        }
        let op = if op == Op::Enum { Op::Union } else { op };
        ids[1..]
            .iter()
            .fold(ids[0], |left, right| self.graph.add(Node::App(op, vec![left, *right])))
    }

    fn generic(&mut self, op: Op, ty: Type) -> Id {
        let ty = self.graph.add(Node::Type(ty));
        self.graph.add(Node::App(op, vec![ty]))
    }

    pub(super) fn merge(&mut self, a: &Term, b: &Term) {
        let (a, b) = (self.add(a), self.add(b));
        self.graph.union(a, b);
    }

    /// Whether the predicate is true, or the hypotheses are contradictory.
    pub(super) fn proves(&mut self, predicate: Id) -> bool {
        self.graph.rebuild();
        self.is_true(predicate) || self.is_true(self.falsity)
    }

    fn is_true(&self, predicate: Id) -> bool {
        self.graph.find(predicate) == self.graph.find(self.truth)
    }

    /// Applies each rule where it matches now. Returns whether anything is new.
    pub(super) fn grow(&mut self, rules: &[Rule], limit: usize) -> bool {
        self.graph.rebuild();
        let mut matches = Vec::new();
        for rule in rules {
            for found in rule.from.search_with_limit(&self.graph, MATCHES) {
                matches.extend(found.substs.into_iter().map(|subst| (rule, found.eclass, subst)));
            }
        }
        let (before, mut merged) = (self.size(), false);
        for (rule, class, subst) in matches {
            if self.size() >= limit && !rule.shrinks {
                continue;
            }
            // A condition that is added in one round may be found true in a later one.
            let met = rule.conditions.iter().all(|condition| {
                let condition = self.instantiate(condition, &subst, class);
                self.is_true(condition)
            });
            if met {
                let result = self.instantiate(&rule.to, &subst, class);
                if self.graph.union(class, result) {
                    merged = true;
                    self.record(rule, &subst, class);
                }
            }
        }
        merged || self.size() > before
    }

    fn record(&mut self, rule: &Rule, subst: &Subst, class: Id) {
        let Some(instances) = &mut self.instances else { return };
        let (mut binding, (_, from, _)) =
            (Binding::default(), sides(rule.law.formula()).expect("it is an equation"));
        let value =
            |name: &str| Some(&self.graph[*subst.get(format!("?{name}").parse().ok()?)?].data);
        binding.types.unify(from.ty(), self.graph[class].data.ty());
        from.walk(&mut |part| {
            if let Some(own) = value(part.as_free().map_or("", |name| name)) {
                binding.bind(part, own);
            } else if let (true, Some(own)) = (part.is(Op::Empty), value("type")) {
                binding.types.unify(part.ty(), own.ty());
            }
        });
        instances.extend(binding.step(rule.law));
    }

    /// A bare `∅` in the pattern gets the type of `class`.
    fn instantiate(&mut self, pattern: &PatternAst<Node>, subst: &Subst, class: Id) -> Id {
        let mut ids: Vec<Id> = Vec::with_capacity(pattern.len());
        for node in pattern.iter() {
            ids.push(match node {
                ENodeOrVar::Var(variable) => subst[*variable],
                ENodeOrVar::ENode(Node::App(Op::Empty, operands)) if operands.is_empty() => {
                    self.generic(Op::Empty, self.graph[class].data.ty().clone())
                }
                ENodeOrVar::ENode(node) => {
                    self.graph.add(node.clone().map_children(|at| ids[usize::from(at)]))
                }
            });
        }
        ids[ids.len() - 1]
    }
}
