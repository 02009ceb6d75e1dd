use ebrust_kernel::syntax::{Form, Formula};
use ebrust_kernel::{Decl, Diagnostic, Fixity, Level, Op, Type};
use ebrust_notation::{MAX_DEPTH, parse_formula, term, terms};
use rstest::rstest;

/// The tree in prefix form, which leaves no doubt about grouping.
fn tree(formula: &Formula) -> String {
    let all = |parts: &[Formula]| parts.iter().map(tree).collect::<Vec<_>>().join(" ");
    match &formula.form {
        Form::Int(value) => value.to_string(),
        Form::Name(name) => name.to_string(),
        Form::App(op, operands) if operands.is_empty() => format!("{op:?}"),
        Form::App(op, operands) => format!("({op:?} {})", all(operands)),
        Form::Bind(binder, bound, bodies) => {
            let names = bound.iter().map(|bound| match &bound.ty {
                Some(ty) => format!("{}:{}", bound.ident.name, tree(ty)),
                None => bound.ident.name.to_string(),
            });
            format!("({binder:?} [{}] {})", names.collect::<Vec<_>>().join(" "), all(bodies))
        }
        Form::Typed(inner, ty) => format!("{}:{}", tree(inner), tree(ty)),
        Form::Extended(inner, _) => tree(inner),
        Form::Broken => "?".into(),
    }
}

fn parsed(text: &str) -> String {
    tree(&parse_formula(text, 0).unwrap())
}

fn error(text: &str) -> Diagnostic {
    match parse_formula(text, 0).map(|formula| formula.form) {
        // Only a theory could make sense of it.
        Err(mut errors) | Ok(Form::Extended(_, mut errors)) => errors.remove(0),
        Ok(_) => panic!("{text} parses"),
    }
}

#[rstest]
#[case("100÷10÷5", "(Div (Div 100 10) 5)")]
#[case("2∗7 mod 4", "(Mod (Mul 2 7) 4)")]
#[case("−x^2", "(Neg (Power x 2))")]
#[case("−2^2", "(Neg (Power 2 2))")]
#[case("−7 mod 2", "(Neg (Mod 7 2))")]
#[case("−1", "-1")]
#[case("− 1", "(Neg 1)")]
#[case("−(1)", "(Neg 1)")]
#[case("−−1", "(Neg -1)")]
#[case("a−1", "(Sub a 1)")]
#[case("−1+a", "(Add -1 a)")]
#[case("a∗−1+b", "(Add (Mul a -1) b)")]
#[case("−1‥−a", "(UpTo -1 (Neg a))")]
#[case("18446744073709551616 − 1", "(Sub 18446744073709551616 1)")]
#[case("a+b+c−d+e+f", "(Add (Sub (Add a b c) d) e f)")]
#[case("(a+b)+c", "(Add (Add a b) c)")]
#[case("a∗b+c∗d+e", "(Add (Mul a b) (Mul c d) e)")]
#[case("1 ↦ BOOL ↔ BOOL", "(Maplet 1 (Rel Bools Bools))")]
#[case("a↦b↦c", "(Maplet (Maplet a b) c)")]
#[case("A×B×C → 1‥n+1", "(TotalFun (Product (Product A B) C) (UpTo 1 (Add n 1)))")]
#[case("A ◁ r ; s ▷ B", "(RanRes (Forward (DomRes A r) s) B)")]
#[case("A ∩ B ∖ C", "(Diff (Inter A B) C)")]
#[case("f∼(x)[s]∼", "(Converse (Image (Apply (Converse f) x) s))")]
#[case("¬a=b ∧ ¬¬P ⇒ Q", "(Implies (And (Not (Eq a b)) (Not (Not P))) Q)")]
#[case("P ∧ ∀x,y·Q ⇒ R", "(And P (Forall [x y] (Implies Q R)))")]
#[case("prj1(3↦TRUE)", "(Apply Prj1 (Maplet 3 True))")]
#[case("id(4)", "(Apply Id 4)")]
#[case("partition(S,{a},{b,c})", "(Partition S (Enum a) (Enum b c))")]
#[case("{ }", "Empty")]
#[case("{2∗n ∣ n∈1‥2}", "(Comprehension [n] (In n (UpTo 1 2)) (Mul 2 n))")]
#[case("{y↦x↦y ∣ P}", "(Comprehension [y x] P (Maplet (Maplet y x) y))")]
#[case("{{y·P ∣ y} ∣ Q}", "(Comprehension [P] Q (Comprehension [y] P y))")]
#[case("{x↦(∅⦂ℙ(S)) ∣ P}", "(Comprehension [x] P (Maplet x Empty:(Pow S)))")]
#[case("{x⦂ℙ(S×T),y·P ∣ x}", "(Comprehension [x:(Pow (Product S T)) y] P x)")]
#[case("⋃s ∣ s∈S", "(Union [s] (In s S) s)")]
#[case("A = ⋂x·P ∣ {x} ∧ Q", "(And (Eq A (Inter [x] P (Enum x))) Q)")]
#[case(
    "λx⦂ℤ↦(y↦z)·P ∣ a↦b",
    "(Comprehension [x:Integers y z] P (Maplet (Maplet x (Maplet y z)) (Maplet a b)))"
)]
#[case("x' = x′", "(Eq x' x')")]
#[case("été\u{A0}=\u{A0}ℕx", "(Eq été ℕx)")]
#[case("a – 1 ⩽ b", "(Le (Sub a 1) b)")]
#[case(
    "(a\u{E100}b)\u{E101}(c\u{E102}d\u{E103}e)",
    "(SurjRel (TotalRel a b) (TotalSurjRel c (Override d e)))"
)]
fn grouping(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(parsed(text), expected);
}

#[rstest]
#[case("!x.x:NAT1=>#y.y/=x or not true", "∀x·x∈ℕ1⇒∃y·y≠x ∨ ¬⊤")]
#[case("%x|->y.x:1..2|{}", "λx↦y·x∈1‥2∣∅")]
#[case("(UNION x.P|x)\\/(INTER x|P)", "(⋃x·P∣x)∪(⋂x∣P)")]
#[case("{} oftype POW(INT**BOOL)", "∅ ⦂ ℙ(ℤ×BOOL)")]
#[case("x<-1", "x < −1")]
fn ascii_forms(#[case] ascii: &str, #[case] unicode: &str) {
    assert_eq!(parsed(ascii), parsed(unicode));
}

#[test]
fn every_operator_has_both_spellings() {
    for &op in Op::ALL {
        for symbol in [op.unicode(), op.ascii()] {
            let (text, expected) = match op.fixity() {
                Fixity::Atom => (symbol.to_string(), format!("{op:?}")),
                Fixity::Call | Fixity::Prefix(_) => (format!("{symbol}(a)"), format!("({op:?} a)")),
                Fixity::Infix(_) => (format!("a {symbol} b"), format!("({op:?} a b)")),
                Fixity::Postfix => (format!("a{symbol}"), format!("({op:?} a)")),
                Fixity::Brackets => continue,
            };
            assert_eq!(parsed(&text), expected, "{text}");
        }
    }
}

#[test]
fn set_operators_follow_each_other_as_in_rodin() {
    let allowed = "∪∪ ∩∩ ∩∖ ∩▷ ∩⩥ ∘∘ ;; ;▷ ;⩥ \u{E103}\u{E103} ×× \
                   ◁∩ ◁∖ ◁; ◁⊗ ◁▷ ◁⩥ ⩤∩ ⩤∖ ⩤; ⩤⊗ ⩤▷ ⩤⩥";
    let symbols = || {
        Op::ALL.iter().filter(|op| op.fixity() == Fixity::Infix(Level::Set)).map(|op| op.unicode())
    };
    for (first, second) in symbols().flat_map(|first| symbols().map(move |second| (first, second)))
    {
        let text = format!("a {first} b {second} c");
        let expected = allowed.split(' ').any(|pair| pair == format!("{first}{second}"));
        assert_eq!(parse_formula(&text, 0).is_ok(), expected, "{text}");
    }
}

#[rstest]
#[case("P ∧ Q ∨ R", "E0104", "∨", "`(P ∧ Q) ∨ R` or `P ∧ (Q ∨ R)`")]
#[case("P ⇒ Q ⇒ R", "E0104", "⇒", "`(P ⇒ Q) ⇒ R` or `P ⇒ (Q ⇒ R)`")]
#[case("A ∪ B ∩ C", "E0104", "∩", "`(A ∪ B) ∩ C` or `A ∪ (B ∩ C)`")]
#[case("A → B → C", "E0104", "→", "`A → (B → C)`")]
#[case("2^3^4", "E0104", "^", "`2 ^ (3 ^ 4)`")]
#[case("1 < x ≤ 3", "E0104", "≤", "`1 < x ∧ x ≤ 3`")]
#[case("a ÷ −b ∗ c", "E0104", "−b", "`(−b)`")]
#[case("{7 ∣ ⊤}", "E0106", "7", "`x·P ∣ E`")]
#[case("λx↦x·⊤ ∣ 1", "E0106", "x", "its own name")]
#[case("card({a} ∪ (b)", "E0103", "(", "missing `)`")]
#[case("f[{a]", "E0103", "]", "with `}`")]
#[case("a)", "E0103", ")", "remove it")]
#[case("f(a, b)", "E0102", ",", "`f(a ↦ b)`")]
#[case("a == b", "E0102", "=", "single `=`")]
#[case("x ≔ 1", "E0102", "≔", "write `=`")]
#[case("a=b and c=d", "E0102", "and", "`∧`")]
#[case("∀dom·⊤", "E0102", "dom", "reserved")]
#[case("card S", "E0102", "S", "`card(…)`")]
#[case("f ⊕ g", "E0101", "⊕", "`<+`")]
fn mistakes(#[case] text: &str, #[case] code: &str, #[case] marked: &str, #[case] help: &str) {
    let error = error(text);
    let span = error.span.unwrap();
    assert_eq!((error.code, &text[span.start..span.end]), (code, marked));
    assert!(error.help.as_ref().unwrap().contains(help), "{error:?}");
}

#[rstest]
#[case("")]
#[case("a +")]
#[case("a // no comment here")]
#[case("∀·⊤")]
#[case("{x·⊤}")]
fn incomplete(#[case] text: &str) {
    assert_eq!(error(text).code, "E0102");
}

/// What comes before, in the middle and after, for each way to make a formula deeper.
#[rstest]
#[case("(", "1", ")")]
#[case("{", "1", "}")]
#[case("¬", "⊤", "")]
#[case("−", "a", "")]
#[case("∀x⦂ℤ·", "⊤", "")]
#[case("succ(", "1", ")")]
#[case("ℙ(", "ℤ", ")")]
#[case("", "1", "−1")]
#[case("", "1", "↦1")]
#[case("", "succ", "∼")]
fn depth_is_limited(#[case] before: &str, #[case] middle: &str, #[case] after: &str) {
    let nest = |count| format!("{}{middle}{}", before.repeat(count), after.repeat(count));
    // The deepest that is allowed fits the stack of a test, through typing and printing too.
    assert!(!term(&nest(MAX_DEPTH - 1), &[]).unwrap().to_string().is_empty());
    for count in [MAX_DEPTH, 20_000] {
        let error = error(&nest(count));
        assert_eq!(error.code, "E0105");
        assert!(error.message.contains(&MAX_DEPTH.to_string()));
    }
}

#[test]
fn patterns_are_limited_too() {
    assert_eq!(error(&format!("λ{}x", "(".repeat(20_000))).code, "E0105");
    assert_eq!(error(&format!("λx{}·⊤∣1", "↦x".repeat(20_000))).code, "E0105");
}

#[test]
fn an_associative_chain_is_not_deep() {
    assert_eq!(term(&format!("1{}", "+1".repeat(5000)), &[]).unwrap().children().len(), 5001);
}

#[test]
fn binders_hide_declarations() {
    let scope = [Decl::new("n", Type::Int)];
    assert!(!term("{2∗n ∣ n∈1‥2}", &scope).unwrap().mentions("n"));
    assert_eq!(term("∀n·n=n", &scope).unwrap_err()[0].code, "E0203");
}

#[test]
fn a_declared_ascii_word_is_a_name() {
    let scope = [Decl::carrier("NAT")];
    assert!(term("x ∈ NAT", &scope).unwrap().mentions("NAT"));
    assert_eq!(term("x ∈ NAT", &[]).unwrap().to_string(), "x ∈ ℕ");
}

#[test]
fn later_formulas_see_the_types_of_earlier_ones() {
    let all = terms(&["x ∈ BOOL", "y = x"], &[]).unwrap();
    assert_eq!(all[1].free_names()[0], Decl::new("y", Type::Bool));
    assert_eq!(terms(&["x ∈ BOOL", "x > 0"], &[]).unwrap_err()[0].span.unwrap().source, 1);
}
