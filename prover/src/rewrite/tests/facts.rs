//! What [`Facts`] decides, and what it must not.

use ebrust_kernel::Term;
use rstest::rstest;

use super::oracle::{self, parse};
use crate::rewrite::{Facts, Simplifier};

fn entails(hypotheses: &[Term], goal: &Term) -> Option<Vec<usize>> {
    let (mut simplifier, mut facts) = (Simplifier::default(), Facts::default());
    hypotheses.iter().for_each(|hypothesis| facts.add(&simplifier.simplify(hypothesis)));
    numbers(&facts, &simplifier.simplify(goal))
}

pub(super) fn numbers(facts: &Facts, goal: &Term) -> Option<Vec<usize>> {
    facts.entails(goal, false).map(|why| why.numbers)
}

fn proves(sequent: &str) {
    oracle::proves(sequent, |hypotheses, goal| entails(hypotheses, goal).is_some());
}

fn refuses(sequent: &str) {
    let (hypotheses, goal) = oracle::sequent(sequent);
    assert_eq!(entails(&hypotheses, &goal), None);
}

#[rstest]
#[case("x∈a ∧ y∈b ⊢ y∈b")]
#[case("x=y ⊢ y=x")]
#[case("u=TRUE ⇒ n=0,, u=TRUE ⊢ n<1")]
#[case("x∈a ∨ x∈b,, a⊆c,, b⊆c ⊢ x∈c")]
#[case("m≤n ⊢ m=n ∨ m<n")]
#[case("x≠y ⊢ y≠x")]
#[case("x=y,, y=z ⊢ f(x)=f(z)")]
#[case("x∈a,, x∉a,, y∈c ⊢ y∈b")]
#[case("partition(S,{x},{y}),, z=x,, z=y ⊢ a=b")]
#[case("x∈a ⇒ y∈a,, x∈a ⊢ y∈a")]
#[case("a⊆b ⊢ ∀i·i∈a ⇒ i∈b")]
#[case("a=b ⊢ x∈a ⇔ x∈b")]
#[case("¬(x∈a ∨ x∈b) ⊢ ¬(x∈b ∧ y∈c)")]
#[case("¬(x∈a ⇒ x∈b) ⊢ x∈a∖b")]
#[case("x∈a ⊢ y∈b ∨ (∃i·i∈a)")]
fn logic_and_equality(#[case] sequent: &str) {
    proves(sequent);
}

#[rstest]
#[case("x∈a,, a⊆b,, b=c ⊢ x∈c")]
#[case("x∈a∖b ⊢ x∉b∩c")]
#[case("x∈a,, b⊆a ⊢ b∪{x}⊆a")]
#[case("b⊆a ⊢ b∖c⊆a∪c")]
#[case("b⊆a ⊢ b∖{x}⊆a∖{x}")]
#[case("b⊆a ⊢ b⊆(a∖{x})∪{x}")]
#[case("x=y ⊢ x∈{y,z}")]
#[case("x∈a,, y∈b ⊢ {x↦y,y↦y}⊆(a∪b)×b")]
#[case("partition(a,b,c),, x∈b ⊢ x∈a ∧ x∉c")]
#[case("partition(a,{x},{y},{z}) ⊢ x≠z ∧ y∉{x,z}")]
#[case("partition(a,b,c),, x∉a ⊢ partition(a∪{x},b∪{x},c)")]
#[case("a∩b=∅,, x∉b ⊢ (a∪{x})∩(b∖c)=∅")]
#[case("x∈a,, y∉a ⊢ x↦z≠y↦z")]
#[case("x∉a∪{y} ⊢ x≠y ∧ x∉a")]
#[case("x↦y∈f,, f∈a↔b ⊢ x∈a ∧ y∈f[{x}] ∧ f≠∅")]
#[case("x∈a,, a⊆dom(f) ⊢ f[a]≠∅")]
#[case("a={i·i∈b ∧ i∉c ∣ i},, x∈b∖c ⊢ x∈a ∧ a⊆b")]
#[case("a⊆b ⊢ f[a]⊆f[b] ∧ b⩤f⊆a⩤f")]
fn sets(#[case] sequent: &str) {
    proves(sequent);
}

#[rstest]
#[case("f∈a→b,, x∈a ⊢ x∈dom(f) ∧ f∈S⇸S")]
#[case("f∈a⇸b ⊢ f(x)∈b")]
#[case("f∈a↠b,, y∈b ⊢ y∈ran(f)")]
#[case("f∈a⤖b,, y∈b ⊢ y∈dom(f∼) ∧ f∼∈S⇸S ∧ f∼(y)∈a")]
#[case("F∈S⇸(a→b),, y∈a ⊢ F(x)∈S⇸S ∧ y∈dom(F(x))")]
#[case("f∈a→b,, x∈a,, y∈b ⊢ f<+{x↦y}∈a→b")]
#[case("f∈a→b ⊢ f<+{x↦y}∈a∪{x}→b∪{y}")]
#[case("f∈a→b,, x∉a,, y∈b ⊢ f∪{x↦y}∈a∪{x}→b")]
#[case("f∈a⤔b,, x∉a,, y∉b ⊢ f<+{x↦y}∈S⤔S")]
#[case("f∈a→b ⊢ c⩤f∈a∖c→b")]
#[case("f∈a→b,, c⊆a ⊢ c◁f∈c→b")]
#[case("f∈a⇸b,, g⊆f ⊢ g▷c∈a⇸b")]
#[case("f∈a⇸b,, g∈b⇸c ⊢ f;g∈a⇸c")]
#[case("y∈b ⊢ a×{y}∈a→b")]
#[case("h∈1‥n→s,, n∈ℕ,, m∈s ⊢ h<+{n+1↦m}∈1‥n+1→s")]
#[case("x∈dom(a⩤f) ⊢ x∉a")]
#[case("x≠y ⊢ {x↦z,y↦z}∈{x,y}→S")]
#[case("f∈a→b ⊢ (λi·i∈a ∣ f(i))∈a→b")]
#[case("F∈S⇸(a⇸b) ⊢ F<+{x↦c⩤F(x)}∈S⇸((a∪c)⇸b)")]
#[case("F∈S⇸(a⇸b) ⊢ (F<+{x↦∅})(y)∈S⇸S")]
fn functions(#[case] sequent: &str) {
    proves(sequent);
}

#[rstest]
#[case("n∈ℕ ⊢ n+1∈ℕ1")]
#[case("n∈ℕ,, n≠0 ⊢ n−1∈ℕ")]
#[case("n∈0‥m,, n<m ⊢ n+1∈0‥m")]
#[case("h∈0‥n→ℕ,, m∈1‥n ⊢ m−1∈dom(h) ∧ 0≤h(m)+m")]
#[case("m<n ⊢ m≠n ∧ 0‥m⊆0‥n−1 ∧ n∉0‥m")]
#[case("m≤n,, n≤m ⊢ m=n")]
#[case("0≤2∗n+1 ⊢ 0≤3∗n+2")]
#[case("m∈ℕ,, n∈ℕ1 ⊢ m∗n∈ℕ ∧ m÷n∈ℕ ∧ m mod n<n")]
#[case("s⊆0‥n ⊢ max(s)≤n")]
#[case("s⊆ℕ ⊢ ∃i·∀j·j∈s ⇒ i≤j")]
#[case("finite(s) ⊢ ∃i·∀j·j∈s ⇒ i≥j")]
fn integers(#[case] sequent: &str) {
    proves(sequent);
}

#[rstest]
#[case("finite(s),, t⊆s ⊢ finite((t∖{1})∪{n})")]
#[case("finite(S) ⊢ finite(a) ∧ finite(f) ∧ finite(F)")]
#[case("finite(h) ⊢ finite(dom(h)) ∧ finite(h[s]) ∧ finite(s◁h)")]
#[case("h∈1‥n→ℤ ⊢ finite(h) ∧ finite(ran(h))")]
#[case("h∈ℤ⇸ℤ,, finite(s) ⊢ finite(h[s])")]
#[case("h∈1‥n↠s ⊢ finite(s)")]
#[case("h∈s↣1‥n ⊢ finite(s)")]
#[case("partition(s,t,{n}),, finite(t) ⊢ finite(s)")]
#[case("card(s)=n ⊢ finite(s×s) ∧ finite(s⇸s)")]
#[case("finite(s) ⊢ finite({i·i∈s ∧ i<n ∣ i∗i})")]
fn finiteness(#[case] sequent: &str) {
    proves(sequent);
}

#[rstest]
#[case("a⊆S,, b⊆S,, x∈a ⊢ x∈b")]
#[case("u=FALSE,, x=y ⊢ u=TRUE ⇔ x=y")]
#[case("S={x,y} ⊢ x≠y")]
#[case("partition(a,{x,y},{z}) ⊢ x≠y")]
#[case("partition(a,b,c),, x∈b,, y∈b ⊢ x≠y")]
#[case("x∈a ⇒ y∈a ⊢ y∈a")]
#[case("x∈a ⊢ (y∈a ⇒ y∈a∪b) ∧ y∈a")]
#[case("f∈a⇸b,, x∈a ⊢ x∈dom(f)")]
#[case("f∈a↔b ⊢ f∈S⇸S")]
#[case("f∈a→b ⊢ f∼∈S⇸S")]
#[case("f∈a→b,, y∈b ⊢ f∪{x↦y}∈S⇸S")]
#[case("f∈a↣b,, y∈b ⊢ f<+{x↦y}∈S⤔S")]
#[case("f∈a↠b,, x∈a,, y∈b ⊢ f<+{x↦y}∈a↠b")]
#[case("f∈a→b,, a⊆c ⊢ f∈c→b")]
#[case("⊤ ⊢ {x↦y,z↦x}∈S⇸S")]
#[case("⊤ ⊢ (λi·i∈a ∣ x)∈S⤔S")]
#[case("n∈ℕ ⊢ n−1∈ℕ")]
#[case("⊤ ⊢ finite(S)")]
#[case("finite(s),, s⊆t ⊢ finite(t)")]
#[case("finite(dom(h)) ⊢ finite(h)")]
#[case("finite(s) ⊢ finite(h[s])")]
#[case("h∈s→1‥n ⊢ finite(s)")]
#[case("h∈1‥n→s ⊢ finite(s)")]
#[case("h∈s⤔1‥n ⊢ finite(s)")]
#[case("h∈s↠ℕ,, finite(t) ⊢ finite(s)")]
#[case("finite(s×t) ⊢ finite(s)")]
#[case("n=0 ⇒ card(s)=1 ⊢ finite(s)")]
#[case("s⊆ℕ ⊢ ∃i·∀j·j∈s ⇒ i≥j")]
fn near_misses(#[case] sequent: &str) {
    refuses(sequent);
}

#[test]
fn only_the_hypotheses_that_were_used_are_named() {
    let (hypotheses, goal) = oracle::sequent("y∈c,, f∈a→b,, n∈ℕ ∧ c⊆a,, x∈b ⊢ y∈dom(f)");
    assert_eq!(entails(&hypotheses, &goal), Some(vec![0, 1, 2]));
}

#[test]
fn truncating_forgets_the_later_hypotheses() {
    let mut facts = Facts::default();
    ["x∈a", "x∈b"].iter().for_each(|text| facts.add(&parse(text)));
    facts.truncate(1);
    assert_eq!(numbers(&facts, &parse("x∈b")), None);
    facts.add(&parse("a⊆c"));
    assert_eq!((facts.len(), numbers(&facts, &parse("x∈c"))), (2, Some(vec![0, 1])));
}
