use ebrust_kernel::{Diagnostic, Span};
use ebrust_notation::{Sources, load_text};

use crate::rendered;

#[test]
fn an_error_shows_its_code_place_line_and_fix() {
    let loaded = load_text("c.eventb", "context c\naxioms\n  @é ⊤ ∧ ⊥ ∨ ⊤\nend");
    let expected = "\
[E0104] Error: `∨` cannot follow `∧` without parentheses
   ╭─[ c.eventb:3:12 ]
   │
 3 │   @é ⊤ ∧ ⊥ ∨ ⊤
   │            ┬
   │            ╰── here
   │
   │ Help: write `(⊤ ∧ ⊥) ∨ ⊤` or `⊤ ∧ (⊥ ∨ ⊤)`
───╯
";
    assert_eq!(rendered(&loaded), expected);
    let coloured = loaded.sources.render(&loaded.diagnostics[0], true);
    assert!(coloured.contains('\u{1B}') && coloured.contains(" c.eventb:3:12 "), "{coloured:?}");
}

#[test]
fn an_excerpt_is_whole_lines() {
    let mut sources = Sources::default();
    sources.add("other", "");
    let source = sources.add("formula", "one\ntwo\nthree\r\nfour");
    assert_eq!(sources.excerpt(Span { source, start: 5, end: 9 }), "two\nthree");
    assert_eq!(sources.locate(Span { source, start: 5, end: 9 }).to_string(), "formula:2:2");
}

#[test]
fn a_long_line_is_cut_and_control_characters_are_not_passed_on() {
    let padding = " ".repeat(100_000);
    let text = format!("context c{padding}axioms @a \u{1B}[2J{padding}end");
    let shown = rendered(&load_text("c.eventb", &text));
    assert!(shown.len() < 2000 && shown.contains("c.eventb:1:100020"), "{shown}");
    assert!(shown.contains("U+001B") && !shown.contains('\u{1B}'), "{shown}");
}

#[test]
fn an_excerpt_is_clipped_round_its_place() {
    let sum = ["é"; 400].join(" + ");
    for formula in [format!("{sum} + ? + {sum} = 1"), format!("1 = {sum} ∧ ({sum}) ∧ {sum} = 1")]
    {
        let text = format!("context c constants é axioms @a é = 1 @b {formula} end");
        let shown = rendered(&load_text("c.eventb", &text));
        assert!(shown.lines().all(|line| line.chars().count() <= 120), "{shown}");
        let line = shown.lines().position(|line| line.contains("│ …") && line.ends_with('…'));
        let [source, marks] = [0, 1].map(|down| shown.lines().nth(line.unwrap() + down).unwrap());
        let column = |line: &str, marks: &[char]| line.chars().position(|c| marks.contains(&c));
        let (place, mark) =
            (column(source, &['?', '(']).unwrap(), column(marks, &['┬', '─']).unwrap());
        assert!(mark == place || (mark == place + 1 && source.contains('(')), "{shown}");
    }
}

#[test]
fn a_span_from_elsewhere_still_gives_the_message() {
    let mut sources = Sources::default();
    sources.add("short", "é");
    for (source, start, end) in [(0, 1, 1), (0, 7, 3), (0, 0, 99), (4, 0, 1)] {
        let span = Span { source, start, end };
        let shown = sources.render(&Diagnostic::error("E0000", "lost").at(span), false);
        assert!(shown.starts_with("[E0000] Error: lost\n"));
        assert!(["é", ""].contains(&sources.excerpt(span)));
    }
}
