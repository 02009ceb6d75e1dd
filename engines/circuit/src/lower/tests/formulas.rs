//! Every operator and binder, on variables of every shape.

use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Term, Type};
use ebrust_machine::State;
use rstest::rstest;

use super::{Comparison, instance};

/// The variables, with the sets that they range over. `w`, `z` and the images of `h` are words.
const VARIABLES: [(&str, &str); 17] = [
    ("a", "S"),
    ("b", "S"),
    ("m", "−3‥4"),
    ("n", "0‥3"),
    ("w", "−40‥60"),
    ("z", "−9‥20"),
    ("p", "BOOL"),
    ("q", "S × (0‥19)"),
    ("A", "ℙ(S)"),
    ("B", "ℙ(S)"),
    ("M", "ℙ(−1‥3)"),
    ("f", "S ⇸ S"),
    ("g", "S → 0‥2"),
    ("h", "S ⇸ 0‥17"),
    ("r", "S ↔ S"),
    ("F", "ℙ(ℙ(S))"),
    ("G", "S ⇸ ℙ(S)"),
];

const CONTEXT: &str = "context c sets S constants s1 s2 s3 twice odd axioms
    @s partition(S, {s1}, {s2}, {s3})
    @twice twice = (λx·x ∈ ℕ ∣ 2 ∗ x)
    @odd odd = {x·x ∈ ℤ ∣ 2 ∗ x + 1} ∩ (−99‥99) end";

/// Compares a machine whose one event has these clauses, on random values of its variables.
fn compare(event: &str, result: Option<&Type>) -> Result<(usize, usize), String> {
    let words: Vec<&str> = event.split(|c: char| !c.is_alphanumeric()).collect();
    let used = VARIABLES.iter().filter(|variable| words.contains(&variable.0));
    let mut used: Vec<(&str, String)> = used.map(|(name, set)| (*name, set.to_string())).collect();
    used.extend(result.map(|ty| ("result", Term::all_of(ty).to_string())));
    let each = |line: fn(&str, &str) -> String| -> String {
        used.iter().map(|(name, set)| line(name, set) + "\n").collect()
    };
    let text = format!(
        "{CONTEXT} machine x sees c variables {} invariants {} events
         event INITIALISATION then {} end event e {event} end end",
        each(|name, _| name.into()),
        each(|name, set| format!("@{name} {name} ∈ {set}")),
        each(|name, set| format!("@{name} {name} :∈ {set}")),
    );
    let instance = instance(&text);
    let mut rng = fastrand::Rng::with_seed(1);
    let ranges = used.iter().filter(|variable| variable.0 != "result").map(|(_, set)| {
        let set = ebrust_notation::term(set, &instance.scope()).unwrap();
        ebrust_kernel::eval::value(&set, &instance.env).unwrap()
    });
    let ranges: Vec<Value> = ranges.collect();
    let mut state = || -> State {
        let values = ranges.iter().map(|all| rng.choice(all.members().unwrap()).unwrap().clone());
        values.chain(result.map(plainest)).collect()
    };
    let states: Vec<State> = (0..60).map(|_| state()).collect();
    let mut comparison = Comparison::new(&instance, &states, event)?;
    for state in &states {
        comparison.compare(state)?;
    }
    assert_eq!(comparison.states, states.len(), "the evaluator decides {event}");
    Ok((comparison.transitions, comparison.violations))
}

fn plainest(ty: &Type) -> Value {
    match ty {
        Type::Int => Value::int(0),
        Type::Given(name) => Value::element(name.clone(), 0),
        Type::Set(_) => Value::set([]),
        Type::Pair(left, right) => Value::pair(plainest(left), plainest(right)),
        _ => Value::Bool(false),
    }
}

fn type_of(formula: &str) -> Type {
    let mut scope =
        vec![Decl::carrier("S"), Decl::new("twice", Type::relation(Type::Int, Type::Int))];
    scope.push(Decl::new("odd", Type::set(Type::Int)));
    scope.extend(["s1", "s2", "s3"].map(|name| Decl::new(name, Type::Given("S".into()))));
    for (name, set) in VARIABLES {
        let set = ebrust_notation::term(set, &scope).unwrap();
        scope.push(Decl::new(name, set.ty().member().unwrap().clone()));
    }
    let term = ebrust_notation::term(formula, &scope);
    term.unwrap_or_else(|errors| panic!("{formula}: {errors:?}")).ty().clone()
}

/// Formulas are separated by `,,`. A predicate is tried as a guard, and an expression is stored.
#[rstest]
#[case::connectives("a = b ∧ n > 1 ,, a ≠ b ∨ p = TRUE ,, n < 2 ⇒ m ≥ 0 ,, ¬(m ≤ n) ⇔ a ∈ A")]
#[case::few_integers("m + n ,, m − n ,, −m ,, m ∗ n ,, m ÷ n ,, m mod n ,, m ^ n ,, bool(m < n)")]
#[case::words("w + z + m ,, w − z ,, −w ,, w ∗ z ,, w ∗ (−3) ,, w ÷ z ,, w ÷ (−7) ,, m ÷ z")]
#[case::more_words("w mod z ,, z mod 4 ,, z ^ n ,, 2 ^ z ,, w < z ,, w ≥ m ,, w ÷ 9 = m ,, z ≠ n")]
#[case::ranges(
    "w ∈ ℕ ,, z ∈ ℕ1 ,, w ∈ ℤ ,, z ∈ m‥w ,, m‥n ,, z ∈ M ,, z ∉ {1, 2, 3, 9} ,, w ∈ odd"
)]
#[case::counting("card(A) ,, card(r) ,, card(ran(h)) ,, card({w, z, 3}) ,, card(F) ,, finite(r)")]
#[case::extremes("min(M) ,, max(M) ,, max({w, z, n}) ,, min(ran(h)) ,, max(ran(h) ∪ M)")]
#[case::inclusion("A ⊆ B ,, A ⊂ B ,, A ⊈ B ,, A ⊄ B ,, A = B ,, M ⊆ ℕ ,, M ⊂ ℕ ,, f ⊆ r ,, A ∈ F")]
#[case::sets(
    "A ∪ B ,, A ∩ B ,, A ∖ B ,, {a, b} ,, A × M ,, M ∩ ℕ1 ,, M ∖ ℕ ,, partition(S, A, B, {a})"
)]
#[case::families(
    "ℙ(A) ,, ℙ1(A) ,, A ∈ ℙ1(B) ,, union(F) ,, inter(F) ,, F ∪ {A} ,, F ∖ {A, B} ,, ran(G)"
)]
#[case::pairs("a ↦ w ,, q = a ↦ z ,, prj1(q) ,, prj2(q) ,, q ∈ h ,, a ↦ b ∈ r ,, q ∈ A × ℕ1")]
#[case::relations("dom(r) ,, ran(f) ,, r∼ ,, r[A] ,, h[A] ,, A ◁ r ,, A ⩤ h ,, r ▷ A ,, h ⩥ M")]
#[case::joins("r ; f ,, g ∘ r ,, f ; h ,, f ⊗ g ,, f ∥ g ,, r <+ f ,, h <+ {a ↦ n} ,, h <+ g")]
#[case::application("f(a) ,, r(a) ,, g(f(a)) ,, h(a) + 1 ,, G(a) ,, (h ∪ g)(a) ,, h∼(z) ,, f∼(a)")]
#[case::nested("G <+ {a ↦ G(a) ∪ {b}} ,, b ∈ G(a) ,, G(a) = G(b) ,, union(ran(G)) ,, a ↦ A ∈ G")]
#[case::arrows("r ∈ A ↔ B ,, r ∈ S ⇸ S ,, f ∈ A → S ,, f ∈ S ⤔ B ,, f ∈ S ↣ S ,, h ∈ S ⤔ ℕ1")]
#[case::onto(
    "f ∈ S ⤀ A ,, f ∈ S ↠ S ,, f ∈ A ⤖ B ,, r ∈ S <<-> S ,, r ∈ S <->> A ,, r ∈ S <<->> S"
)]
#[case::builtins("succ(w) ,, pred(n) ,, id(a) ,, A ◁ id ,, succ[M] ,, r ∩ id = ∅ ,, m ↦ n ∈ succ")]
#[case::infinite("twice(w) ,, twice[M] ,, g ; twice ,, n ↦ m ∈ twice ,, ((ℕ × {0}) <+ {n ↦ 1})(m)")]
#[case::quantifiers(
    "∀x·x ∈ A ⇒ f(x) ∈ B ,, ∃x,y·x ↦ y ∈ r ∧ x ≠ y ,, ∀x·∃y·x ↦ y ∈ r ,, ∃x·x ⊂ A ∧ x ∈ F"
)]
#[case::wide_quantifiers("∀x,y·x ↦ y ∈ h ⇒ y > z ,, ∃x·x > n ∧ x + 2 < z ,, ∃x·x = h(a) ∧ x < w")]
#[case::binders(
    "{x·x ∈ A ∣ g(x)} ,, {x ∣ x ∈ M ∧ x > m} ,, (λx·x ∈ A ∣ h(x)) ,, (⋃x·x ∈ A ∣ G(x))"
)]
#[case::more_binders("(⋂x·x ∈ A ∣ r[{x}]) ,, w ∈ {x ∣ x > z} ,, (λx·x ∈ ℕ ∣ x + z)(m)")]
#[case::order(
    "n ≠ 0 ∧ 6 ÷ n = 3 ,, 6 ÷ n = 3 ∧ n ≠ 0 ,, n = 0 ∨ 6 ÷ n = 3 ,, a ∈ dom(f) ⇒ f(a) = b"
)]
#[case::any_value("∃x·x = a ∨ f(x) = b ,, ∃x·f(x) = b ∧ x ∈ dom(f) ,, p = TRUE ⇒ n = 1 ÷ 0")]
#[case::meaningless("∃x·x > 0 ∧ x < 2 ∧ x ∈ M ∧ x = (g ∪ (S × {n}))(a)")]
fn operators(#[case] formulas: &str) {
    for formula in formulas.split(" ,, ") {
        let ty = type_of(formula);
        let outcome = match ty {
            Type::Pred => compare(&format!("where @g {formula}"), None),
            _ => compare(&format!("then @a result ≔ {formula}"), Some(&ty)),
        };
        outcome.unwrap_or_else(|reason| panic!("{formula}: {reason}"));
    }
}

#[rstest]
#[case::by_type("any x where @g x ∉ A then @a A ≔ A ∪ {x}")]
#[case::unused("any x y where @g x ∈ A @h y ∈ BOOL")]
#[case::equation("any x where @g x = w + z @h x ∈ −9‥20 then @a z ≔ x")]
#[case::wide_members("any x where @g x ∈ ran(h) ∪ {n} then @a z ≔ x")]
#[case::subset("any x where @g x ⊆ A then @a B ≔ x")]
#[case::function("any x where @g x ∈ A → B then @a f ≔ x")]
#[case::sum("any x y where @g x ∈ ℕ ∧ y ∈ ℕ1 ∧ x + y ≤ n then @a m ≔ x − y")]
#[case::cases("any x where @g x = w ∨ x = z ∨ x ∈ M then @a w ≔ x")]
#[case::witnessed("any x where @g ∃y·y ↦ x ∈ h then @a z ≔ x")]
#[case::bounded_late("any x where @g x ∈ ℕ @h x ≤ g(f(a)) then @a n ≔ x")]
#[case::member("then @a a :∈ A")]
#[case::such_that("then @a m, n :∣ m' = n − n' ∧ n' ∈ 0‥n")]
#[case::case_split("then @a w :∣ (w < z ⇒ w' = z) ∧ (w ≥ z ⇒ w' ∈ {w, n})")]
#[case::overflow("then @a n ≔ n + 1 @b z ≔ z − 9")]
#[case::no_function("then @a f ≔ f ∪ {a ↦ b} @b h ≔ h ∪ {a ↦ n}")]
#[case::not_total("then @a g ≔ A ⩤ g")]
#[case::theorem("any x where @g x ∈ A theorem @t x ∈ B")]
fn events(#[case] event: &str) {
    let (transitions, _) = compare(event, None).unwrap();
    assert!(transitions > 0);
}

#[rstest]
#[case::infinite("any x where @g x ∈ ℕ ∧ x mod 1009 = 1008 + n", "`x` has infinitely many values")]
#[case::after_value("then @a n :∈ ℕ", "`n'` has infinitely many values")]
#[case::case_missing(
    "then @a w :∣ (w < z ⇒ w' = z) ∧ (w > z ⇒ w' = w)",
    "`w'` has infinitely many"
)]
#[case::huge_choice("any x where @g x ∈ 0‥n + 1000000000", "too many to unroll")]
#[case::ill_defined_far_away("where @g n = 0 ∨ (∃x·x ∈ ℕ ∧ 1 ÷ (x − 5000000) = 0)", "undecided")]
#[case::huge_number("where @g z ^ (w ∗ w) > 0", "more than 120 bits")]
fn refusals(#[case] event: &str, #[case] reason: &str) {
    let error = compare(event, None).unwrap_err();
    assert!(error.contains(reason) && error.contains("in event `e`"), "{error}");
}
