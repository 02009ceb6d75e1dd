//! What follows `datatype`, `operator`, `predicate`, `rewrite` or `infer` in a theory.
//!
//! All five share one grammar, and the static checks say which parts each needs:
//!
//! ```text
//! flag… name(argument, …) ⦂ type  where P …  ≔ F  match F  case F where P ≔ F …
//! ```

use ebrust_kernel::syntax::{Case, Defined, Definition, Flag, Form, Formula};
use ebrust_kernel::{Diagnostic, Span};

use super::Parser;
use crate::codes;
use crate::lexer::{Kind, Token};

pub(crate) const KINDS: [(&str, Defined); 5] = [
    ("datatype", Defined::Datatype),
    ("operator", Defined::Operator),
    ("predicate", Defined::Predicate),
    ("rewrite", Defined::Rewrite),
    ("infer", Defined::Inference),
];

pub(crate) const FLAGS: [(&str, Flag); 4] = [
    ("infix", Flag::Infix),
    ("associative", Flag::Associative),
    ("commutative", Flag::Commutative),
    ("complete", Flag::Complete),
];

pub fn definition_keyword(kind: Defined) -> &'static str {
    KINDS.iter().find(|(_, own)| *own == kind).map_or("", |(word, _)| word)
}

impl Parser<'_> {
    pub(crate) fn whole_definition(self, kind: Defined) -> Result<Definition, Vec<Diagnostic>> {
        let mut parser = self.extended();
        let mut flags = Vec::new();
        while let Some((_, flag)) =
            FLAGS.iter().find(|(word, _)| *word == parser.spelling(parser.peek().span))
            && parser.ahead(1).kind == Kind::Name
        {
            flags.push(*flag);
            parser.advance();
        }
        let header = parser.part(parser.peek().span)?;
        let Some((name, arguments)) = header.as_call() else {
            return Err(misplaced(
                "expected a name, with any arguments in parentheses",
                header.span,
            ));
        };
        let span = self.peek().span.to(self.end);
        let mut definition = Definition {
            flags,
            span,
            arguments: arguments.to_vec(),
            ..Definition::new(kind, name)
        };
        if let Form::Typed(_, ty) = header.form {
            definition.result = Some(*ty);
        }
        while parser.peek().kind != Kind::End {
            let marker = parser.advance();
            let formula = parser.part(marker.span)?;
            let word =
                if marker.kind == Kind::Becomes { "≔" } else { parser.spelling(marker.span) };
            if !add(&mut definition, word, formula) {
                return Err(misplaced(&format!("`{word}` has no place here"), marker.span));
            }
        }
        let is_flag = |flag: &Flag| {
            (*flag == Flag::Complete) == (kind == Defined::Rewrite)
                && !matches!(kind, Defined::Datatype | Defined::Inference)
        };
        if !definition.flags.iter().all(is_flag)
            || (definition.result.is_some() && kind != Defined::Operator)
        {
            return Err(misplaced(
                "this kind of definition has no such flag or type",
                self.peek().span.to(header.span),
            ));
        }
        Ok(definition)
    }

    /// The formula that runs from here to the next marker. An error goes to `start` if it is empty.
    fn part(&mut self, start: Span) -> Result<Formula, Vec<Diagnostic>> {
        let is_marker = |[before, own]: &[Token; 2]| {
            let is_word = matches!(self.spelling(own.span), "where" | "match" | "case");
            own.kind == Kind::Becomes || (is_word && before.kind.ends_operand())
        };
        let rest = &self.tokens[self.next..];
        let length = rest.array_windows().position(is_marker).map_or(rest.len(), |at| at + 1);
        self.next += length;
        Parser::new(self.text, &rest[..length], start).extended().whole(Parser::any)
    }
}

/// Whether the part that this marker starts may come next.
fn add(definition: &mut Definition, marker: &str, formula: Formula) -> bool {
    use Defined::*;
    let (kind, is_open) =
        (definition.kind, definition.body.is_none() && definition.subject.is_none());
    let has_cases = kind == Datatype || definition.subject.is_some();
    match (marker, definition.cases.last_mut()) {
        ("case", _) if has_cases => {
            definition.cases.push(Case { pattern: formula, condition: None, body: None })
        }
        _ if kind == Datatype => return false,
        ("where", Some(case @ Case { condition: None, body: None, .. })) => {
            case.condition = Some(formula)
        }
        ("≔", Some(case @ Case { body: None, .. })) => case.body = Some(formula),
        ("where", None) if is_open && kind != Rewrite => definition.conditions.push(formula),
        ("≔", None) if is_open && kind != Rewrite => definition.body = Some(formula),
        ("match", None) if is_open && kind != Inference => definition.subject = Some(formula),
        _ => return false,
    }
    true
}

fn misplaced(message: &str, span: Span) -> Vec<Diagnostic> {
    let help = "a definition is as in `operator double(n ∈ ℤ) where n > 0 ≔ 2 ∗ n`";
    vec![Diagnostic::error(codes::STRUCTURE, message).at(span).with_help(help)]
}
