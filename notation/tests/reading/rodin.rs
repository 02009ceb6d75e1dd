use ebrust_notation::{Loaded, load_text};
use rstest::rstest;

use crate::{places, rendered, sound};

/// A machine's file, with one line for each child. `~` stands for Rodin's prefix.
pub fn machine(children: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<~machineFile version="5">
<~event ~convergence="0" ~label="INITIALISATION"><~action ~label="a" ~assignment="x ≔ 0"/></~event>
<~variable ~identifier="x"/>
<~invariant ~label="i" ~predicate="x ∈ ℕ"/>
{children}
</~machineFile>"#
    )
    .replace('~', "org.eventb.core.")
}

fn read(children: &str) -> Loaded {
    load_text("dir/m.bum", &machine(children))
}

#[test]
fn names_are_kept_as_they_are() {
    let project = sound(read(
        r#"<~event ~convergence="0" ~label="se perdre(a,b)">
           <~guard ~label="z 1&#10;2" ~predicate="NAT &gt; x"/>
           <~parameter ~identifier="NAT"/>
           <~guard ~label="a" ~predicate="NAT ≠ 0" ~theorem="true"/></~event>"#,
    ));
    let event = &project.machines[0].events[1];
    assert_eq!((&*project.machines[0].name, &*event.name), ("m", "se perdre(a,b)"));
    let guards: Vec<_> = event.guards.iter().map(|guard| (&*guard.label, guard.theorem)).collect();
    assert_eq!(guards, [("z 1\n2", false), ("a", true)]);
}

#[test]
fn an_error_is_placed_in_the_xml_and_shown_in_the_formula() {
    let loaded = read(
        "<~event ~convergence=\"0\" ~label=\"go\"><~guard ~label=\"g\"\n\
         ~predicate=\"x &lt; 1 ∧ y = 2\"/></~event>",
    );
    let span = loaded.diagnostics[0].span.unwrap();
    let place = loaded.sources.locate(span);
    assert_eq!((place.line, place.column), (7, "org.eventb.core.predicate=\"x &lt; 1 ^ y".len()));
    assert_eq!(loaded.sources.excerpt(span), "@g x < 1 ∧ y = 2");
    let text = rendered(&loaded);
    assert!(text.contains("dir/m.bum:7:39, component m, event go, label g"), "{text}");
    assert!(text.contains("@g x < 1 ∧ y = 2") && !text.contains("org.eventb"), "{text}");
}

#[rstest]
#[case(r#"<~invariant ~label="j" ~predicate=" "/>"#, "E0006", "empty predicate")]
#[case(r#"<~invariant ~label="j"/>"#, "E0006", "no predicate")]
#[case(r#"<~invariant ~predicate="⊤"/>"#, "E0006", "no label")]
#[case(r#"<~invariant ~label="j" ~predicate="⊤" ~theorem="yes"/>"#, "E0006", "`yes`")]
#[case(r#"<~seesContext/>"#, "E0006", "no target")]
#[case(r#"<~event ~label="e" ~convergence="7"/>"#, "E0006", "`7`")]
#[case(r#"<~variable ~identifier="card"/>"#, "E0108", "`card`")]
#[case(r#"<~guard ~label="g" ~predicate="⊥"/>"#, "E0007", "not supported here")]
#[case(r#"<org.eventb.theory.core.useTheory/>"#, "E0007", "Theory")]
#[case(
    r#"<ac.soton.eventb.emf.core.extension.x a.ePackageURI="/inclusion/"/>"#,
    "E0007",
    "inclusion"
)]
#[case(r#"<com.example.thing/>"#, "E0007", "com.example.thing")]
#[case(
    r#"<~event ~label="e" ~convergence="0" ch.ethz.eventb.qualprob.probabilistic="true"/>"#,
    "E0007",
    "probabilistic"
)]
#[case(
    r#"<~event ~label="e" ~convergence="0" a.probabilistic.weight="2"/>"#,
    "E0007",
    "probabilistic events"
)]
#[case(
    r#"<~invariant ~label="j" ~predicate="⊤"><ac.soton.eventb.records.field/></~invariant>"#,
    "E0007",
    "Records"
)]
#[case(r#"<uk.ac.ncl.eventb.mod.core.usesInterface/>"#, "E0007", "Modularisation")]
#[case("<<<<<<< HEAD", "E0005", "merge conflict")]
fn a_fault_keeps_the_machine_out(#[case] child: &str, #[case] code: &str, #[case] words: &str) {
    let loaded = read(child);
    let (places, text) = (places(&loaded), rendered(&loaded));
    assert!(places.len() == 1 && places[0].starts_with(&format!("{code} 6:")), "{text}");
    assert!(text.contains(words), "{text}");
    assert!(loaded.project.machines.is_empty());
}

#[rstest]
#[case(r#"<org.animb.valuation.valuation ~identifier="5-value"/>"#, &[])]
#[case(r#"<ac.soton.eventb.emf.core.extension.x a.ePackageURI="/statemachines"/>"#, &["W0120"])]
#[case(r#"<~event ~label="e" ~convergence="0" ch.ethz.eventb.decomposition.external="true"/>"#, &["W0120"])]
#[case(r#"<~event ~label="e" ~convergence="0" uk.ac.ncl.eventb.mod.core.entryPoint="false"/>"#, &[])]
#[case(
    r#"<~event ~label="e" ~convergence="0" ch.ethz.eventb.qualprob.probabilistic="false"/>"#,
    &[]
)]
#[case(r#"<~variable ~identifier="a b"/>"#, &["W0104"])]
#[case(r#"<~event ~label="e"/>"#, &["W0105"])]
fn what_leaves_the_meaning_alone_is_no_error(#[case] child: &str, #[case] codes: &[&str]) {
    let loaded = read(child);
    assert_eq!(loaded.diagnostics.iter().map(|found| found.code).collect::<Vec<_>>(), codes);
    assert_eq!(loaded.project.machines.len(), 1);
}

#[rstest]
#[case::empty(String::new())]
#[case::a_machine_in_a_context_file(machine(""))]
#[case::entities(r#"<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>"#.to_string())]
fn what_is_no_context_is_refused(#[case] xml: String) {
    let loaded = load_text("c.buc", &xml);
    assert_eq!(loaded.diagnostics.iter().map(|found| found.code).collect::<Vec<_>>(), ["E0005"]);
}

#[test]
fn deep_xml_is_refused_where_it_passes_the_limit() {
    let loaded = load_text("c.buc", &("<a>".repeat(50_000) + &"</a>".repeat(50_000)));
    assert_eq!(places(&loaded), ["E0004 1:301"]);
}
