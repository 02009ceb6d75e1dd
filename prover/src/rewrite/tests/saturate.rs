//! Each rule of saturation on its own, and the goals that they prove together.

use ebrust_kernel::{Op, Term, Type};
use egg::{ENodeOrVar, PatternAst};
use rstest::rstest;

use super::oracle::{self, parse};
use crate::rewrite::saturate::graph::Node;
use crate::rewrite::saturate::rules::{self, Rule};
use crate::rewrite::{Simplifier, saturate};

fn entails(hypotheses: &[Term], goal: &Term) -> bool {
    let mut simplifier = Simplifier::default();
    let hypotheses: Vec<Term> = hypotheses.iter().map(|p| simplifier.simplify(p)).collect();
    saturate::entails(&hypotheses, &simplifier.simplify(goal))
}

fn proves(sequent: &str) {
    oracle::proves(sequent, entails);
}

fn refuses(sequent: &str) {
    let (hypotheses, goal) = oracle::sequent(sequent);
    assert!(!entails(&hypotheses, &goal));
}

/// The pattern over the names of the test scope, with each `∅` at the type `empty`.
fn instance(pattern: &PatternAst<Node>, empty: &Type) -> Option<Term> {
    let mut terms: Vec<Term> = Vec::new();
    for node in pattern.iter() {
        terms.push(match node {
            ENodeOrVar::Var(variable) => parse(match &variable.to_string()[1..] {
                "P" => "u=TRUE",
                "Q" => "m<n",
                "p" => "f",
                "q" => "g",
                name => name,
            }),
            ENodeOrVar::ENode(Node::App(Op::Empty, _)) => {
                Term::try_app(Op::Empty, Vec::new(), Some(empty)).ok()?
            }
            ENodeOrVar::ENode(Node::App(op, ids)) => {
                let operands = ids.iter().map(|id| terms[usize::from(*id)].clone()).collect();
                Term::try_app(*op, operands, None).ok()?
            }
            ENodeOrVar::ENode(_) => Term::int(1),
        });
    }
    terms.pop()
}

/// The rule's conditions, and the claim that its two sides are the same.
fn claim(rule: &Rule) -> (Vec<Term>, Term) {
    let types = [parse("a").ty().clone(), parse("f").ty().clone()];
    let from = types.iter().find_map(|ty| instance(&rule.from.ast, ty)).unwrap();
    let typed = |pattern| instance(pattern, from.ty()).unwrap();
    let same = if *from.ty() == Type::Pred { Op::Iff } else { Op::Eq };
    (rule.conditions.iter().map(typed).collect(), Term::binary(same, &from, &typed(&rule.to)))
}

#[test]
fn every_rule_is_valid() {
    for rule in rules::all() {
        let (conditions, same) = claim(rule);
        assert!(oracle::confirm(&conditions, &same) > 0, "{same} was never evaluated");
    }
}

#[rstest]
#[case("(∖ (∪ ?a ?b) ?b) => ?a")]
#[case("(ran (<+ ?p ?q)) => (∪ (ran ?p) (ran ?q))")]
#[case("(card (∪ ?a (Enum ?x))) => (+ (card ?a) 1) if (finite ?a)")]
#[should_panic(expected = "is false")]
fn an_invalid_rule_is_caught(#[case] rule: &str) {
    let (conditions, same) = claim(&Rule::parse(rule));
    oracle::confirm(&conditions, &same);
}

#[rstest]
#[case("⊤ ⊢ a∪(b∪c)=(c∪a)∪b")]
#[case("x∉a ⊢ (a∪{x})∖{x}=a")]
#[case("x∈a ⊢ (a∖{x})∪{x}=a")]
#[case("f∈a→b,, x∈a ⊢ dom(f<+{x↦y})=a")]
#[case("a=ran(f),, x∉dom(f) ⊢ ran(f<+{x↦y})=a∪{y}")]
#[case("g=f∼ ⊢ (a⩤f)∼=g⩥a")]
#[case("⊤ ⊢ (f;g)[a∪b]=g[f[b]]∪g[f[a]]")]
#[case("x≠y,, f(y)=z ⊢ (f<+{x↦x})(y)=z")]
#[case("partition(a,b,c) ⊢ a∪{x}=(b∪{x})∪c")]
#[case("finite(a),, x∉a,, card(a)=n ⊢ card(a∪{x})=n+1")]
#[case("finite(a),, x∈a ⊢ card(a∖{x})<card(a)")]
fn algebra(#[case] sequent: &str) {
    proves(sequent);
}

#[rstest]
#[case("⊤ ⊢ (a∪{x})∖{x}=a")]
#[case("a=ran(f) ⊢ ran(f<+{x↦y})=a∪{y}")]
#[case("f∈a⇸b ⊢ dom(f)=a")]
#[case("finite(a) ⊢ card(a∪{x})=card(a)+1")]
#[case("f(y)=z ⊢ (f<+{x↦x})(y)=z")]
#[case("a=∅,, f[a]=b,, s=∅ ⊢ card(s∪t)=card(b)")]
fn near_misses(#[case] sequent: &str) {
    refuses(sequent);
}
