//! Arithmetic and counting.

use rstest::rstest;

use super::check;

#[rstest]
#[case("m>n ∧ m≥0", "n<m ∧ 0≤m")]
#[case("¬m≤n", "n<m")]
#[case("n<n+1 ∧ n≤n", "⊤")]
#[case("n+1≤n ∨ n<n", "⊥")]
#[case("n+1=n−1", "⊥")]
#[case("m+n=n+m", "⊤")]
#[case("(n+1)+1", "n+2")]
#[case("n−1+(m+1)", "n+m")]
#[case("m−(m+n)", "−n")]
#[case("2∗(n−1)+2", "2∗n")]
#[case("2∗n∗3", "6∗n")]
#[case("n∗0+m∗1", "m")]
#[case("(−7)÷2=−3 ∧ (−7)÷(−2)=3 ∧ 7÷(−2)=−3", "⊤")]
#[case("n÷1+0÷m", "n")]
#[case("n÷n", "1")]
#[case("7 mod 4", "3")]
#[case("n mod 1+0 mod m+n mod n", "0")]
#[case("2^10", "1024")]
#[case("n^0 ↦ n^1 ↦ 1^n", "1 ↦ n ↦ 1")]
#[case("0∈ℕ ∧ 0∉ℕ1 ∧ −1∉ℕ ∧ card(a)∈ℕ", "⊤")]
#[case("3∈1‥n", "3≤n")]
#[case("n∈m‥n", "m≤n")]
#[case("n‥n", "{n}")]
#[case("n+1‥n", "s∖s")]
#[case("m‥n=∅", "n<m")]
#[case("succ(n) ↦ pred(n)", "n+1 ↦ n−1")]
#[case("m↦n∈succ∼", "m−1=n")]
fn arithmetic(#[case] before: &str, #[case] after: &str) {
    check(before, after);
}

#[rstest]
#[case("card(a∖a)", "0")]
#[case("card({1,2,1})", "2")]
#[case("card(BOOL)", "2")]
#[case("card(n‥n+2)", "3")]
#[case("card(f∼)", "card(f)")]
#[case("card(ℙ(a))", "2^card(a)")]
#[case("card((1‥2)×(1‥3))", "6")]
#[case("card(a×{x})+card({x}×b)", "card(a)+card(b)")]
#[case("min({n})", "n")]
#[case("min({3,n,1})", "min({n,1})")]
#[case("max({1,3,2})", "3")]
#[case("min(ℕ) ↦ min(ℕ1)", "0 ↦ 1")]
#[case("min(m‥n) ↦ max(m‥n)", "m ↦ n")]
#[case("min(s)∈s", "⊤")]
#[case("finite({x,y}) ∧ finite(m‥n) ∧ finite(BOOL)", "⊤")]
#[case("finite(ℕ) ∨ finite(ℤ×{x})", "⊥")]
#[case("finite(ℙ(a∪b))", "finite(a) ∧ finite(b)")]
#[case("finite(f∼)", "finite(f)")]
fn counting(#[case] before: &str, #[case] after: &str) {
    check(before, after);
}

#[rstest]
#[case("n÷0")]
#[case("n÷2")]
#[case("2^100000")]
#[case("card({x,y})")]
#[case("card(m‥n)")]
#[case("card(s×t)")]
#[case("finite(S)")]
#[case("finite(s×t)")]
#[case("n∈ℕ")]
fn near_misses(#[case] text: &str) {
    check(text, text);
}
