//! What ebrust accepts and Rodin refuses, where `export` does not rewrite it.

use ebrust_kernel::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::element::{Element, Kind};
use super::formulas;
use crate::codes;
use crate::lexer::{PRIMES, continues_in_rodin, starts_in_rodin};
use crate::quote::shortened;

/// One warning for each name of a component that is no identifier in Rodin.
pub(super) fn names(elements: &[Element]) -> Vec<Diagnostic> {
    let (mut seen, mut warnings) = (FxHashSet::default(), Vec::new());
    for element in elements {
        let declared = element.kind.is_declaration().then_some(&*element.ident.name);
        for name in declared.into_iter().chain(formulas::names(&element.formula)) {
            if let Some(c) = foreign_character(name).filter(|_| seen.insert(name)) {
                let what = format!("the name `{}`, because of `{c}`", shortened(name));
                warnings.push(refusal(&what, place(element), "rename it, as `x₁` to `x1`"));
            }
        }
    }
    warnings
}

/// Ours may also have numbers that are no digits, such as `₁`, and symbols that count as letters.
fn foreign_character(name: &str) -> Option<char> {
    let first = name.chars().next().filter(|c| !starts_in_rodin(*c));
    first.or_else(|| name.trim_end_matches(PRIMES).chars().find(|c| !continues_in_rodin(*c)))
}

/// To drop the type could leave a name without one, so that is left to the author.
pub(super) fn typing(element: &Element) -> Option<Diagnostic> {
    let typed = formulas::foreign_typing(&element.formula, element.kind == Kind::Action)?;
    let what = format!(
        "`{}`: `⦂` may follow only `∅`, `id`, `prj1`, `prj2` and the names before a `·`",
        shortened(&typed.replace('\n', " "))
    );
    let help = "write `a ∈ ℤ` for `a⦂ℤ`, and `{x⦂ℤ·P ∣ x}` for `{x⦂ℤ ∣ P}`";
    Some(refusal(&what, place(element), help))
}

/// For an element of a Rodin file, which is copied as it is.
pub(super) fn spelling(element: &Element) -> Option<Diagnostic> {
    let Element { formula, kind, broken, .. } = element;
    // Such a word is a name here, and rewriting would take it for a symbol.
    if *broken || formulas::reserved_word(formula).is_some() {
        return None;
    }
    formulas::must_be_rewritten(formula, *kind == Kind::Action).then(|| {
        let help = "its file is copied; `import` it first, and `export` rewrites the formula";
        refusal("this formula, for its symbols or for missing parentheses", place(element), help)
    })
}

fn place(element: &Element) -> Span {
    element.extent.unwrap_or(element.ident.span)
}

fn refusal(what: &str, span: Span, help: &str) -> Diagnostic {
    Diagnostic::warning(codes::REFUSED, format!("Rodin will refuse {what}"))
        .at(span)
        .with_help(help)
}
