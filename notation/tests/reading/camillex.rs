use ebrust_notation::{Spelling, format, load_text};
use rstest::rstest;

use crate::{meaning, places, rendered, sound};

const START: &str = "event INITIALISATION then @a: n ≔ 0 end";

#[rstest]
#[case::single_declarations(
    "context b end context c\nextend b\nset S\nset T\nconstants j\nconstant k\ncst l\n\
     axm @a: j ∈ S\naxiom @b: k ∈ T ∧ l =< 1\nthm @t: l < 2\ntheorem @u: l < 3",
    "context b end context c extends b sets S T constants j k l
     axioms @a j ∈ S @b k ∈ T ∧ l ≤ 1 theorem @t l < 2 theorem @u l < 3 end"
)]
#[case::typed_constants(
    "context c\nconstant k : ℕ = 3\ntheorem @t: k > 0\ncst f:ℕ ⇸ (ℕ × BOOL)\nconstant l = (k + 1)",
    "context c constants k f l axioms @k-typeof k ∈ ℕ @k-def k = 3 theorem @t k > 0
     @f-typeof f ∈ ℕ ⇸ (ℕ × BOOL) @l-def l = (k + 1) end"
)]
#[case::initialisation_is_made(
    "machine m\nvariable n : ℕ = 0 // count\nvar b : BOOL = bool(1 = 2)\nevent e begin @a: n ≔ 1 end",
    "machine m variables\nn // count\nb invariants @n-typeof n ∈ ℕ @b-typeof b ∈ BOOL events
     event INITIALISATION then @n-init n ≔ 0 @b-init b ≔ bool(1 = 2) end
     event e then @a n ≔ 1 end end"
)]
#[case::initialisation_is_added_to(
    "context c end machine m sees c\nvars\n  n\nvar k = 1\ninvs @i: n + k ∈ ℕ\nSTART\nend",
    "context c end machine m sees c variables n k invariants @i n + k ∈ ℕ
     event INITIALISATION then @a n ≔ 0 @k-init k ≔ 1 end end"
)]
#[case::event_after_a_list(
    "machine a variables n invariants @i: n ∈ ℕ START end\n\
     machine m refines a\nvariables n\nevent e end\nSTART",
    "machine a variables n invariants @i n ∈ ℕ START end
     machine m refines a variables n events event e end START end"
)]
#[case::labels_with_spaces(
    "context c sets S constants k axioms\n@the bound: k ∈ ℕ\n@is finite: finite(S)\nend",
    r#"context c sets S constants k axioms @"the bound" k ∈ ℕ @"is finite" finite(S) end"#
)]
#[case::strings_are_comments(
    "context b end\n\"One // two\"\ncontext c extends b\n\"a \\\"set\\\"\"\nset S\n\
     constants \"first\" j \"second\" k\naxioms \"why\n  so\" @a: j ∈ S\n\"end\" @b: k ∈ S",
    "context b end\n// One // two\ncontext c extends b sets\nS // a \"set\"\nconstants\n\
     j // first\nk // second\naxioms\n// why\n// so\n@a j ∈ S\n@b k ∈ S // end\nend"
)]
#[case::events_without_a_keyword(
    "machine a variables n invariants @i: n ∈ ℕ events\nINITIALISATION begin @a: n ≔ 0 end\n\
     send anticipated any p where @g: p ∈ ℕ then @a: n ≔ p end\nidle end end\n\
     machine m refines a variables n variant n\nevents\nINITIALISATION extended end\n\
     send extended convergent refines send when @h: p < n end end",
    "machine a variables n invariants @i n ∈ ℕ events START
     anticipated event send any p where @g p ∈ ℕ then @a n ≔ p end event idle end end
     machine m refines a variables n variant n events event INITIALISATION extends INITIALISATION end
     convergent event send extends send when @h p < n end end"
)]
#[case::formulas_in_quotes(
    "context c constants k axioms\n@a: \"k ∈ ℕ \"\n@t: \"k ≥ 0\" theorem\n@b:\"k > 1\"\nend",
    "context c constants k axioms @a k ∈ ℕ theorem @t k ≥ 0 @b k > 1 end"
)]
fn means_what_camille_says(#[case] text: &str, #[case] plain: &str) {
    let (text, plain) = (text.replace("START", START), plain.replace("START", START));
    let expected = meaning("m.eventb", &plain);
    assert_eq!(meaning("m.bumx", &text), expected);
    let said = places(&load_text("m.bumx", &text));
    assert!(!said.iter().any(|place| place.starts_with("W01")), "{said:?}");
    for spelling in [None, Some(Spelling::Ascii), Some(Spelling::Unicode)] {
        let tidy = format(&text, spelling).unwrap();
        assert_eq!(format(&tidy, spelling).unwrap(), tidy);
        assert_eq!(meaning("m.bumx", &tidy), expected, "{tidy}");
    }
}

#[test]
fn a_typed_declaration_keeps_its_line_and_its_colon() {
    let tidy = format("context c constant k:NAT=3 cst l=k", Some(Spelling::Unicode));
    assert_eq!(tidy.unwrap(), "context c\nconstant k: ℕ = 3\ncst l = k\n");
}

#[rstest]
fn short_words_are_still_names(
    #[values("set", "constant", "cst", "ext", "axm", "thm", "var", "variable", "vars", "rec")]
    word: &str,
) {
    let text = "context W end context d end context c extends d W sets\n  A\n  W B\nend
        context e constants a\nW b\naxioms @a a + b =\nW\n@b W ∈ ℕ end
        machine m variables a\nW b\ninvariants @i a + b + W ∈ ℕ variant W\nevents
        event INITIALISATION then @a a, W, b ≔ 0, 0, 0 end end";
    let project = sound(load_text("m.eventb", &text.replace('W', word)));
    let (c, e) = (project.context("c").unwrap(), project.context("e").unwrap());
    assert_eq!((c.ancestors.len(), c.sets.len(), e.constants.len()), (2, 3, 3));
    assert_eq!(project.machines[0].variables.len(), 3);
}

#[rstest]
#[case(
    "machine m\nincludes a as x y\nvariables v\nevent e\nsynchronises x.e\nend",
    "2:1",
    "machine inclusion, event synchronisation"
)]
#[case(
    "machine m\nevent e any p\n  synchronises x.e\nwhere @g: q end end",
    "3:3",
    ": event synchronisation"
)]
#[case("machine m\nvariables v\nextended record R\nfield f : one ℕ\nend\nend", "3:1", ": records")]
#[case(
    "context c\nconstants k\nrecords\nrecord R f : ℕ\naxioms @a: k ∈ R\nend",
    "3:1",
    ": records"
)]
#[case("machine m\ncontains p.lights\nend", "2:1", ": contained diagrams")]
fn extensions_get_one_error(#[case] text: &str, #[case] place: &str, #[case] names: &str) {
    let loaded = load_text("m.bumx", &format!("{text}\ncontext other end"));
    assert_eq!(places(&loaded), [format!("E0007 {place}")], "{}", rendered(&loaded));
    assert!(loaded.diagnostics[0].message.ends_with(names), "{}", rendered(&loaded));
    assert_eq!((loaded.project.contexts.len(), loaded.project.machines.len()), (1, 0));
}

#[rstest]
#[case::may_be_cut_short("c.eventb", "context c axiom @a: 1 = 1", "W0123 1:26")]
#[case::no_sign_of_camillex("c.eventb", "context c sets S", "E0110 1:17")]
#[case::event_needs_its_end("m.bumx", "machine m event INITIALISATION", "E0110 1:31")]
#[case::trailing_theorem("c.bucx", "context c axioms @a: 1 = 1 theorem\n@b: 2 = 2", "W0123 1:28")]
#[case::string_in_a_formula("c.bucx", "context c axioms @a: {1} = { \"x\" }", "E0101 1:30")]
#[case::no_value("c.bucx", "context c constant k : ℕ =", "E0102 1:27")]
#[case::wrong_value("c.bucx", "context c constant k : ℕ = TRUE", "E0202 1:28")]
fn doubts_and_mistakes(#[case] file: &str, #[case] text: &str, #[case] first: &str) {
    let loaded = load_text(file, text);
    assert_eq!(places(&loaded).first().map(|place| &**place), Some(first), "{}", rendered(&loaded));
}
