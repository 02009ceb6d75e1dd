//! Labels and names in double quotes.

use ebrust_notation::load_text;
use rstest::rstest;

use crate::{places, sound};

#[rstest]
#[case(r#""inv1""#, "inv1")]
#[case(r#""REQ 4: no overlap""#, "REQ 4: no overlap")]
#[case(r#""a // b /* c""#, "a // b /* c")]
#[case(r#""say \"no\" \\ \n""#, "say \"no\" \\ \n")]
#[case::colon(r#""a b":"#, "a b")]
#[case::comment(r#""a b"/* why */"#, "a b")]
#[case::bare(r#""a"b"#, r#""a"b"#)]
fn labels(#[case] written: &str, #[case] label: &str) {
    let project = sound(load_text("c.eventb", &format!("context c axioms @{written} 1 = 1 end")));
    assert_eq!(&*project.contexts[0].axioms[0].label, label);
}

#[test]
fn components_and_events() {
    let text = r#"
        context "end" end
        context "a, b" end
        machine "the door" sees "end", "a, b" events event "open door" end end
        machine m refines "the door" sees "end" "a, b" events event e refines "open door" end end"#;
    let project = sound(load_text("m.eventb", text));
    let mut contexts: Vec<&str> = project.contexts.iter().map(|context| &*context.name).collect();
    contexts.sort();
    assert_eq!(contexts, ["a, b", "end"]);
    assert_eq!(&*project.machines[0].name, "the door");
    assert!(project.machines[0].events.iter().any(|event| &*event.name == "open door"));
}

#[rstest]
#[case::empty_label(r#"context c axioms @"" 1 = 1 end"#, "E0109 1:18")]
#[case::empty_name(r#"context c extends "" end"#, "E0109 1:19")]
#[case::identifier(r#"context c constants "k" end"#, "E0108 1:21")]
fn mistakes(#[case] text: &str, #[case] first: &str) {
    assert_eq!(places(&load_text("c.eventb", text))[0], first);
}
