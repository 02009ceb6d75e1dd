//! Quantifiers, comprehensions, `⋃`, `⋂` and `λ`, all spelt out as `names · P ∣ E`.

use ebrust_kernel::syntax::{BoundName, Form, Formula, Ident};
use ebrust_kernel::{Binder, Diagnostic, Level, Name, Op, Span};
use rustc_hash::FxHashSet;

use super::{MAX_BOUND, Node, Parsed, Parser, mistakes};
use crate::codes;
use crate::lexer::Kind;

/// The variables of one binder.
#[derive(Default)]
struct Names {
    bound: Vec<BoundName>,
    /// The depth of the deepest of their types.
    depth: usize,
}

impl Parser<'_> {
    pub(super) fn binder(&mut self, binder: Binder) -> Parsed<Node> {
        let symbol = self.advance().span;
        if binder.is_quantifier() {
            let names = self.bound_names()?;
            let body = self.any_formula()?;
            let span = symbol.to(body.outer);
            return bind(binder, names, vec![body], span);
        }
        let member = if self.at_bound_names() { None } else { Some(self.formula(Level::Maplet)?) };
        let (names, bodies) = self.set_former(member)?;
        bind(binder, names, bodies, symbol.to(self.tokens[self.next - 1].span))
    }

    /// The rest of `{x·P ∣ E}`, or of `{E ∣ P}` if `member` is `E`.
    pub(super) fn comprehension(&mut self, open: Span, member: Option<Node>) -> Parsed<Node> {
        let (names, bodies) = self.set_former(member)?;
        bind(Binder::Comprehension, names, bodies, open.to(self.close(open, '}')?))
    }

    fn set_former(&mut self, member: Option<Node>) -> Parsed<(Names, Vec<Node>)> {
        let Some(member) = member else {
            let names = self.bound_names()?;
            let (predicate, member) = self.predicate_and_member()?;
            return Ok((names, vec![predicate, member]));
        };
        self.expect(Kind::Bar, "`∣`")?;
        let names = implicit_names(&member)?;
        Ok((names, vec![self.any_formula()?, member]))
    }

    fn predicate_and_member(&mut self) -> Parsed<(Node, Node)> {
        let predicate = self.any_formula()?;
        self.expect(Kind::Bar, "`∣` and an expression")?;
        Ok((predicate, self.formula(Level::Maplet)?))
    }

    pub(super) fn lambda(&mut self) -> Parsed<Node> {
        let symbol = self.advance().span;
        let mut names = Names::default();
        let pattern = self.pattern(&mut names)?;
        self.expect(Kind::Dot, "`↦` or `·`")?;
        let (predicate, value) = self.predicate_and_member()?;
        let (pair, span) = (pattern.outer.to(value.outer), symbol.to(value.outer));
        let member = Node::app(Op::Maplet, vec![pattern, value], pair)?;
        bind(Binder::Comprehension, names, vec![predicate, member], span)
    }

    fn pattern(&mut self, names: &mut Names) -> Parsed<Node> {
        let mut left = self.pattern_part(names)?;
        while self.eat(Kind::Op(Op::Maplet)).is_some() {
            let right = self.pattern_part(names)?;
            let span = left.outer.to(right.outer);
            left = Node::app(Op::Maplet, vec![left, right], span)?;
        }
        Ok(left)
    }

    fn pattern_part(&mut self, names: &mut Names) -> Parsed<Node> {
        let Some(open) = self.eat(Kind::Open('(')) else {
            let ident = self.bound_name(names)?;
            return Ok(Node::leaf(Form::Name(ident.name), ident.span));
        };
        let inner = self.nested(|parser| parser.pattern(names))?;
        Ok(Node { outer: open.span.to(self.close(open.span, ')')?), ..inner })
    }

    /// `x, y ⦂ T ·`
    fn bound_names(&mut self) -> Parsed<Names> {
        let mut names = Names::default();
        self.bound_name(&mut names)?;
        while self.eat(Kind::Comma).is_some() {
            self.bound_name(&mut names)?;
        }
        self.expect(Kind::Dot, "`,` or `·` after a bound variable")?;
        Ok(names)
    }

    fn bound_name(&mut self, names: &mut Names) -> Parsed<Ident> {
        let ident = self.ident()?;
        let ty = self.eat(Kind::OfType).map(|_| self.formula(Level::Arrow)).transpose()?;
        names.depth = names.depth.max(ty.as_ref().map_or(0, |ty| ty.depth));
        names.bound.push(BoundName { ident: ident.clone(), ty: ty.map(|ty| ty.formula) });
        Ok(ident)
    }

    /// Whether a `·` comes before any token that could not be part of names and their types.
    pub(super) fn at_bound_names(&self) -> bool {
        let in_declaration = |kind| match kind {
            Kind::Op(op) => {
                matches!(op, Op::Integers | Op::Bools | Op::Pow | Op::Product | Op::Rel)
            }
            Kind::Name | Kind::Comma | Kind::OfType | Kind::Open('(') | Kind::Close(')') => true,
            _ => false,
        };
        let mut kinds = self.tokens[self.next..].iter().map(|token| token.kind);
        kinds.find(|&kind| !in_declaration(kind)) == Some(Kind::Dot)
    }
}

fn bind(binder: Binder, names: Names, bodies: Vec<Node>, span: Span) -> Parsed<Node> {
    if let Some(extra) = names.bound.get(MAX_BOUND) {
        return Err(mistakes::too_many("binder", MAX_BOUND, "variables", extra.ident.span));
    }
    let mut seen = FxHashSet::default();
    if let Some(BoundName { ident, .. }) = names.bound.iter().find(|b| !seen.insert(&b.ident.name))
    {
        let error = Diagnostic::error(codes::BINDING, format!("`{}` is bound twice", ident.name));
        return Err(error.at(ident.span).with_help("give each variable its own name").into());
    }
    let below = bodies.iter().map(|body| body.depth).fold(names.depth, usize::max);
    let bodies = bodies.into_iter().map(|body| body.formula).collect();
    Node::above(below, Form::Bind(binder, names.bound, bodies), span)
}

/// `{E ∣ P}` binds every identifier that is free in `E`, even one that is declared outside.
fn implicit_names(member: &Node) -> Parsed<Names> {
    let mut names = Names::default();
    collect_free(&member.formula, &mut FxHashSet::default(), &mut names.bound);
    if names.bound.is_empty() {
        let error = Diagnostic::error(codes::BINDING, "this expression has no variable to bind");
        let help = "`E ∣ P` binds the identifiers of `E`; name the variables as in `x·P ∣ E`";
        return Err(error.at(member.outer).with_help(help).into());
    }
    Ok(names)
}

/// `taken` holds the names that are already in `free`, or bound on the way down to `formula`.
fn collect_free(formula: &Formula, taken: &mut FxHashSet<Name>, free: &mut Vec<BoundName>) {
    match &formula.form {
        Form::Name(name) if taken.insert(name.clone()) => {
            let ident = Ident { name: name.clone(), span: formula.span };
            free.push(BoundName { ident, ty: None });
        }
        Form::App(_, operands) => operands.iter().for_each(|each| collect_free(each, taken, free)),
        Form::Bind(_, bound, bodies) => {
            let names = bound.iter().map(|bound| &bound.ident.name);
            let hidden: Vec<&Name> = names.filter(|&name| taken.insert(name.clone())).collect();
            bodies.iter().for_each(|body| collect_free(body, taken, free));
            for name in hidden {
                taken.remove(name);
            }
        }
        Form::Typed(inner, _) | Form::Extended(inner, _) => collect_free(inner, taken, free),
        Form::Name(_) | Form::Int(_) | Form::Broken => {}
    }
}
