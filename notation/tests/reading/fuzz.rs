//! Damaged models must give diagnostics that can be placed and shown, and never a panic.

use ebrust_notation::load_text;
use fastrand::Rng;

use crate::{rodin, text};

const SCRAPS: &str = "( ) { } [ ] @ : , · ∣ λ ∀ ⋃ ⦂ − ≔ :∈ ' /* */ // \n \r \t \0 \
                      \u{2028} \u{301} 𝔸 \
                      end event theorem status variant any machine convergent extends \
                      \" < > & &#10; &lt; /> =\"\"";

fn mutated(original: &str, rng: &mut Rng) -> String {
    let scraps: Vec<&str> = SCRAPS.split(' ').collect();
    let mut text = original.to_string();
    for _ in 0..rng.usize(1..5) {
        let start = text.floor_char_boundary(rng.usize(..=text.len()));
        let end = text.floor_char_boundary(start + rng.usize(..12));
        let scrap = scraps[rng.usize(..scraps.len())];
        match rng.u8(..10) {
            0 => text.truncate(start),
            1..=2 => text.replace_range(start..end, ""),
            3..=4 => text.insert_str(end, &text[start..end].repeat(2)),
            5..=6 => text.insert_str(start, &format!(" {scrap} ")),
            _ => text.replace_range(start..end, scrap),
        }
    }
    text
}

fn survive(file: &str, original: &str) {
    let mut refused = 0;
    let rounds = std::env::var("EBRUST_FUZZ_ROUNDS").map_or(600, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let text = mutated(original, &mut Rng::with_seed(seed));
        let outcome = std::panic::catch_unwind(|| {
            let loaded = load_text(file, &text);
            for diagnostic in &loaded.diagnostics {
                assert!(loaded.sources.render(diagnostic, seed % 2 == 0).contains(diagnostic.code));
                assert!(diagnostic.span.is_none_or(|span| loaded.sources.locate(span).line > 0));
            }
            loaded.has_errors()
        });
        refused += u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed}:\n{text}")));
    }
    assert!(refused > rounds / 2, "the mutations are too mild to test anything");
}

#[test]
fn damaged_text() {
    survive("m.eventb", text::MODEL);
}

#[test]
fn damaged_xml() {
    let children = r#"<~variant ~expression="card({y ∣ y ∈ 0‥x ∧ y &lt; 9} ∪&#10;{1, 2, 3}) − x"/>
        <~event ~convergence="1" ~label="go on"><~parameter ~identifier="p"/>
        <~guard ~label="g"
        ~predicate="p ∈ ℕ ∧ (∀q·q &gt; p ⇒ (λr·r ∈ ℤ ∣ r + x)(q) &gt; 0)"/></~event>"#;
    survive("m.bum", &rodin::machine(children));
}
