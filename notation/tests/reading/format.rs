//! The tidy layout, case by case. tests/tidy has what holds for every text.

use ebrust_notation::{Spelling, format, symbols};
use rstest::rstest;

#[track_caller]
fn check(text: &str, spelling: Option<Spelling>, tidy: &str) {
    assert_eq!(format(text, spelling).unwrap(), tidy);
    assert_eq!(format(tidy, spelling).unwrap(), tidy, "it is not idempotent");
}

fn axioms(body: &str) -> String {
    format!("context c\naxioms\n{body}\nend\n")
}

fn axiom(formula: &str) -> String {
    axioms(&format!("  @a {formula}"))
}

#[test]
fn a_machine_on_one_line() {
    let text = "MACHINE m REFINES a SEES c , d VARIABLES x y INVARIANTS @i x∈ℕ THEOREM @t x≥0 \
                VARIANT x EVENTS EVENT INITIALISATION EXTENDS INITIALISATION END \
                CONVERGENT EVENT e REFINES f ANY p WHEN @g p<x WITH @q q=p BEGIN @a x,y≔p,0 END \
                EVENT h STATUS ANTICIPATED THEN @a: x:∈ℕ END END CONTEXT c END";
    let tidy = "\
machine m refines a sees c, d
variables x y
invariants
  @i x ∈ ℕ
  theorem @t x ≥ 0
variant x
events
  event INITIALISATION extends INITIALISATION end
  convergent event e refines f
  any p when
    @g p < x
  with
    @q q = p
  begin
    @a x, y ≔ p, 0
  end

  event h status anticipated
  then
    @a: x :∈ ℕ
  end
end

context c
end
";
    check(text, None, tidy);
}

#[rstest]
#[case::empty(" \n\n", "")]
#[case::only_comments("  // a  \n\n\n  // b", "// a\n\n// b\n")]
#[case::title("\n\ncontext\n\tc\n\n\nend\n\n", "context c\nend\n")]
#[case::list("context c\n  sets\nA   B\n\n\n      C end", "context c\nsets\n  A B\n\n  C\nend\n")]
#[case::link_on_its_own_line("machine m\n   sees c end", "machine m\nsees c\nend\n")]
#[case::keywords_as_names(
    "context c constants END status axioms @a END=status end",
    "context c\nconstants END status\naxioms\n  @a END = status\nend\n"
)]
#[case::quoted(
    "context  \"a  // b\" axioms @\"x  y\"  1=1 end",
    "context \"a  // b\"\naxioms\n  @\"x  y\" 1 = 1\nend\n"
)]
#[case::no_labels("context c axioms 1=1\n2=2 end", "context c\naxioms\n  1 = 1\n  2 = 2\nend\n")]
#[case::where_after_a_list(
    "machine m event e any\np where @g p>0 end end",
    "machine m\n  event e\n  any\n    p\n  where\n    @g p > 0\n  end\nend\n"
)]
#[case::crlf("context c /* a\r\nb */\r\nend", "context c  /* a\r\nb */\r\nend\r\n")]
#[case::lone_returns("context c // a\rend", "context c  // a\rend\r")]
#[case::byte_order_mark("\u{FEFF}context c end", "\u{FEFF}context c\nend\n")]
fn structure(#[case] text: &str, #[case] tidy: &str) {
    check(text, None, tidy);
}

#[rstest]
#[case("f ( x ) [ { 1 ,2 } ] = r ∼ [ s ]", "f(x)[{1, 2}] = r∼[s]")]
#[case("∀ x , y · x∈0 ‥ y−1⇒¬ x=card ( s )", "∀x,y·x ∈ 0‥y − 1 ⇒ ¬x = card(s)")]
#[case("{ x , y⦂ℤ · x>y∣x↦y }={a,b}", "{x,y ⦂ ℤ·x > y ∣ x ↦ y} = {a, b}")]
#[case("f=( λ x·x∈ℕ∣− x )", "f = (λx·x ∈ ℕ ∣ −x)")]
#[case::literal_and_negation("a−1=−1+(− 1)", "a − 1 = −1 + (− 1)")]
#[case::mixed_spellings_stay("not(x:NAT)∧s={ }", "not (x : NAT) ∧ s = {}")]
#[case::no_theorem("theorem−1>0", "theorem− 1 > 0")]
fn spacing(#[case] formula: &str, #[case] tidy: &str) {
    check(&axiom(formula), None, &axiom(tidy));
}

#[rstest]
#[case::flush_left("@a x=1\n∧ (y=2\n   ∨ y=3)", "  @a x = 1\n    ∧ (y = 2\n       ∨ y = 3)")]
#[case::below_the_label("@a\n\t\tx=1 ∧\n\t\ty=2", "  @a\n    x = 1 ∧\n    y = 2")]
#[case::hanging("@a s = {1,\n        2}", "  @a s = {1,\n          2}")]
#[case::table("@a s={\nb     ↦1,\nccc   ↦2}", "  @a s = {\n    b   ↦ 1,\n    ccc ↦ 2}")]
#[case::no_table("@a s={\nb     ↦1,\nccc ↦2}", "  @a s = {\n    b ↦ 1,\n    ccc ↦ 2}")]
fn formulas_over_several_lines(#[case] body: &str, #[case] tidy: &str) {
    check(&axioms(body), None, &axioms(tidy));
}

#[rstest]
#[case::above("// why\n@a x=1", "  // why\n  @a x = 1")]
#[case::before_the_end("@a x=1\n    // @b y=1", "  @a x = 1\n  // @b y=1")]
#[case::inside("@a x=/*one*/1", "  @a x = /*one*/ 1")]
#[case::inside_the_empty_set("@a x={/*none*/}", "  @a x = { /*none*/ }")]
#[case::between_lines("@a x=1\n// and\n∧ y=2", "  @a x = 1\n    // and\n    ∧ y = 2")]
#[case::aligned("@a x=1 // p\n@b y=100//q", "  @a x = 1    // p\n  @b y = 100  //q")]
#[case::continued("@a x=1 // p\n       // q", "  @a x = 1  // p\n            // q")]
#[case::after_theorem("theorem // p\n@a x=1", "  theorem  // p\n  @a x = 1")]
#[case::block_is_verbatim("/* p\n\n\n\t q */ @a x=1", "  /* p\n\n\n\t q */\n  @a x = 1")]
fn comments(#[case] body: &str, #[case] tidy: &str) {
    check(&axioms(body), None, &axioms(tidy));
}

#[rstest]
#[case("∀x,y·x ∈ ℕ1 ∧ ¬y ∈ 1‥x ⇒ s = ∅", "!x,y.x : NAT1 & not y : 1..x => s = {}")]
#[case("(⋃x·x ∈ s ∣ {x}) ⊆ ℙ(t) ∖ u", "(UNION x.x : s | {x}) <: POW(t) \\ u")]
#[case("(λx·⊤ ∣ x ÷ 2 ∗ −3) = r∼", "(%x.true | x / 2 * -3) = r~")]
#[case("f <+ g ∈ A <<-> B /* ∈ : */ ∨ ⊥", "f <+ g : A <<-> B /* ∈ : */ or false")]
fn spellings(#[case] unicode: &str, #[case] ascii: &str) {
    check(&axiom(unicode), Some(Spelling::Ascii), &axiom(ascii));
    check(&axiom(ascii), Some(Spelling::Unicode), &axiom(unicode));
}

#[test]
fn look_alikes_and_private_characters_get_their_usual_spelling() {
    check(
        &axiom("x′ ⩽ (f \u{E103} g)(a,,b)"),
        Some(Spelling::Unicode),
        &axiom("x' ≤ (f <+ g)(a ↦ b)"),
    );
}

#[test]
fn symbols_have_two_spellings_that_a_font_can_show() {
    let all: Vec<_> = symbols().collect();
    for pair in [(":=", "≔"), ("{}", "∅"), ("NAT", "ℕ"), ("!", "∀"), (".", "·")] {
        assert!(all.contains(&pair), "{pair:?}");
    }
    assert!(all.iter().all(|(ascii, unicode)| ascii.is_ascii() && !unicode.is_ascii()));
    assert!(all.iter().all(|(ascii, _)| *ascii != "<+"));
}

#[rstest]
#[case::formula("context c axioms @a x = ) end", "E0102", ")")]
#[case::after_crlf("context c\r\n\r\naxioms @a x ? 1 end", "E0101", "?")]
#[case::stray_text("context c end stray", "E0109", "stray")]
#[case::open_comment("context c end /* more", "E0110", "/*")]
fn a_syntax_error_is_refused(#[case] text: &str, #[case] code: &str, #[case] place: &str) {
    let errors = format(text, None).unwrap_err();
    let span = errors[0].span.unwrap();
    assert_eq!((errors[0].code, &text[span.start..span.end]), (code, place));
}

#[test]
fn a_layout_that_would_be_misread_is_refused() {
    // At the start of a line, `the` would be a misspelt `then`.
    let errors = format("machine m event e where the @g 1 = 1 end end", None).unwrap_err();
    assert_eq!(errors[0].code, "E0111");
}
