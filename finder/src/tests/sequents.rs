//! Sequents are written `H ;; H ⊢ G`. `S` and `T` are carrier sets.

use rstest::rstest;

use super::{counterexample, value_of};

#[rstest]
#[case::capture_in_a_lambda("⊢ ∀m·m∈ℕ ⇒ (λn·n∈ℕ ∣ {m·m>n ∣ m})(m) = ∅")]
#[case::guarded_division("⊢ 4 ∈ {x·∃y·y<y ∧ y=x÷0 ∣ x}")]
#[case::equivalence("on=FALSE ;; u∈S ;; u=v ⊢ on=TRUE ⇔ u=v")]
#[case::sets_of_one_type("A⊆S ;; B⊆S ;; e∈A ⊢ e∈B")]
#[case::carrier_is_inhabited("⊢ S∩S = ∅")]
#[case::carrier_may_be_infinite("⊢ finite(S)")]
#[case::enumeration_may_repeat("S={a,b} ⊢ a≠b")]
#[case::division_truncates("x=−7 ;; y>1 ;; y<3 ⊢ x÷y = −4")]
#[case::weakened_arrow("A⊆S ;; B⊆T ;; f∈A⇸B ⊢ dom(f)=A")]
#[case::solver_words("Int∈ℕ ;; div∈ℕ ;; select=Int+div ⊢ select>Int")]
fn traps(#[case] sequent: &str) {
    assert!(counterexample(sequent).is_some());
}

/// Each row is a false sequent, and a hypothesis that makes it true.
#[rstest]
#[case::sum("n∈0‥9 ⊢ n+1∈0‥9", "n<9")]
#[case::product("x∈1‥9 ;; y∈1‥9 ⊢ x∗y ≠ 35", "x=y")]
#[case::quotient("x∈−9‥9 ;; y∈−9‥−1 ⊢ x÷y ≠ 3", "x>−3")]
#[case::remainder("n∈ℕ ⊢ n mod 1009 ≠ 1008", "n<1000")]
#[case::power("n∈ℕ ⊢ 2^n ≠ 64", "n<6")]
#[case::beyond_words("n>18446744073709551616 ;; m=−n ⊢ m≥0", "m>n")]
#[case::boolean("b=bool(n>0) ⊢ b=TRUE", "n=1")]
#[case::union("A⊆S ;; B⊆S ⊢ A∪B = A", "B⊂A")]
#[case::intersection("A⊆ℕ ;; B⊆ℕ ⊢ A∩B = ∅", "A⊆ℕ∖B")]
#[case::powerset("A∈ℙ1(S) ;; x∈S ⊢ A∖{x} ∈ ℙ1(S)", "x∉A")]
#[case::sets_of_sets("F⊆ℙ(S) ;; F≠∅ ⊢ union(F) = inter(F)", "card(F)=1")]
#[case::indexed_union("f∈S→ℙ(T) ;; x∈S ⊢ (⋃y·y∈S ∣ f(y)) = f(x)", "S={x}")]
#[case::indexed_intersection("f∈S→ℙ(ℕ) ;; x∈S ⊢ (⋂y·y∈S ∣ f(y)) = f(x)", "S={x}")]
#[case::partition("partition(S,A,B) ;; x∈S ⊢ x∈A", "x∉B")]
#[case::enumerated("partition(S,{a},{b},{c},{d},{e}) ;; x∉{a,b,c,d} ⊢ x=a", "x≠e")]
#[case::card("A⊆S ;; card(A)≤5 ;; x∈S ⊢ card(A∪{x}) ≤ 5", "card(A)<5")]
#[case::card_of_integers("A⊆ℕ ;; finite(A) ⊢ card(A) < 3", "A⊆{1,2}")]
#[case::large_carrier("card(S)=40 ;; A⊆S ;; x∈S ⊢ x∈A", "A=S")]
#[case::capacity("A⊆S ;; finite(A) ;; n=card(A) ;; top=50 ;; n≤top ⊢ n+1≤top", "n<top")]
#[case::capacity_of_integers("A⊆ℕ ;; finite(A) ;; card(A)≤40 ;; x∈ℕ ⊢ card(A∪{x})≤40", "x∈A")]
#[case::capacity_of_a_function("f∈S⇸T ;; card(f)≤100 ;; x∈S ;; y∈T ⊢ card(f<+{x↦y})≤100", "x↦y∈f")]
#[case::capacity_of_a_queue("n∈0‥20 ;; q∈1‥n↣S ⊢ n+1∈0‥20", "n<20")]
#[case::very_large_carrier("card(S)=1024 ;; f∈S→ℕ ;; A⊆S ;; x∈A ;; y∈A ⊢ f(x)=f(y)", "x=y")]
#[case::induction_axiom("∀s·s⊆ℕ ∧ 0∈s ∧ succ[s]⊆s ⇒ ℕ⊆s ;; n∈ℕ ⊢ n>0", "n≠0")]
#[case::infinite_subset("A⊆S ;; x∈S ;; x∉A ⊢ finite(A)", "finite(S)")]
#[case::infinite_function("f∈S⇸T ;; finite(T) ;; ∀x·x∈dom(f) ⇒ f(x)∈B ⊢ finite(f)", "finite(S)")]
#[case::infinite_integers("A⊆ℕ ;; 3∉A ⊢ finite(A)", "A⊆0‥9")]
#[case::infinite_sequence("f∈ℕ⇸T ⊢ finite(dom(f))", "finite(f)")]
#[case::finite("A=ℕ∖B ;; B⊆1‥3 ⊢ finite(A)", "A⊆1‥9")]
#[case::min_and_max("A⊆1‥1000 ;; A≠∅ ⊢ min(A) = max(A)", "card(A)=1")]
#[case::function("f∈S⇸T ;; x∈S ;; y∈T ⊢ f∪{x↦y} ∈ S⇸T", "x∉dom(f)")]
#[case::injection("f∈S⤔ℕ ;; x∈S ;; y∈ℕ ⊢ f<+{x↦y} ∈ S⤔ℕ", "y∉ran(f)")]
#[case::surjection("f∈S↠T ;; x∈S ;; y∈T ⊢ f<+{x↦y} ∈ S↠T", "f(x)=y")]
#[case::total_relation("r∈S<<->T ;; x∈S ;; y∈T ⊢ r∖{x↦y} ∈ S<<->T", "x↦y∉r")]
#[case::nested_function("f∈S→(T⇸ℕ) ;; x∈S ;; y∈dom(f(x)) ⊢ f(x)(y) > 0", "0∉ran(f(x))")]
#[case::sequence("n∈ℕ1 ;; f∈1‥n→ℕ ;; i∈1‥n ⊢ f(1) ≤ f(i)", "∀j·j∈1‥n ⇒ f(1)≤f(j)")]
#[case::long_sequence("n>500 ;; f∈1‥n→ℕ ;; i∈1‥n ⊢ f(1) ≤ f(i)", "i=1")]
#[case::infinite_domain("f∈ℕ→ℕ ;; i∈ℕ ⊢ f(i) = f(0)", "i<1")]
#[case::lambda("f=(λx·x∈ℤ ∣ 2∗x) ⊢ f(n) ≠ 14", "n>7")]
#[case::composition("r∈S↔S ⊢ r;r ⊆ r", "r⊆id")]
#[case::backward_composition("f∈S→S ;; g∈S→S ⊢ f∘g = g∘f", "f=id")]
#[case::converse("r∈ℕ↔ℕ ⊢ r∼ = r", "r⊆id")]
#[case::image("r∈S↔T ;; A⊆S ⊢ r[A] = ran(r)", "dom(r)⊆A")]
#[case::restrictions("r∈S↔S ;; A⊆S ⊢ A◁r = r▷A", "r⊆A×A")]
#[case::subtractions("r∈S↔T ;; A⊆S ;; B⊆T ⊢ A⩤r = r⩥B", "r⊆A×B")]
#[case::direct_product("f∈S⇸T ;; g∈S⇸BOOL ⊢ dom(f⊗g) = dom(f)", "dom(g)=S")]
#[case::parallel_product("f∈S⇸T ;; g∈S⇸BOOL ⊢ f∥g = ∅", "g=∅")]
#[case::projections("p∈ℕ×ℕ ⊢ prj1(p) = prj2(p)", "p∈id")]
#[case::successor("A⊆0‥5 ⊢ succ[A] ⊆ 0‥5", "5∉A")]
#[case::comparisons_bound("n∈1‥9 ;; ∀i·1≤i ∧ i<n ⇒ i∈A ⊢ n∈A", "1‥9⊆A")]
#[case::comprehension("f∈S→ℕ ⊢ {x·f(x)>3 ∣ x} = ∅", "ran(f)⊆0‥3")]
#[case::no_witness("A⊆S ⊢ ∃x·x∈A", "A≠∅")]
#[case::no_function("A⊆S ;; B⊆T ⊢ ∃f·f∈A→B", "B≠∅")]
#[case::witness_in_a_hypothesis("∃k·k∈ℕ ∧ n=2∗k ⊢ n≠10", "n<10")]
#[case::witness_in_one_conjunct("n∈ℤ ⊢ n=n ∧ (∀k·k>n ⇒ k>0)", "n≥0")]
#[case::all_subsets("r∈S↔S ⊢ ∀A·A⊆r[A] ⇒ A=∅", "r=∅")]
#[case::well_definedness("f∈S⇸ℕ ;; x∈S ⊢ f(x) ≠ 0", "0∉ran(f)")]
#[case::no_maximum("A⊆ℕ ;; A≠∅ ⊢ ∃b·∀x·x∈A ⇒ b≥x", "A⊆0‥9")]
#[case::no_minimum("r⊆S×ℤ ;; r≠∅ ⊢ ran(r)≠∅ ∧ (∃b·∀x·x∈ran(r) ⇒ b≤x)", "ran(r)⊆ℕ")]
#[case::formula("f∈ℕ→ℕ ;; ∀n·n∈ℕ ⇒ f(n)=n∗n ;; k∈ℕ ⊢ f(k) ≠ 49", "k<7")]
#[case::pieces("f∈ℤ→ℤ ;; ∀n·n<0 ⇒ f(n)=−n ;; ∀n·n>0 ⇒ f(n)=n ;; f(0)=0 ⊢ f(k) = k", "k≥0")]
#[case::described_set("∀n·n∈A ⇔ n>5 ∧ n≠9 ;; k∈A ⊢ k+1∈A", "k>9")]
#[case::no_greatest("A⊆ℕ ;; A≠∅ ;; ∀x·x∈A ⇒ (∃y·y∈A ∧ y>x) ⊢ 0∈A", "A=ℕ")]
#[case::no_interval("A⊆ℕ ⊢ ∃n·A ⊆ 0‥n", "finite(A)")]
#[case::infinite_injection("f∈ℕ↣ℕ ⊢ ran(f) = ℕ", "f∈ℕ↠ℕ")]
#[case::increasing("f∈ℕ→ℕ ;; ∀i·i∈ℕ ⇒ f(i)<f(i+1) ⊢ f(3) > 3", "f(0)>0")]
fn refuted_until_mended(#[case] sequent: &str, #[case] cure: &str) {
    assert!(counterexample(sequent).is_some());
    assert_eq!(counterexample(&sequent.replace('⊢', &format!(";; {cure} ⊢"))), None);
}

#[rstest]
#[case::injections_into_one("⊢ {1,2} ↣ {7} = ∅")]
#[case::division("⊢ (−7)÷2 = −3 ∧ (−7)÷(−2) = 3")]
#[case::no_function("⊢ {1↦5, 1↦6, 2↦7}(2) = 0")]
#[case::negative_remainder("⊢ (−7) mod 2 = 9")]
#[case::negative_exponent("⊢ 2^(−1) = 9")]
#[case::goal_ill_defined_elsewhere("⊢ ∀x·x∈0‥2 ⇒ 2÷(2−x) = 0")]
#[case::ill_defined_hypothesis("1÷0 = n ⊢ ⊥")]
#[case::beyond_the_sample("∀x·x∈ℕ ⇒ x≠77 ⊢ ⊥")]
#[case::contradictory_axioms("partition(S,{a},{b},{a,b}) ⊢ ⊥")]
#[case::cyclic_definitions("A={x·x∈B ∧ x>0 ∣ x} ;; B={x·x∈A ∣ x+0} ⊢ A=B")]
#[case::enormous("card(S)=100000000000 ;; n=2^1000000000000 ⊢ n>0")]
fn not_refuted(#[case] sequent: &str) {
    assert_eq!(counterexample(sequent), None);
}

const SUM: &str = "f∈ℕ→ℕ ;; f(0)=0 ;; ∀k·k∈ℕ ⇒ f(k+1)=f(k)+k+1";

#[rstest]
#[case::sum(SUM, "f(2)=4", "{0 ↦ 0, 1 ↦ 1, 2 ↦ 3, 3 ↦ 6,")]
#[case::for_all(SUM, "∀n·n∈ℕ ⇒ f(n) ≤ 3∗n", "{0 ↦ 0, 1 ↦ 1, 2 ↦ 3, 3 ↦ 6,")]
#[case::range(SUM, "f∈ℕ→0‥9", "4 ↦ 10,")]
#[case::far(SUM, "f(30)=0", "30 ↦ 465, …}")]
#[case::factorial("f∈ℕ→ℕ1 ;; f(0)=1 ;; ∀n·n>0 ⇒ f(n)=n∗f(n−1)", "f(4)=12", "4 ↦ 24,")]
#[case::fibonacci("f∈ℕ1→ℕ ;; f(1)=1 ;; f(2)=1 ;; ∀n·n∈ℕ1 ⇒ f(n+2)=f(n+1)+f(n)", "f(6)=7", "6 ↦ 8,")]
#[case::mutual(
    "f∈ℕ→ℤ ;; g∈ℕ→ℤ ;; f(0)=1 ;; g(0)=2 ;; ∀n·n∈ℕ ⇒ f(n+1)=g(n) ;; ∀n·n∈ℕ ⇒ g(n+1)=f(n)+g(n)",
    "f(2)=0",
    "2 ↦ 3,"
)]
fn recursion(#[case] axioms: &str, #[case] goal: &str, #[case] part: &str) {
    let found = counterexample(&format!("{axioms} ⊢ {goal}")).unwrap();
    assert!(value_of(&found, "f").contains(part), "{found:?}");
}

/// All of these have a counterexample among the first values of `f`, but no whole one.
#[rstest]
#[case::leaves_its_range("f∈ℕ→ℕ ;; f(0)=500 ;; ∀k·k∈ℕ ⇒ f(k+1)=f(k)−1 ⊢ f(1)=0")]
#[case::becomes_ill_defined("f∈ℕ→ℤ ;; f(0)=0 ;; ∀k·k∈ℕ ⇒ f(k+1)=1÷(500−k) ⊢ f(1)=7")]
#[case::reads_ahead("f∈ℕ→ℕ ;; ∀k·k∈ℕ ⇒ f(k)=f(k+1)+1 ⊢ f(1)=7")]
#[case::reads_itself("f∈ℕ→ℤ ;; ∀k·k∈ℕ ⇒ f(k+1)=f(k+1)+k÷500 ⊢ f(1)=7")]
#[case::is_bounded("SUM ;; ∀k·k∈ℕ ⇒ f(k)<99999 ⊢ f(1)=7")]
#[case::is_finite("SUM ;; finite(f) ⊢ f(1)=7")]
#[case::range_is_bounded("SUM ;; ran(f) ⊆ 0‥99999 ⊢ f(1)=7")]
#[case::reaches_far("SUM ⊢ ∃k·k∈ℕ ∧ f(k)>99999")]
#[case::domain_is_whole("SUM ⊢ 500 ∈ dom(f)")]
#[case::goal_is_ill_defined("SUM ⊢ ∀k·k∈−1‥1 ⇒ f(k)=7")]
#[case::guess_is_ill_defined("f∈ℕ→ℕ ;; ∀i·i>−2 ⇒ f(i)<f(i+1) ⊢ f(1)=7")]
#[case::pieces_disagree("∀n·n>0 ⇒ f(n)=n ;; ∀n·n>500 ⇒ f(n)=0 ⊢ 1↦7 ∈ f")]
fn no_whole_function(#[case] sequent: &str) {
    assert_eq!(counterexample(&sequent.replace("SUM", SUM)), None);
}

#[test]
fn names_that_the_goal_depends_on_come_first() {
    let found = counterexample("far∈ℕ ;; apart∈ℕ ;; near>far ;; x>near ⊢ x<0").unwrap();
    let names: Vec<&str> = found.values.iter().map(|(name, _)| name.as_str()).collect();
    assert_eq!((&names[..], found.relevant), (&["x", "near", "far", "apart"][..], 1));
}

#[test]
fn elements_go_by_the_names_of_their_constants() {
    let found = counterexample("partition(S,{red},{green}) ;; f∈S⤖S ;; x=f(red) ⊢ x=red").unwrap();
    assert_eq!(value_of(&found, "x"), "green");
    assert_eq!(value_of(&found, "f"), "{red ↦ green, green ↦ red}");
}

#[test]
fn the_false_conjunct_is_named_with_its_witness() {
    let found = counterexample("A={3,7} ⊢ 3∈A ∧ (∀k·k∈A ⇒ k>0 ∧ k<5)").unwrap();
    assert_eq!((found.failing.as_str(), value_of(&found, "k")), ("k < 5", "7"));
}

#[test]
fn a_witness_does_not_hide_an_identifier() {
    let found = counterexample("k=1 ⊢ ∀k·k∈{4} ⇒ k<0").unwrap();
    let witness = found.failing.split(' ').next().unwrap();
    assert_eq!((value_of(&found, "k"), value_of(&found, witness)), ("1", "4"));
}

#[test]
fn values_are_small() {
    let found = counterexample("x+y=z ;; x<100000 ;; y>−100000 ;; z<50000 ⊢ x=y").unwrap();
    assert!(found.values.iter().all(|(_, value)| value.chars().count() <= 3), "{found:?}");
}

#[test]
fn a_chain_of_squares_is_given_up() {
    let squares: String = (1..70).map(|n| format!("x{n} = x{0}∗x{0} ;; ", n - 1)).collect();
    assert_eq!(counterexample(&format!("x0=3 ;; {squares} ⊢ x69>0")), None);
}
