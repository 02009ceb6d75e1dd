//! Theories. The words that start their clauses are keywords nowhere else.

use ebrust_kernel::syntax::{self, Defined};

use super::components::Block;
use super::keyword::Keyword::{self, *};
use super::{COMPONENTS, Reader, Role};
use crate::formula::{KINDS, MAX_TOKENS, Parser};
use crate::lexer::Token;
use crate::unit::empty_theory;

const THEORY: &Block = &Block {
    noun: "theory",
    clauses: &[Extends, Axioms, Theorems, End],
    short: &[
        ("parameters", Sets),
        (KINDS[0].0, Definition),
        (KINDS[1].0, Definition),
        (KINDS[2].0, Definition),
        (KINDS[3].0, Definition),
        (KINDS[4].0, Definition),
    ],
    followers: COMPONENTS,
};

impl Block {
    pub(super) fn is_theory(&self) -> bool {
        self.noun == THEORY.noun
    }
}

impl Reader<'_> {
    pub(super) fn theory(&mut self) -> syntax::Context {
        let mut theory = empty_theory(self.title(THEORY));
        while let Some(keyword) = self.next_clause(THEORY, &theory.name) {
            match keyword {
                Extends => self.references(THEORY, &mut theory.extends),
                Sets => self.declarations(THEORY, keyword, &mut theory.sets),
                Definition => theory.definitions.get_or_insert_default().extend(self.definition()),
                _ => self.predicates(THEORY, keyword, &mut theory.axioms),
            }
        }
        theory
    }

    /// The one whose keyword has just been passed.
    fn definition(&mut self) -> Option<syntax::Definition> {
        let start = self.cursor.behind();
        let is_passed =
            |(word, _): &&(&str, Defined)| self.cursor.text[..start.end].ends_with(word);
        let (_, kind) = KINDS.iter().find(is_passed)?;
        let mut tokens: Vec<Token> = Vec::new();
        while !self.cursor.at_end() && !self.cursor.at_label() {
            let is_clause = |own: Keyword| {
                own == Theorem || THEORY.clauses.contains(&own) || own.starts_component()
            };
            let may_end = self.cursor.starts_line()
                || tokens.last().is_some_and(|last| last.kind.ends_operand());
            if may_end
                && (self.short(THEORY).is_some() || self.cursor.keyword().is_some_and(is_clause))
            {
                break;
            }
            let token = self.cursor.token();
            self.pass(
                Role::Token { kind: token.kind, first: tokens.is_empty() },
                token.span.end - token.span.start,
            );
            tokens.truncate(MAX_TOKENS);
            tokens.push(token);
        }
        self.recover(Parser::new(self.cursor.text, &tokens, start).whole_definition(*kind))
    }
}
