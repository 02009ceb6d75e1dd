//! Rodin reads each exported formula as ebrust does, or the export has a warning.

use std::fs;

use ebrust_kernel::syntax::{Form, Formula};
use ebrust_kernel::{Fixity, Level, Op};
use ebrust_notation::{Converted, parse_formula};
use fastrand::Rng;
use rstest::rstest;

use crate::strict;

fn export(file: &str, text: &str) -> Converted {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(file), text).unwrap();
    ebrust_notation::export(folder.path())
}

/// Type errors do not stop an export, so nothing need be declared.
fn exported(predicates: &[String]) -> Vec<String> {
    let axioms = predicates.iter().enumerate().map(|(at, text)| format!("@a{at} {text}\n"));
    let text = format!("context c axioms\n{}end", axioms.collect::<String>());
    strict::formulas(&export("c.eventb", &text).files[0].1)
}

fn refusals(converted: &Converted) -> Vec<&str> {
    assert!(!converted.files.is_empty());
    assert!(converted.diagnostics.iter().all(|d| !d.is_error()), "{:?}", converted.diagnostics);
    let warnings = converted.diagnostics.iter().filter(|found| found.code == "W0119");
    warnings.map(|found| &*found.message).collect()
}

/// The parentheses that must be added are `«` and `»`.
#[rstest]
#[case("a = 1 ⇒ «∀x·x ∈ A ⇒ x > 0»")]
#[case("⊤ ∧ «∃x·⊤ ∨ «∀y·⊤ ⇔ «∃z·⊥»»»")]
#[case("∀x·(⊤ ⇒ «∃y·⊤»)")]
#[case("¬«∃x·x ∈ A ∧ x < 0»")]
#[case("«λx·x ∈ A ∣ a» = f")]
#[case("«⋃x·⊤ ∣ λy·⊤ ∣ y» ⊆ «⋂x ∣ ⊤»")]
#[case("A ∪ «∅⦂ℙ(ℤ)» = A")]
#[case("f ∈ A → «id⦂ℤ↔ℤ»")]
#[case("««a ÷ b» ÷ c» ÷ d = «a ∗ b mod c» mod d")]
#[case("a ∗ «−b» = −«−c»")]
fn parentheses_are_added(#[case] marked: &str) {
    let (written, expected) = (marked.replace(['«', '»'], ""), marked.replace('«', "("));
    let expected = expected.replace('»', ")");
    assert!(strict::read(&written).is_err() && strict::read(&expected).is_ok());
    assert_eq!(exported(&[written]), [expected]);
}

#[rstest]
#[case("∀x·∃y·¬¬x = y ∧ (∀z·⊤) ∧ ((λx·⊤ ∣ x)) = {x·⊤ ∣ ⋃y ∣ ⊤}")]
#[case("∅⦂ℙ(ℤ) = ∅⦂ℙ(ℤ) ∧ a ↦ ∅⦂ℙ(ℤ) ∈ f ∧ A ∪ (∅⦂ℙ(ℤ)) = f(λx·⊤ ∣ x)")]
#[case("−a + b = (a ÷ b) ÷ c mod d ÷ e ∧ a ∈ −1‥−b")]
fn no_others_are_added(#[case] written: &str) {
    assert!(strict::read(written).is_ok());
    assert_eq!(exported(&[written.into()]), [written]);
}

#[test]
fn actions_get_them_too() {
    let model = "machine m events event INITIALISATION then
        @a x :∣ x' > 0 ∧ ∃y·y = x'
        @b f(a mod b mod c) ≔ s ∪ ∅⦂ℙ(ℤ)
      end end";
    let formulas = strict::formulas(&export("m.eventb", model).files[0].1);
    assert_eq!(formulas, ["x :∣ x' > 0 ∧ (∃y·y = x')", "f((a mod b) mod c) ≔ s ∪ (∅⦂ℙ(ℤ))"]);
}

#[test]
fn generated_formulas_mean_the_same_to_rodin() {
    let mut rng = Rng::with_seed(1);
    let texts = (0..12_000).map(|round| generated(&mut rng, 'P', 2 + round % 3));
    let accepted = |text: &String| parse_formula(text, 0).is_ok_and(|tree| has_plain_types(&tree));
    let written: Vec<String> = texts.filter(accepted).collect();
    let (exported, mut changed) = (exported(&written), 0);
    assert_eq!(written.len(), exported.len());
    let tree = |text: &str| shape(&parse_formula(text, 0).unwrap());
    for (written, exported) in written.iter().zip(&exported) {
        let read = strict::read(exported).unwrap_or_else(|why| panic!("{exported}: {why}"));
        assert_eq!(tree(&read), tree(written), "{written} became {exported}");
        changed += usize::from(written != exported);
    }
    println!("{changed} of {} formulas got parentheses", written.len());
    assert!(changed > 1000 && written.len() - changed > 1000);
}

/// A predicate for `P`, or an expression for `E`, with parentheses by chance.
fn generated(rng: &mut Rng, sort: char, depth: usize) -> String {
    let mut infix = |levels: &[Level]| {
        let fixity = Fixity::Infix(*rng.choice(levels).unwrap());
        let ops = Vec::from_iter(Op::ALL.iter().filter(|op| op.fixity() == fixity));
        rng.choice(ops).unwrap().unicode()
    };
    use Level::*;
    let logic = infix(&[Implication, Junction]);
    let comparison = infix(&[Comparison]);
    let other = infix(&[Maplet, Arrow, Set, Set, Interval, Sum, Factor, Factor, Power]);
    let forms = match (sort, depth) {
        ('P', 0) => "⊤#a = b".into(),
        (_, 0) => "a#b#1#−2#∅#∅⦂ℙ(ℤ)#id⦂ℤ↔ℤ".into(),
        ('P', _) => {
            format!("P {logic} P#E {comparison} E#").repeat(4) + "¬P#∀x·P#∃x⦂ℤ,y·P#finite(E)"
        }
        _ => {
            format!("E {other} E#").repeat(14)
                + "−E#E∼#E(E)#E[E]#dom(E)#bool(P)#{E, E}#{x·P ∣ E}#{x ↦ E ∣ P}#λx·P ∣ E#\
                   λx⦂ℤ↦(y↦z)·P ∣ E#⋃x·P ∣ E#(⋂x ∣ P)"
        }
    };
    let form = rng.choice(Vec::from_iter(forms.split('#'))).unwrap();
    let fill = |c| match c {
        'P' | 'E' => {
            let below = if rng.u8(..4) == 0 { 0 } else { depth - 1 };
            let part = generated(rng, c, below);
            if rng.u8(..4) == 0 { format!("({part})") } else { part }
        }
        _ => c.to_string(),
    };
    form.chars().map(fill).collect()
}

/// A type takes in the operators that follow it, and is then no type.
fn has_plain_types(formula: &Formula) -> bool {
    match &formula.form {
        Form::Typed(_, ty) => {
            ["Pow[Integers[]]", "Rel[Integers[] Integers[]]"].contains(&&*shape(ty))
        }
        Form::App(_, parts) | Form::Bind(_, _, parts) => parts.iter().all(has_plain_types),
        _ => true,
    }
}

/// The tree without its places.
fn shape(formula: &Formula) -> String {
    let all = |parts: &[Formula]| Vec::from_iter(parts.iter().map(shape)).join(" ");
    match &formula.form {
        Form::App(op, parts) => format!("{op:?}[{}]", all(parts)),
        Form::Bind(binder, names, parts) => {
            let names = names.iter().map(|name| (&name.ident.name, name.ty.as_ref().map(shape)));
            format!("{binder:?}{:?}[{}]", Vec::from_iter(names), all(parts))
        }
        Form::Typed(inner, ty) => format!("Typed[{} {}]", shape(inner), shape(ty)),
        leaf => format!("{leaf:?}"),
    }
}

#[rstest]
#[case("constants a axioms @a (a⦂ℤ) = 1", &["`a⦂ℤ`"])]
#[case("axioms @a 1 ∈ {x⦂ℤ ∣ ⊤}", &["`x⦂ℤ`"])]
#[case("axioms @a {∅} oftype POW(POW(INT)) ≠ ∅", &["`{∅} oftype"])]
#[case("axioms @a succ⦂ℤ↔ℤ ≠ ∅", &["`succ⦂ℤ↔ℤ`"])]
#[case("constants x₁ x² axioms @a x₁ = 1 @b x² = x₁", &["`x₁`", "`x²`"])]
#[case("sets Ⓐ axioms @a ∀y½·y½ ∈ Ⓐ", &["`Ⓐ`", "`y½`"])]
#[case("constants été_1 数٣ xⅧ axioms @a été_1 + 数٣ = xⅧ", &[])]
#[case("axioms @a ∀x⦂ℤ·{x} ≠ {}⦂ℙ(ℤ) ∧ x ∈ ℕ₁ ∧ (λy⦂ℤ·⊤ ∣ y) = id⦂ℤ↔ℤ", &[])]
fn what_rodin_refuses_loads_and_is_named(#[case] body: &str, #[case] named: &[&str]) {
    let converted = export("c.eventb", &format!("context c {body} end"));
    let found = refusals(&converted);
    assert_eq!(found.len(), named.len(), "{found:?}");
    assert!(found.iter().zip(named).all(|(message, name)| message.contains(name)), "{found:?}");
}

#[rstest]
#[case("⊤ ⇒ ∀x·x = 1", 1)]
#[case("(⊤ ⇒ ∀x·x = 1) ∧ 1 ∗ −1 = 1", 0)]
#[case("(⊤ ⇒ ⊤ ∧ ∀x·x = 1)", 1)]
#[case("1 : ℕ", 1)]
#[case("(1⦂ℤ) = 1", 1)]
#[case("⊤ ⇒ (∀x·{x + 1} ≠ { })", 0)]
fn a_rodin_file_is_copied_with_warnings(#[case] predicate: &str, #[case] warnings: usize) {
    let xml = format!(
        r#"<~contextFile version="3"><~axiom name="a" ~label="a" ~predicate="{predicate}"/></~contextFile>"#
    );
    let converted = export("c.buc", &xml.replace('~', "org.eventb.core."));
    assert_eq!(refusals(&converted).len(), warnings);
    assert_eq!(strict::formulas(&converted.files[0].1), [predicate]);
}
