//! Files of hints.

use ebrust_notation::hints::{Action, Step, parse};
use rstest::rstest;

const ALL_STEPS: &str = r#"
// A comment.
proof m1/*/inv{1,2}/INV "m1/se perdre/a \"//\n/THM" // Another.
  time 0.5
  use only @inv1 @c0/axm2 @"a (b"
  cut @small (x < 3 ∧
      y < 3)
    case x = 0
      witness x', y := 1, {2, 3}
  instantiate @inv1 with n ≔ x + 1
  obtain @found a, b' from @inv2
    unfold f in @goal with n ≔ 1
  induct n for any a from −1
    step
      apply lemma
"#;

fn outline(steps: &[Step]) -> String {
    let step = |step: &Step| {
        let own = match &step.action {
            Action::Instantiate { label, values } => format!("{}:{}", label.name, values[0].0.name),
            Action::Witness(values) => format!("{}+{}", values[0].0.name, values[1].0.name),
            Action::Case(_) => "case".into(),
            Action::Cut { label, .. } => label.as_ref().unwrap().name.to_string(),
            Action::UseOnly(labels) => Vec::from_iter(labels.iter().map(|l| &*l.name)).join("|"),
            Action::Time(time) => format!("{time:?}"),
            Action::Obtain { names, source, .. } => format!("{}<{}", names[1].name, source.name),
            Action::Unfold { name, target: Some(target), values, is_label: false } => {
                format!("{}>{}:{}", name.name, target.name, values[0].0.name)
            }
            Action::Apply { label, .. } => label.name.to_string(),
            Action::Induct { variable, general, start: Some(_), principle: None } => {
                format!("{}*{}", variable.name, general[0].name)
            }
            Action::StepCase => "step".into(),
            _ => unreachable!(),
        };
        if step.inner.is_empty() { own } else { format!("{own}[{}]", outline(&step.inner)) }
    };
    steps.iter().map(step).collect::<Vec<_>>().join(", ")
}

#[test]
fn every_step_is_read() {
    let hints = parse(ALL_STEPS, 0);
    assert_eq!(hints.diagnostics, []);
    let patterns = Vec::from_iter(hints.entries[0].patterns.iter().map(|each| &*each.name));
    assert_eq!(patterns, ["m1/*/inv{1,2}/INV", "m1/se perdre/a \"//\n/THM"]);
    let expected =
        "500ms, inv1|c0/axm2|a (b, small[case[x'+y]], inv1:n, b'<inv2[f>goal:n], n*a[step[lemma]]";
    assert_eq!(outline(&hints.entries[0].steps), expected);
}

#[rstest]
#[case("prove a\n  time 1", "E0601", "prove a")]
#[case("proof a", "E0601", "proof a")]
#[case("proof \"a\n  time 1", "E0601", "\"a")]
#[case("proof a\n  guess n", "E0602", "guess")]
#[case("proof a\n  induct", "E0601", "")]
#[case("proof a\n  induct n, m", "E0601", ", m")]
#[case("proof a\n  induct n\n    time 1", "E0601", "time 1")]
#[case("proof a\n  induct n\n  time 1", "E0601", "time 1")]
#[case("proof a\n  base\n    time 1", "E0601", "base")]
#[case("proof a\n  obtain card from @a", "E0601", "card from @a")]
#[case("proof a\n  obtain x @a", "E0601", "@a")]
#[case("proof a\n  unfold f g", "E0601", "g")]
#[case("proof a\n  apply @a\n    time 1", "E0601", "time 1")]
#[case("proof a\n  time -1", "E0601", "-1")]
#[case("proof a\n  use only inv1", "E0601", "inv1")]
#[case("proof a\n  instantiate @i x ≔ 1", "E0601", "x ≔ 1")]
#[case("proof a\n  witness x :∈ ℕ", "E0601", "x :∈ ℕ")]
#[case("proof a\n  witness x, x ≔ 1, 2", "E0601", "x")]
#[case("proof a\n  time 1\n    time 2", "E0601", "time 2")]
#[case("proof a\n  case x > 0\n    ∧ y > 0", "E0601", "∧ y > 0")]
#[case("proof a\n  cut x § 0", "E0101", "§")]
fn a_mistake_costs_one_entry(#[case] text: &str, #[case] code: &str, #[case] place: &str) {
    let text = format!("{text}\nproof b\n  time 1");
    let hints = parse(&text, 0);
    let [error] = &hints.diagnostics[..] else { panic!("{:?}", hints.diagnostics) };
    let span = error.span.unwrap();
    assert_eq!((error.code, &text[span.start..span.end]), (code, place));
    assert_eq!(Vec::from_iter(hints.entries.iter().map(|each| &*each.patterns[0].name)), ["b"]);
}

#[test]
fn damaged_text_is_answered_with_places_inside_it() {
    let chars: Vec<char> = ALL_STEPS.chars().collect();
    for at in 0..chars.len() {
        for kept in [&chars[..at], &chars[at..], &[&chars[..at], &chars[at + 1..]].concat()] {
            let text = String::from_iter(kept);
            for span in parse(&text, 0).diagnostics.iter().map(|error| error.span.unwrap()) {
                assert!(text.get(span.start..span.end).is_some(), "{span:?} in {text}");
            }
        }
    }
}

#[test]
fn absurd_nesting_is_an_error() {
    let steps: String = (1..500).map(|depth| format!("{:depth$}case ⊤\n", "")).collect();
    let hints = parse(&format!("proof a\n{steps}"), 0);
    assert_eq!(hints.diagnostics[0].message, "steps nest at most 50 deep");
}
