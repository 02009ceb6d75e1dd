//! The TextMate grammar has the notation's words, and no others.

use std::collections::BTreeSet;

use ebrust_kernel::{Fixity, Op};
use serde_json::Value;

const GRAMMAR: &str = include_str!("../../../editors/vscode/syntaxes/eventb.tmLanguage.json");

/// The alternatives of a rule of the form `…(?:a|b)…`.
fn words(rule: &str) -> BTreeSet<String> {
    let grammar: Value = serde_json::from_str(GRAMMAR).unwrap();
    let pattern = grammar["repository"][rule]["match"].as_str().unwrap();
    let (list, _) = pattern.split_once("(?:").unwrap().1.split_once(')').unwrap();
    list.split('|').map(String::from).collect()
}

#[test]
fn the_keywords_are_those_of_the_notation() {
    let both = ebrust_notation::keywords().flat_map(|word| [word.into(), word.to_uppercase()]);
    assert_eq!(words("keyword"), both.collect());
}

#[test]
fn the_reserved_words_and_the_symbols_are_those_of_the_notation() {
    let operators = Op::ALL.iter().filter(|op| op.fixity() != Fixity::Brackets);
    let operators = operators.flat_map(|op| [op.ascii(), op.unicode()]);
    let all = operators.chain(ebrust_notation::symbols().flat_map(<[&str; 2]>::from));
    let is_word = |text: &&str| *text != "λ" && text.starts_with(char::is_alphabetic);
    let (reserved, symbols): (Vec<&str>, Vec<&str>) = all.partition(is_word);
    assert_eq!(words("reserved"), reserved.into_iter().map(String::from).collect());

    let grammar: Value = serde_json::from_str(GRAMMAR).unwrap();
    let class = grammar["repository"]["symbol"]["match"].as_str().unwrap();
    for mark in symbols.concat().chars().filter(|mark| !"(){}[], ".contains(*mark)) {
        assert!(class.contains(mark) || class.contains(&format!("{:X}", mark as u32)), "{mark}");
    }
}
