//! A typed e-graph of terms.
//!
//! `∅`, `id`, `prj1` and `prj2` have their type as an operand, so that those of different types are
//! never merged. An associative operator has two operands, and an enumeration has one.

use ebrust_kernel::{Op, Term, Type};
use egg::{
    Analysis, DidMerge, EGraph, ENodeOrVar, FromOp, Id, Language, PatternAst, Searcher, Subst,
};

use super::rules::Rule;

/// How many matches of one rule are used in a round, so that no rule crowds out the others.
const MATCHES: usize = 48;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::rewrite) enum Node {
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

impl FromOp for Node {
    type Error = String;

    fn from_op(name: &str, children: Vec<Id>) -> Result<Node, String> {
        let spelt = |op: &&Op| [op.unicode(), op.ascii(), &format!("{op:?}")].contains(&name);
        match (name, Op::ALL.iter().find(spelt)) {
            ("1", _) => Ok(Node::Opaque(0, Type::Int)),
            (_, Some(op)) => Ok(Node::App(*op, children)),
            _ => Err(format!("{name} is no operator")),
        }
    }
}

/// Gives each class a placeholder of its type, so that the kernel can type a node over classes.
struct Typing;

impl Typing {
    fn of(graph: &EGraph<Node, Typing>, node: &Node) -> Option<Term> {
        let ty = match node {
            Node::Opaque(_, ty) | Node::Type(ty) => ty.clone(),
            Node::App(op, operands) if is_generic(*op) => graph[operands[0]].data.ty().clone(),
            Node::App(op, operands) => {
                let operands = operands.iter().map(|id| graph[*id].data.clone()).collect();
                Term::try_app(*op, operands, None).ok()?.ty().clone()
            }
        };
        Some(Term::bound(0, ty))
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
    opaque: Vec<Term>,
    truth: Id,
    falsity: Id,
}

impl Graph {
    pub(super) fn new() -> Graph {
        let mut graph = EGraph::new(Typing);
        let truth = graph.add(Node::App(Op::Truth, Vec::new()));
        let falsity = graph.add(Node::App(Op::Falsity, Vec::new()));
        // Rules know the number 1 by this place.
        Graph { graph, opaque: vec![Term::int(1)], truth, falsity }
    }

    pub(super) fn size(&self) -> usize {
        self.graph.total_size()
    }

    pub(super) fn add(&mut self, term: &Term) -> Id {
        let Some((op, operands)) = term.as_app() else {
            let place = self.opaque.iter().position(|known| known == term).unwrap_or_else(|| {
                self.opaque.push(term.clone());
                self.opaque.len() - 1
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
                merged |= self.graph.union(class, result);
            }
        }
        merged || self.size() > before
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
