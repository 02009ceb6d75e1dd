use ebrust_kernel::model::{Clause, Convergence, Project};
use ebrust_notation::load_text;
use rstest::rstest;

use crate::{places, rendered, sound};

/// A model with every kind of clause.
pub const MODEL: &str = "\
context c sets S constants k axioms
  @a1 k ∈ ℕ1 // the bound
  theorem @a2 k > 0
end
/* The abstraction,
   over two lines. */
machine m0 sees c variables x f invariants
  @i1 x ∈ 0‥k
  @i2 f ∈ S ⇸ ℕ ∧ (∀s·s ∈ dom(f) ⇒ f(s) ∈ {n∗2 ∣ n ∈ ℕ})
events
  event INITIALISATION then @a x, f ≔ 0, ∅ end
  anticipated event step any p where @g p ∈ 0‥x then @a x ≔ p end
  event put any s where @g s ∈ S then @a f(s) ≔ 2 end
end
machine m1 refines m0 sees c variables x f
variant @v1 x @v2 k
events
  event INITIALISATION extends INITIALISATION end
  convergent event step refines step when @g x > 0 with @p p = x' then @a x :∣ x' < x end
  event put extends put end
end
";

fn read(text: &str) -> Project {
    sound(load_text("m.eventb", text))
}

fn shown(clauses: &[Clause]) -> Vec<String> {
    let mark = |clause: &Clause| if clause.theorem { "theorem " } else { "" };
    clauses.iter().map(|c| format!("{}@{} {}", mark(c), c.label, c.formula)).collect()
}

#[test]
fn every_kind_of_clause() {
    let project = read(MODEL);
    assert_eq!(shown(&project.contexts[0].axioms), ["@a1 k ∈ ℕ1", "theorem @a2 k > 0"]);
    let [m0, m1] = &project.machines[..] else { panic!("two machines") };
    assert_eq!(m0.events[1].convergence, Convergence::Anticipated);
    assert_eq!(shown(&m1.variants), ["@v1 x", "@v2 k"]);
    assert_eq!(m1.events[1].convergence, Convergence::Convergent);
    assert_eq!(shown(&m1.events[1].guards), ["@g x > 0"]);
    assert!(m1.events[2].extended && !m1.events[1].extended);
}

#[rstest]
#[case::plain("context c constants k axioms @a k=1 theorem @b k>0 end")]
#[case::capitals("CONTEXT c CONSTANTS k AXIOMS @a k=1 THEOREMS @b k>0 END")]
#[case::colons("context c constants k axioms @a: k=1 theorem @b : k>0 end")]
#[case::tight_colons("context c constants k axioms @a:k=1 theorem @b:k >0 end")]
#[case::theorem_after("context c constants k axioms @a k=1 @b theorem k>0 end")]
#[case::other_order("context c axioms @a k=1 theorem @b k>0 constants k end")]
#[case::singular("context c constants k axiom @a: k=1 axiom theorem @b: k>0 end")]
#[case::comments("context/**/c constants k//@x\naxioms @a k/*end*/=1 theorem @b k>0 end//")]
#[case::windows("\u{FEFF}context c\r\nconstants\u{A0}k\r\naxioms @a k=1\r\ntheorem @b k>0\r\nend")]
#[case::old_mac("context c constants k // k\raxioms @a k=1 theorem @b k>0 end")]
fn spellings_of_one_context(#[case] text: &str) {
    assert_eq!(shown(&read(text).contexts[0].axioms), ["@a k = 1", "theorem @b k > 0"]);
}

#[rstest]
#[case("@req:1 k = 1", "req:1")]
#[case("@end k = 1", "end")]
#[case("@G1=>not(G2) k = 1", "G1=>not(G2)")]
#[case("@a:k -1 = 0", "a")]
#[case("@a:not k = 0", "a")]
fn labels(#[case] axiom: &str, #[case] label: &str) {
    let project = read(&format!("context c constants k axioms {axiom} end"));
    assert_eq!(&*project.contexts[0].axioms[0].label, label);
}

#[rstest]
fn keywords_as_names(#[values("end", "status", "event", "machine", "theorem", "sets")] word: &str) {
    let project = read(&format!(
        "machine m-1\nvariables a {word}\ninvariants\n@i {word} ∈ ℕ ∧ a =\n{word} + 1\n\
         @j a > {word}\nevents\nevent INITIALISATION then\n@x {word} ≔ 0\n@y a ≔ 1\nend\n\
         event {word} where @g 0 < {word} then @x a ≔ {word} end\nend"
    ));
    let machine = &project.machines[0];
    assert_eq!((&*machine.name, &*machine.variables[1].name), ("m-1", word));
    assert_eq!(&*machine.events[1].name, word);
    assert_eq!(shown(&machine.events[1].guards), [format!("@g 0 < {word}")]);
}

#[rstest]
#[case("convergent event e(a,b)")]
#[case("event e(a,b) status convergent")]
#[case("EVENT e(a,b) convergent")]
fn statuses(#[case] heading: &str) {
    let project = read(&format!(
        "machine m variables status invariants @i status ∈ ℕ variant\nstatus\nevents
         event INITIALISATION begin @a status :: NAT end {heading} end end"
    ));
    let machine = &project.machines[0];
    assert_eq!(shown(&machine.variants), ["@vrn status"]);
    assert_eq!(&*machine.events[1].name, "e(a,b)");
    assert_eq!(machine.events[1].convergence, Convergence::Convergent);
}

#[test]
fn a_formula_without_a_label_ends_with_its_line() {
    let loaded = load_text("c.eventb", "context c constants a, b axioms\na = 1\n+ 2\nb = a\nend");
    assert_eq!(places(&loaded), ["W0101 2:1", "W0101 4:1"]);
    assert_eq!(shown(&sound(loaded).contexts[0].axioms), ["@axm1 a = 1 + 2", "@axm2 b = a"]);
}

#[rstest]
#[case("x = 1", "E0107", "write `≔`")]
#[case("x,y ≔ 1", "E0107", "2 variables and 1 value")]
#[case("x ≔ 1, 2", "E0107", "1 variable and 2 values")]
#[case("x,y :∈ ℕ×ℕ", "E0107", "one variable")]
#[case("x(1) :∈ ℕ", "E0107", "expected `≔`")]
#[case("x ≔ 1\ny ≔ 2", "E0102", "label may be missing")]
#[case("", "E0102", "expected")]
fn bad_actions(#[case] action: &str, #[case] code: &str, #[case] words: &str) {
    let loaded = load_text(
        "m.eventb",
        &format!(
            "machine m variables x y invariants @i x∈ℕ ∧ y∈ℕ
             events event INITIALISATION then @a {action}\nend end"
        ),
    );
    assert_eq!(loaded.diagnostics.iter().map(|found| found.code).collect::<Vec<_>>(), [code]);
    assert!(rendered(&loaded).contains(words), "{}", rendered(&loaded));
    assert!(loaded.project.machines.is_empty());
}

#[rstest]
#[case("contxt c end", "E0109 1:1", "`context`")]
#[case("context c constants k\naxoims @a k=1 end", "E0109 2:1", "`axioms`")]
#[case("context c axioms @a 1=1\ntheorme @b 1=1 end", "E0109 2:1", "`theorem`")]
#[case("context c axioms @a 1=1", "E0110 1:24", "has no `end`")]
#[case("context c\ncontext d end", "E0110 1:10", "has no `end`")]
#[case("context c end end", "E0109 1:15", "`context` or `machine`")]
#[case("context c /* end", "E0110 1:11", "`*/`")]
#[case("context c sets S={a}\nend", "E0108 1:16", "partition")]
#[case("context c constants card\nend", "E0108 1:21", "reserved")]
#[case("context c axioms @ 1=1 end", "E0109 1:18", "label is empty")]
#[case("context c axioms @a 1 =\nend", "E0102 1:24", "ends at `=`")]
#[case("machine m\nincludes n\nend", "E0007 2:1", "not supported")]
#[case("machine m events event INITIALISATION\nevent e end end", "E0110 1:38", "has no `end`")]
#[case("machine m events event INITIALISATION\nthn end end", "E0109 2:1", "`then`")]
#[case("// nothing", "E0002", "no context or machine")]
fn one_mistake_is_one_error(#[case] text: &str, #[case] place: &str, #[case] words: &str) {
    let loaded = load_text("m.eventb", text);
    assert_eq!(places(&loaded), [place], "{}", rendered(&loaded));
    assert!(rendered(&loaded).contains(words), "{}", rendered(&loaded));
}

#[test]
fn independent_errors_come_in_one_run() {
    let text = "context c constants k axioms\n@a k ∈ ℕ\n@b (k > 0\n@c k = TRUE\n@d k ? 1\nend\n\
                context fine end";
    let loaded = load_text("c.eventb", text);
    assert_eq!(places(&loaded), ["E0103 3:4", "E0202 4:8", "E0101 5:6"]);
    let names: Vec<&str> = loaded.project.contexts.iter().map(|context| &*context.name).collect();
    assert_eq!(names, ["fine"]);
}

#[test]
fn the_example_in_the_reference_is_sound() {
    let page = include_str!("../../../docs/reference/notation.md");
    let example = page.split("```eventb").nth(1).and_then(|rest| rest.split("```").next());
    assert_eq!(read(example.unwrap()).machines[0].events.len(), 2);
}
