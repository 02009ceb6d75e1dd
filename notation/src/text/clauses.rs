//! Labelled formulas. Nothing marks the end of one, so this finds it before the formula is parsed.

use ebrust_kernel::syntax::{Action, Assignment, Clause, Form, Formula, Ident};
use ebrust_kernel::{Diagnostic, Op, Shape, Span};

use super::components::Block;
use super::cursor::Cursor;
use super::keyword::Keyword;
use super::{Reader, Role};
use crate::codes;
use crate::formula::{MAX_TOKENS, Parser};
use crate::lexer::{Kind, Token};
use crate::unit::VARIANT_LABEL;

impl Reader<'_> {
    /// The predicates after `heading`, which is `axioms`, `where` or the like.
    pub(super) fn predicates(&mut self, block: &Block, heading: Keyword, all: &mut Vec<Clause>) {
        loop {
            self.doubt_theorem(all.last());
            let marked_before = self.pass_theorem(block);
            if !marked_before && !self.at_item(block) {
                return;
            }
            let label = self.label(block, Self::is_predicate);
            let marked_after = label.is_some() && self.pass_theorem_after_label();
            let formula = self.formula(block, label.is_none());
            let label =
                label.unwrap_or_else(|| self.invent_label(heading, all.len(), formula.span));
            let marked = self.pass_theorem_after_quotes() || marked_before || marked_after;
            let theorem = marked || heading == Keyword::Theorems;
            all.push(Clause { label, theorem, formula });
        }
    }

    pub(super) fn variants(&mut self, block: &Block, all: &mut Vec<Clause>) {
        // The first may be a lone variable whose name is close to a keyword.
        while self.at_item(block) || (all.is_empty() && self.at_name()) {
            let label = self.label(block, Self::is_expression);
            let formula = self.formula(block, false);
            let label = label.unwrap_or(Ident { name: VARIANT_LABEL.into(), span: formula.span });
            all.push(Clause { label, theorem: false, formula });
        }
    }

    pub(super) fn actions(&mut self, block: &Block, all: &mut Vec<Action>) {
        while self.at_item(block) {
            let label = self.label(block, Self::is_action);
            let (tokens, span) = self.extent(block, label.is_none());
            let parsed = Parser::new(self.cursor.text, &tokens, span).whole_assignment();
            let assignment = self.recover(parsed).unwrap_or(Assignment::Broken);
            let label = label.unwrap_or_else(|| self.invent_label(Keyword::Then, all.len(), span));
            all.push(Action { label, assignment, span });
        }
    }

    fn formula(&mut self, block: &Block, ends_with_line: bool) -> Formula {
        let (tokens, span) = self.extent(block, ends_with_line);
        let parsed = Parser::new(self.cursor.text, &tokens, span).whole_formula();
        self.recover(parsed).unwrap_or(Formula { form: Form::Broken, span })
    }

    fn is_predicate(&mut self, block: &Block) -> bool {
        let formula = self.formula(block, false);
        !matches!(formula.form, Form::Broken | Form::Extended(..)) && !starts_with_label(&formula)
    }

    fn is_expression(&mut self, block: &Block) -> bool {
        let formula = self.formula(block, false);
        !matches!(formula.form, Form::Broken | Form::Extended(..)) && !is_predicate(&formula)
    }

    fn is_action(&mut self, block: &Block) -> bool {
        let (tokens, span) = self.extent(block, false);
        Parser::new(self.cursor.text, &tokens, span).whole_assignment().is_ok()
    }

    pub(super) fn recover<T>(&mut self, parsed: Result<T, Vec<Diagnostic>>) -> Option<T> {
        parsed.map_err(|errors| self.diagnostics.extend(errors)).ok()
    }

    fn invent_label(&mut self, heading: Keyword, before: usize, span: Span) -> Ident {
        let stem = match heading {
            Keyword::Axioms => "axm",
            Keyword::Invariants => "inv",
            Keyword::Where => "grd",
            Keyword::Then => "act",
            Keyword::With => "wit",
            _ => "thm",
        };
        let name = format!("{stem}{}", before + 1);
        let diagnostic = if heading == Keyword::With {
            Diagnostic::error(codes::STRUCTURE, "this witness has no label")
                .with_help("label it with what it gives a value to, as in `@p` or `@x'`")
        } else {
            Diagnostic::warning(codes::UNLABELLED, format!("this has no label, so it is `{name}`"))
                .with_help(format!("write `@{name}` before it"))
        };
        self.report(diagnostic.at(span));
        Ident { name: name.into(), span }
    }

    /// The first versions of CamilleX put `theorem` after the formula that it marks.
    fn doubt_theorem(&mut self, last: Option<&Clause>) {
        let (cursor, after) = (self.cursor, self.cursor.after_word());
        let trails = last.is_some_and(|last| last.formula.span.end + 1 >= cursor.behind().end);
        let is_theorem = cursor.keyword() == Some(Keyword::Theorem) && after.at_label();
        if is_theorem && trails && !cursor.starts_line() && after.starts_line() && self.has_colons()
        {
            let message = "this marks the clause on the next line, not the one before it";
            let warning = Diagnostic::warning(codes::DOUBTFUL, message).at(cursor.token().span);
            self.report(warning.with_help("write it straight before the label that it is for"));
        }
    }

    /// The first versions of CamilleX have `@label: "P" theorem`.
    fn pass_theorem_after_quotes(&mut self) -> bool {
        let (cursor, after) = (self.cursor, self.cursor.after_word());
        let leads_next = cursor.starts_line() && after.at_label() && !after.starts_line();
        let found = cursor.text[..cursor.behind().end].ends_with('"')
            && cursor.word() == Some("theorem")
            && !leads_next;
        if found {
            // As a part of the formula, it stays on its line in a tidy layout.
            self.pass(Role::Token { kind: Kind::Name, first: false }, "theorem".len());
        }
        found
    }

    fn pass_theorem(&mut self, block: &Block) -> bool {
        if self.short(block) == Some(Keyword::Theorem) {
            return self.pass_short(block).is_some();
        }
        let found = match self.cursor.keyword() {
            Some(Keyword::Theorem) => !continues_formula(self.cursor.after_word()),
            _ => self.at_misspelt_theorem(),
        };
        found && self.clause_keyword(&[Keyword::Theorem]).is_some()
    }

    fn pass_theorem_after_label(&mut self) -> bool {
        let after = self.cursor.after_word();
        let found = self.cursor.keyword() == Some(Keyword::Theorem)
            && after.follows_space()
            && after.token().kind.starts_operand();
        found && self.clause_keyword(&[Keyword::Theorem]).is_some()
    }

    /// Whether a label stands here, or a formula without one.
    fn at_item(&self, block: &Block) -> bool {
        let cursor = self.cursor;
        let is_structure = match cursor.keyword() {
            Some(Keyword::Variant) => true,
            Some(Keyword::Status) => cursor.keyword_fits(),
            Some(_) => !continues_formula(cursor.after_word()),
            None => self.at_slip(block) || self.short(block).is_some(),
        };
        !cursor.at_end() && !is_structure
    }

    /// A misspelt keyword starts a line, and no operator follows it.
    fn at_slip(&self, block: &Block) -> bool {
        let after = self.cursor.after_word();
        let heads = after.at_label() || after.at_end() || after.word().is_some();
        self.cursor.starts_line()
            && heads
            && !continues_formula(after)
            && self.misspelt(block.clauses).is_some()
    }

    /// Passes the tokens of one formula.
    fn extent(&mut self, block: &Block, ends_with_line: bool) -> (Vec<Token>, Span) {
        let inside = self.cursor.rest().strip_prefix('"');
        if inside.is_some_and(|rest| rest.split('@').next().is_some_and(|own| own.contains('"'))) {
            self.pass(Role::Token { kind: Kind::Open('"'), first: true }, 1);
            let found = self.tokens(block, false, |cursor, _| cursor.rest().starts_with('"'));
            if self.cursor.rest().starts_with('"') {
                self.pass(Role::Token { kind: Kind::Close('"'), first: false }, 1);
            }
            return found;
        }
        self.tokens(block, true, |cursor, complete| {
            complete && ends_with_line && cursor.starts_line() && !continues_formula(cursor)
        })
    }

    /// Passes tokens up to a label or a keyword, or until `stop` holds, which is told whether they
    /// end in an operand. They make a formula of their own in the layout if they `lead` one.
    pub(super) fn tokens(
        &mut self,
        block: &Block,
        lead: bool,
        mut stop: impl FnMut(Cursor, bool) -> bool,
    ) -> (Vec<Token>, Span) {
        let mut tokens: Vec<Token> = Vec::new();
        let empty = self.cursor.behind();
        while !self.cursor.at_end() && !self.cursor.at_label() {
            let token = self.cursor.token();
            let complete = tokens.last().is_some_and(|last| last.kind.ends_operand());
            if (token.kind == Kind::Name && self.at_boundary(block, complete))
                || stop(self.cursor, complete)
            {
                break;
            }
            // One past the limit is enough for the parser to refuse them.
            tokens.truncate(MAX_TOKENS);
            let role = Role::Token { kind: token.kind, first: lead && tokens.is_empty() };
            tokens.push(token);
            self.pass(role, token.span.end - token.span.start);
        }
        let span = tokens.first().map_or(empty, |first| first.span.to(self.cursor.behind()));
        (tokens, span)
    }

    /// Whether the word here ends a formula. After a `complete` operand no name can follow, so a
    /// keyword is a keyword. Where an operand is due, it is a name unless it looks like a clause.
    fn at_boundary(&self, block: &Block, complete: bool) -> bool {
        let cursor = self.cursor;
        match cursor.keyword() {
            Some(_) if complete => true,
            Some(_) => {
                cursor.starts_line()
                    && cursor.keyword_fits()
                    && !continues_formula(cursor.after_word())
            }
            None if !complete => false,
            None => {
                self.at_slip(block) || self.at_misspelt_theorem() || self.short(block).is_some()
            }
        }
    }

    fn at_name(&self) -> bool {
        self.cursor.word().is_some() && self.cursor.keyword().is_none()
    }

    fn at_misspelt_theorem(&self) -> bool {
        let nearest = || self.misspelt(&[Keyword::Theorem, Keyword::Theorems]);
        self.cursor.after_word().at_label() && matches!(nearest(), Some((_, Keyword::Theorem)))
    }
}

/// Whether the token here can only follow an operand.
pub(super) fn continues_formula(cursor: Cursor) -> bool {
    match cursor.token().kind {
        Kind::Open('(') => !cursor.follows_space(),
        Kind::Op(Op::Sub) => true,
        Kind::End | Kind::Unknown => false,
        kind => !kind.starts_operand(),
    }
}

/// Whether it starts as `name : P`. No name is a member of a predicate, so that was a label.
pub(super) fn starts_with_label(formula: &Formula) -> bool {
    let Form::App(op, operands) = &formula.form else { return false };
    match (op, &operands[..]) {
        (Op::In, [Formula { form: Form::Name(_), .. }, right]) => is_predicate(right),
        _ => operands.first().is_some_and(starts_with_label),
    }
}

fn is_predicate(formula: &Formula) -> bool {
    match &formula.form {
        Form::App(op, _) => matches!(op.signature().result, Shape::Pred),
        Form::Bind(binder, ..) => binder.is_quantifier(),
        _ => false,
    }
}
