//! The goals that saturation proves. The checker's tests try each of its laws.

use ebrust_kernel::Term;
use rstest::rstest;

use super::oracle;
use crate::rewrite::{Simplifier, saturate};

fn entails(hypotheses: &[Term], goal: &Term) -> bool {
    let mut simplifier = Simplifier::default();
    let hypotheses: Vec<Term> = hypotheses.iter().map(|p| simplifier.simplify(p)).collect();
    saturate::entails(&hypotheses, &simplifier.simplify(goal), false).is_some()
}

fn proves(sequent: &str) {
    oracle::proves(sequent, entails);
}

fn refuses(sequent: &str) {
    let (hypotheses, goal) = oracle::sequent(sequent);
    assert!(!entails(&hypotheses, &goal));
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
