//! The checker's laws of saturation, as egg's patterns.

use std::sync::LazyLock;

use ebrust_checker::laws::{self, Law};
use ebrust_kernel::{Kind, Op, Term, Type};
use egg::{ENodeOrVar, Id, Pattern, PatternAst};

use super::graph::Node;

pub(super) struct Rule {
    pub law: &'static Law,
    pub from: Pattern<Node>,
    pub to: PatternAst<Node>,
    pub conditions: Vec<PatternAst<Node>>,
    /// It adds next to nothing, so it is still applied when the graph is full.
    pub shrinks: bool,
}

pub(super) fn all() -> &'static [Rule] {
    static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
        laws::all().iter().filter(|law| law.name.starts_with('E')).map(rule).collect()
    });
    &RULES
}

fn rule(law: &'static Law) -> Rule {
    let (conditions, from, to) = laws::sides(law.formula()).expect("each is an equation");
    let pattern = |term: &Term, is_sought: bool| {
        let mut pattern = PatternAst::default();
        add(term, is_sought, &mut pattern);
        pattern
    };
    let conditions = conditions.iter().flat_map(Term::conjuncts);
    let conditions: Vec<_> = conditions.map(|condition| pattern(&condition, false)).collect();
    let (from, to) = (Pattern::new(pattern(from, true)), pattern(to, false));
    Rule { law, shrinks: to.len() == 1 && conditions.is_empty(), from, to, conditions }
}

/// An `∅` that is sought may have any type. One that is made has no operand yet.
fn add(term: &Term, is_sought: bool, pattern: &mut PatternAst<Node>) -> Id {
    let variable = |name: &str| ENodeOrVar::Var(format!("?{name}").parse().expect("it has a `?`"));
    let node = match term.kind() {
        Kind::Free(name) => variable(name),
        Kind::App(Op::Empty, _) if is_sought => {
            ENodeOrVar::ENode(Node::App(Op::Empty, vec![pattern.add(variable("type"))]))
        }
        Kind::App(op, operands) => {
            let operands = operands.iter().map(|operand| add(operand, is_sought, pattern));
            ENodeOrVar::ENode(Node::App(*op, operands.collect()))
        }
        _ => {
            assert!(*term == Term::int(1), "a graph has a place for no other leaf than 1");
            ENodeOrVar::ENode(Node::Opaque(0, Type::Int))
        }
    };
    pattern.add(node)
}
