//! ProB's exports, written here in the form that its plug-in for Rodin gives them.

use ebrust_notation::{Loaded, Spelling, import, load, load_text};
use rstest::rstest;

const X: &str = "identifier(none,x)";
const ONE: &str = "integer(none,1)";

fn export(invariant: &str, event: &str) -> String {
    format!(
        "package(load_event_b_project([event_b_model(none,'M\\351\\',[sees(none,[c]),\
         variables(none,[{X}]),invariant(none,[member(rodinpos(m,type,'\\''),{X},integer_set(none)),{invariant}]),\
         theorems(none,[]),events(none,[event(none,'INITIALISATION',ordinary(none),[],[],[],[],\
         [assign(rodinpos(m,act1,a),[{X}],[{ONE}])],[]),{event}])])],\
         [event_b_context(none,c,[extends(none,[]),constants(none,[identifier(none,end)]),\
         axioms(none,[member(none,identifier(none,end),identifier(none,'S'))]),theorems(none,[]),\
         sets(none,[deferred_set(none,'S')])])],[exporter_version(3)],_Error)).\n"
    )
}

fn loaded(invariant: &str, event: &str) -> Loaded {
    let loaded = load_text("m_mch.eventb", &export(invariant, event));
    assert!(!loaded.has_errors(), "{:#?}", loaded.diagnostics);
    loaded
}

const SKIP: &str = "event(none,skip,ordinary(none),[],[],[],[],[],[])";

#[rstest]
#[case::grouping(
    "equal(P,minus(P,X,minus(P,X,1)),minus(P,minus(P,X,X),1))",
    "x − (x − 1) = x − x − 1"
)]
#[case::negative(
    "less(P,multiplication(P,X,integer(P,-2)),unary_minus(P,add(P,X,1)))",
    "x ∗ (−2) < −(x + 1)"
)]
#[case::connectives(
    "conjunct(P,disjunct(P,truth(P),falsity(P)),negation(P,equal(P,X,1)))",
    "(⊤ ∨ ⊥) ∧ ¬x = 1"
)]
#[case::strict_subset("subset_strict(P,set_extension(P,[X]),natural_set(P))", "{x} ⊂ ℕ")]
#[case::subset(
    "subset(P,typeof(P,empty_set(P),pow_subset(P,integer_set(P))),interval(P,1,X))",
    "∅ ⊆ 1‥x"
)]
#[case::tuple(
    "member(P,couple(P,[X,couple(P,[X,1])]),cartesian_product(P,natural_set(P),successor(P)))",
    "x ↦ (x ↦ 1) ∈ ℕ × succ"
)]
#[case::comprehension(
    "equal(P,function(P,event_b_comprehension_set(P,[identifier(P,y)],couple(P,[identifier(P,y),X]),greater(P,identifier(P,y),1)),[X]),X)",
    "{y·y > 1 ∣ y ↦ x}(x) = x"
)]
#[case::quantifier(
    "implication(P,forall(P,[identifier(P,y)],less(P,identifier(P,y),X)),falsity(P))",
    "(∀y·y < x) ⇒ ⊥"
)]
fn a_formula_means_what_its_tree_does(#[case] tree: &str, #[case] text: &str) {
    let tree = tree.replace('P', "none").replace('X', X).replace(",1", &format!(",{ONE}"));
    let machine = loaded(&tree, SKIP).project.machines.remove(0);
    assert_eq!(
        machine.invariants[1].formula,
        ebrust_notation::term(text, &machine.variables).unwrap()
    );
}

#[rstest]
#[case::present("event(rodinpos(m,e,a),e,ordinary(none),[],[],[GUARD],[],[],[])")]
#[case::without_a_status("event(rodinpos(e,a),e,[],[],[GUARD],[],[])")]
#[case::earliest("event(none,e,'',[],[GUARD],[],[])")]
fn every_version_of_an_event_keeps_its_guard(#[case] event: &str) {
    let event = event.replace("GUARD", &format!("equal(rodinpos(m,'g 1',b),{X},{ONE})"));
    let machine = loaded("truth(none)", &event).project.machines.remove(0);
    let guard = &machine.event("e").unwrap().guards[0];
    assert_eq!(
        (&*machine.name, &*guard.label, guard.formula.to_string()),
        ("Mé", "g 1", "x = 1".into())
    );
}

#[rstest]
#[case::theory(
    "equal(none,extended_expr(none,'COND',[],[]),integer(none,1))",
    "`COND` is of a theory"
)]
#[case::unknown("let_predicate(none,a,b)", "`let_predicate` with 3 arguments")]
#[case::unbalanced("truth(none]", "`]` closes nothing")]
#[case::deep(&format!("{}truth(none){}", "negation(none,".repeat(100_000), ")".repeat(100_000)), "nested too deeply")]
fn what_cannot_be_read_is_named_at_its_place(#[case] invariant: &str, #[case] cause: &str) {
    let text = export(invariant, SKIP);
    let loaded = load_text("m_mch.eventb", &text);
    let error = loaded.diagnostics.iter().find(|own| own.is_error()).unwrap();
    assert!(error.code == "E0008" && error.message.contains(cause), "{error:?}");
    assert!(loaded.sources.locate(error.span.unwrap()).column >= text.find(invariant).unwrap());
}

#[test]
fn no_part_of_an_export_is_taken_for_the_whole() {
    let text = export("truth(none)", SKIP);
    for end in (0..text.len() - 2).filter(|end| text.is_char_boundary(*end)) {
        assert!(load_text("m_mch.eventb", &text[..end]).has_errors(), "{end}");
    }
}

#[test]
fn exports_in_one_folder_must_agree_and_can_be_imported() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, invariant: &str| {
        let text = export(invariant, SKIP).replace("(none,end)", "(none,k)");
        std::fs::write(folder.path().join(name), text).unwrap();
    };
    write("a.eventb", "truth(none)");
    write("b.eventb", "truth(none)");
    let files = import(folder.path(), Spelling::Unicode).files;
    assert_eq!(Vec::from_iter(files.iter().map(|own| &*own.0)), ["Mé.eventb", "c.eventb"]);
    assert!(files[0].1.contains("@act1 x ≔ 1"), "{}", files[0].1);
    write("b.eventb", "falsity(none)");
    assert!(load(folder.path()).diagnostics[0].message.contains("a different `Mé`"));
}
