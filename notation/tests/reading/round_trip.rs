//! What the printer writes reads back as the same term.

use ebrust_kernel::random::Generator;
use ebrust_kernel::{Decl, Fixity, Op, Term, Type};
use ebrust_notation::term;
use rstest::rstest;

fn scope() -> Vec<Decl> {
    let relation = Type::relation(Type::Int, Type::Int);
    vec![Decl::new("n", Type::Int), Decl::new("s", Type::set(Type::Int)), Decl::new("r", relation)]
}

#[track_caller]
fn reads_back(original: &Term, text: &str) {
    assert_eq!(term(text, &original.free_names()).as_ref(), Ok(original), "{text}");
}

/// `op` over `operands`, each in parentheses, if that is well typed.
fn applied(op: Op, operands: &[&str]) -> Option<String> {
    let symbol = op.unicode();
    let text = match (op.fixity(), operands) {
        (Fixity::Call | Fixity::Prefix(_), [a]) => format!("{symbol}({a})"),
        (Fixity::Postfix, [a]) => format!("({a}){symbol}"),
        (Fixity::Infix(_), [a, b]) => format!("({a}) {symbol} ({b})"),
        (_, [a, b]) if op == Op::Apply => format!("({a})({b})"),
        (_, [a, b]) if op == Op::Image => format!("({a})[{b}]"),
        (_, [a, b]) if op == Op::Enum => format!("{{({a}), ({b})}}"),
        _ => return None,
    };
    term(&text, &scope()).is_ok().then_some(text)
}

#[test]
fn each_operator_under_each_other() {
    let leaves = ["n", "s", "r", "⊤"];
    let mut inner: Vec<String> =
        ["1", "−1", "∀x·x > n", "⋃x·x ∈ s ∣ {x}", "λx·x ∈ s ∣ x"].map(String::from).into();
    for &op in Op::ALL {
        let unary = leaves.iter().filter_map(|a| applied(op, &[a]));
        let pairs = leaves.iter().flat_map(|a| leaves.map(|b| [*a, b]));
        inner.extend(unary.chain(pairs.filter_map(|pair| applied(op, &pair))).last());
    }
    let mut count = 0;
    for (&op, inner) in Op::ALL.iter().flat_map(|op| inner.iter().map(move |inner| (op, inner))) {
        let others = || leaves.into_iter().chain([inner.as_str()]);
        let texts = [
            applied(op, &[inner]),
            others().find_map(|other| applied(op, &[inner, other])),
            others().find_map(|other| applied(op, &[other, inner])),
        ];
        for text in texts.into_iter().flatten() {
            let original = term(&text, &scope()).unwrap();
            reads_back(&original, &original.to_string());
            count += 1;
        }
    }
    assert!(count > 2000, "only {count} combinations are well typed");
}

#[rstest]
#[case("(∅ ⦂ ℙ(ℤ × (BOOL × ℤ))) = ∅")]
#[case("∀x⦂BOOL,y⦂ℙ(ℤ)·x = x ∧ y = y")]
#[case("finite(id ⦂ ℤ ↔ ℤ) ∨ finite(prj1 ⦂ ℤ × BOOL ↔ ℤ)")]
#[case("card({x⦂ℤ·⊤ ∣ x}) = 0")]
fn the_alternate_form_keeps_types_that_inference_cannot_find(#[case] text: &str) {
    let original = term(text, &[]).unwrap();
    reads_back(&original, &format!("{original:#}"));
}

#[test]
fn random_predicates() {
    let mut inferred = 0;
    for seed in 0..1500 {
        let mut generator = Generator::new(seed);
        let original = generator.predicate(4);
        let text = format!("{original:#}");
        assert_eq!(term(&text, generator.scope()).as_ref(), Ok(&original), "seed {seed}: {text}");
        // The plain form may leave a type open, but never reads as another term.
        match term(&original.to_string(), generator.scope()) {
            Ok(again) => {
                assert_eq!(again, original, "seed {seed}");
                inferred += 1;
            }
            Err(errors) => assert!(errors.iter().all(|error| error.code == "E0203"), "{errors:?}"),
        }
    }
    assert!(inferred > 750, "only {inferred} plain forms read back");
}
