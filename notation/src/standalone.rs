//! Formulas that stand alone, as on a command line or in a test.

use ebrust_kernel::syntax::Formula;
use ebrust_kernel::{Decl, Diagnostic, Span, Term, infer};

use crate::formula::Parser;
use crate::lexer;

/// Parses a predicate or an expression. Its spans count bytes of `text`, and name `source`.
pub fn parse_formula(text: &str, source: usize) -> Result<Formula, Vec<Diagnostic>> {
    parse_formula_in(text, source, &[])
}

/// As [`parse_formula`], but a word of the ASCII notation that `scope` declares is a name.
/// A Rodin project may have a set called `NAT`, or a constant called `true`.
pub fn parse_formula_in(
    text: &str,
    source: usize,
    scope: &[Decl],
) -> Result<Formula, Vec<Diagnostic>> {
    let tokens = lexer::tokens(text, source, &|word| scope.iter().any(|decl| *decl.name == *word));
    Parser::new(text, &tokens, Span { source, start: 0, end: 0 }).whole_formula()
}

/// Parses and types a formula. Identifiers that are not in `scope` have their types inferred.
/// The spans of errors name source 0.
///
/// ```
/// let term = ebrust_notation::term("x : NAT & x <= 3", &[]).unwrap();
/// assert_eq!(term.to_string(), "x ∈ ℕ ∧ x ≤ 3");
/// ```
pub fn term(text: &str, scope: &[Decl]) -> Result<Term, Vec<Diagnostic>> {
    infer::formula(&parse_formula_in(text, 0, scope)?, scope)
}

/// As [`term`] for each text, which also sees the names inferred by those before it.
/// It stops at the first text with errors, whose spans have its index as their source.
pub fn terms(texts: &[&str], scope: &[Decl]) -> Result<Vec<Term>, Vec<Diagnostic>> {
    let mut scope = scope.to_vec();
    let mut terms = Vec::new();
    for (source, text) in texts.iter().enumerate() {
        let term = infer::formula(&parse_formula_in(text, source, &scope)?, &scope)?;
        for decl in term.free_names() {
            if !scope.contains(&decl) {
                scope.push(decl);
            }
        }
        terms.push(term);
    }
    Ok(terms)
}
