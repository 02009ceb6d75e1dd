//! Connectives and binders.

use rstest::rstest;

use super::check;

#[rstest]
#[case("¬¬x∈a", "x∈a")]
#[case("¬⊤ ∨ ¬⊥", "⊤")]
#[case("x∈a ∧ (⊤ ∧ y∈a) ∧ x∈a", "x∈a ∧ y∈a")]
#[case("x∈a ∧ y∈a ∧ x∉a", "⊥")]
#[case("x∈a ∨ ⊥ ∨ (y∈a ∨ x∈a)", "x∈a ∨ y∈a")]
#[case("m<n ∨ m≥n", "⊤")]
#[case("⊤ ⇒ x∈a", "x∈a")]
#[case("⊥ ⇒ x∈a", "⊤")]
#[case("x∈a ⇒ ⊥", "¬x∈a")]
#[case("x∈a ⇒ (y∈a ⇒ z∈a)", "x∈a ∧ y∈a ⇒ z∈a")]
#[case("x∈a ∧ y∈a ⇒ y∈a ∧ z∈a", "x∈a ∧ y∈a ⇒ z∈a")]
#[case("x∈a ⇒ x∉a ∨ z∈a", "x∈a ⇒ z∈a")]
#[case("x∈a ⇔ ⊤", "x∈a")]
#[case("⊥ ⇔ x∈a", "¬x∈a")]
#[case("x∈a ⇔ x∈a", "⊤")]
#[case("x∉a ⇔ x∈a", "⊥")]
#[case("u≠TRUE", "u=FALSE")]
#[case("FALSE≠u", "u=TRUE")]
#[case("bool(x∈a)=TRUE", "x∈a")]
#[case("bool(x∈a)=FALSE", "¬x∈a")]
#[case("bool(x∈a)=bool(y∈a)", "x∈a ⇔ y∈a")]
#[case("bool(u=TRUE)", "u")]
#[case("bool(⊤) ↦ bool(⊥)", "TRUE ↦ FALSE")]
#[case("a⊈b ∧ a⊄c", "¬a⊆b ∧ ¬a⊂c")]
fn connectives(#[case] before: &str, #[case] after: &str) {
    check(before, after);
}

#[rstest]
#[case("∃i·i∈S", "⊤")]
#[case("∀i,j·i∈a ∧ j∈S ⇒ i∈b", "∀i·i∈a ⇒ i∈b")]
#[case("∀i·∀j·i↦j∈f", "∀i,j·i↦j∈f")]
#[case("∀i·i=x ⇒ i∈a", "x∈a")]
#[case("∀i·¬(i∈a ∧ x=i)", "¬x∈a")]
#[case("∃i·i∈a ∧ i=x", "x∈a")]
#[case("∃i·i=f(x) ∧ i∈a", "f(x)∈a")]
#[case("∃i·x∈dom(f) ∧ i=f(x) ∧ i∈a", "x∈dom(f) ∧ f(x)∈a")]
#[case("∃i,j·i↦j=w ∧ i∈a", "prj1(w)∈a")]
#[case("∃i·i∈a∪{x}", "⊤")]
#[case("∃i·i∈m‥n", "m≤n")]
#[case("{i·i∈a ∣ i}", "a")]
#[case("{i,j·i↦j∈f ∣ i↦j}", "f")]
#[case("{i·i∈S ∣ i}", "S")]
#[case("{i·i∈a ∧ ⊥ ∣ i}", "a∖a")]
#[case("{i·i=x ∣ f(i)}", "{f(x)}")]
#[case("(⋃i·i=x ∣ f[{i}])", "f[{x}]")]
#[case("(⋂i·i=x ∣ f[{i}])", "f[{x}]")]
#[case("{i,j·i∈a ∧ j=f(i) ∣ i↦j}", "{i·i∈a ∣ i↦f(i)}")]
#[case("f(x)∈{i·i∈a ∧ i∉b ∣ i}", "f(x)∈a ∧ ¬f(x)∈b")]
#[case("x↦y∈(λi·i∈dom(f) ∣ f(i))", "x∈dom(f) ∧ f(x)=y")]
#[case("x∈{i·i∈a ∣ f(i)}", "∃i·i∈a ∧ f(i)=x")]
#[case("{i·i∈a ∣ f(i)}=∅", "∀i·¬i∈a")]
#[case("(λi·i∈a ∣ f(i))(x)", "f(x)")]
#[case("(λi↦j·i∈a ∧ j∈b ∣ j↦i)(x↦y)", "y↦x")]
#[case("(λi↦j·i∈a ∧ j∈b ∣ j)(w)", "prj2(w)")]
#[case("dom(λi·i∈a ∣ f(i))", "a")]
#[case("ran(λi·i∈a ∣ f(i))", "{i·i∈a ∣ f(i)}")]
#[case("(λi·i∈a ∣ f(i))∼", "{i·i∈a ∣ f(i)↦i}")]
#[case("(λi·i∈S ∣ f[{i}])[{x}]", "{f[{x}]}")]
fn binders(#[case] before: &str, #[case] after: &str) {
    check(before, after);
}

#[rstest]
#[case("∀k·k∈s ⇒ (λi·i∈s ∣ {k·k∈t ∧ i<k ∣ k})(k)=t", "∀k·k∈s ⇒ {j·j∈t ∧ k<j ∣ j}=t")]
#[case("∀i·i∈a ⇒ (∃j·j=i ∧ (∀i·i∈b ⇒ j↦i∈f))", "∀i·i∈a ⇒ (∀k·k∈b ⇒ i↦k∈f)")]
fn substitution_does_not_capture(#[case] before: &str, #[case] after: &str) {
    check(before, after);
}

#[rstest]
#[case("4∈{i·∃j·j<j ∧ j=i÷0 ∣ i}", "⊥")]
#[case("∃i·i∈s ∧ i=6÷n", "∃i·i∈s ∧ i=6÷n")]
#[case("∀i·i∈a ∧ i=f(x) ⇒ i∈b", "∀i·i∈a ∧ i=f(x) ⇒ i∈b")]
fn a_partial_term_stays_behind_its_guard(#[case] before: &str, #[case] after: &str) {
    check(before, after);
}

#[rstest]
#[case("u=TRUE ⇔ x=y")]
#[case("x∈dom(f) ∧ f(x)=y")]
#[case("∃i·i∈a")]
#[case("∃i·i∈f[{i}]")]
#[case("∃i·i=f(i)")]
#[case("∀i·i=x")]
#[case("∀i·i=x ∧ i∈a")]
#[case("∃i·i=x ⇒ i∈a")]
#[case("{i,j·i↦j∈f ∣ j↦i}")]
#[case("{i·i↦i∈f ∣ i↦i}")]
#[case("{i·i∈a ∣ x}")]
#[case("{i·i∈a ∣ f(i)↦i}(x)")]
fn near_misses(#[case] text: &str) {
    check(text, text);
}
