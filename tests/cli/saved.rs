//! However a file was typed or saved, it means what the clean one means.

use std::fs;

use rstest::rstest;

use crate::support::{Bench, codes};

const TEXT: &str = "\
context réel constants durée axioms @a durée ∈ ℕ ∧ durée ≠ 0 end
machine m sees réel variables x f
invariants
  @côté x − 1 ≤ 2 ∗ durée // a comment
  @f f ∈ {n·n ∈ ℕ ∣ n} --> ℤ
events
  event INITIALISATION then @a x, f :∣ x' = 0 ∧ f' = ℕ × {0} end
  event step any p where @g p |-> 1 ∈ f then @a x ≔ x − p end
end
";

const CONTEXT: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<@contextFile version="3">
  <@constant @identifier="durée"/>
  <@axiom @label="côté" @theorem="true" @predicate="durée ÷ 2 &#x2208; {n·n &#x2264; 2 * durée | n - 1}"/>
</@contextFile>
"#;

type Save = fn(&str) -> Vec<u8>;

fn plain(text: &str) -> Vec<u8> {
    text.into()
}

fn little(text: &str) -> Vec<u8> {
    text.replace("UTF-8", "UTF-16").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn big(text: &str) -> Vec<u8> {
    text.replace("UTF-8", "UTF-16").encode_utf16().flat_map(u16::to_be_bytes).collect()
}

fn latin(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

fn decomposed(text: &str) -> String {
    text.replace('é', "e\u{301}").replace('ô', "o\u{302}").replace('≠', "=\u{338}")
}

fn capitals(text: &str) -> Vec<u8> {
    let keywords = "context constants axioms machine sees variables invariants event any where \
                    then end EVENTs";
    keywords
        .split(' ')
        .fold(text.to_owned(), |t, word| t.replace(word, &word.to_uppercase()))
        .into()
}

/// Every obligation, with its hypotheses and its goal.
fn meaning(path: &str, bytes: &[u8]) -> String {
    let bench = Bench::new("");
    fs::create_dir_all(bench.path(path).parent().unwrap()).unwrap();
    fs::write(bench.path(path), bytes).unwrap();
    let answer = bench.run(&["obligations", "--show", path]);
    assert_eq!((answer.status, &*answer.err), (0, ""));
    assert!(answer.out.contains("côté/"), "{}", answer.out);
    answer.out
}

fn context() -> String {
    CONTEXT.replace('@', "org.eventb.core.")
}

#[rstest]
#[case::byte_order_mark(|t: &str| plain(&format!("\u{FEFF}{t}")))]
#[case::utf16_little(little)]
#[case::utf16_big(big)]
#[case::utf16_little_marked(|t: &str| little(&format!("\u{FEFF}{t}")))]
#[case::utf16_big_marked(|t: &str| big(&format!("\u{FEFF}{t}")))]
#[case::crlf(|t: &str| plain(&t.replace('\n', "\r\n")))]
#[case::cr(|t: &str| plain(&t.replace('\n', "\r")))]
#[case::tabs(|t: &str| plain(&t.replace(' ', "\t")))]
#[case::no_break_spaces(|t: &str| plain(&t.replace(" 2 ", "\u{A0}2\u{202F}")))]
#[case::decomposed(|t: &str| plain(&decomposed(t)))]
#[case::one_name_decomposed(|t: &str| plain(&t.replacen("durée", "dure\u{301}e", 1)))]
#[case::hyphens(|t: &str| plain(&t.replace('−', "-")))]
#[case::minus_signs(|t: &str| plain(&t.replace('-', "−")))]
#[case::dashes(|t: &str| plain(&t.replace(['-', '−'], "–")))]
#[case::asterisks(|t: &str| plain(&t.replace('∗', "*")))]
#[case::asterisk_operators(|t: &str| plain(&t.replace('*', "∗")))]
#[case::bars(|t: &str| plain(&t.replace('∣', "|")))]
#[case::divides(|t: &str| plain(&t.replace('|', "∣")))]
#[case::dots(|t: &str| plain(&t.replace('·', "⋅")))]
#[case::curly_primes(|t: &str| plain(&t.replace('\'', "’")))]
#[case::wide_forms(|t: &str| plain(&t.replace('{', "｛").replace('}', "｝")))]
fn text_and_xml(#[case] save: Save) {
    assert_eq!(meaning("m.eventb", &save(TEXT)), meaning("m.eventb", &plain(TEXT)));
    assert_eq!(meaning("c.buc", &save(&context())), meaning("c.buc", &plain(&context())));
}

#[rstest]
#[case::capitals(capitals)]
#[case::only_no_break_spaces(|t: &str| plain(&t.replace(' ', "\u{A0}")))]
fn text_alone(#[case] save: Save) {
    assert_eq!(meaning("m.eventb", &save(TEXT)), meaning("m.eventb", &plain(TEXT)));
}

#[rstest]
#[case::latin_1("ISO-8859-1", latin)]
#[case::windows("windows-1252", latin)]
#[case::converted_since("ISO-8859-1", plain)]
#[case::narrowed_since("UTF-16", plain)]
fn xml_with_a_declared_encoding(#[case] name: &str, #[case] save: Save) {
    let bytes = save(&context().replace("UTF-8", name));
    assert_eq!(meaning("c.buc", &bytes), meaning("c.buc", &plain(&context())));
}

#[test]
fn text_from_an_old_editor_is_read_with_a_warning() {
    let bench = Bench::new("");
    let text = "context c axioms theorem @été ¬ 4 ÷ 2 = 1 end";
    fs::write(bench.path("model/m.eventb"), latin(text)).unwrap();
    let (status, object) = bench.json(&["obligations", "model", "--only", "c/été/THM"]);
    assert_eq!((status, codes(&object)), (0, vec!["W0103".into()]));
}

#[rstest]
#[case::accents_and_spaces("Mes modèles/été 2/réel.buc")]
#[case::decomposed("Mes mode\u{300}les/re\u{301}el.buc")]
#[case::capital_extension("réel.BUC")]
fn paths(#[case] path: &str) {
    assert_eq!(meaning(path, &plain(&context())), meaning("réel.buc", &plain(&context())));
}
