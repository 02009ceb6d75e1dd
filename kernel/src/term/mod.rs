//! Typed formulas: immutable, shared, and well typed by construction.

mod build;
mod print;
mod substitute;
mod usage;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashSet, FxHasher};

use crate::{Binder, Decl, IBig, Name, Op, Type};

pub use build::IllTyped;
pub(crate) use usage::Usage;

/// A predicate or an expression. Cloning and hashing take constant time.
///
/// A bound variable is a de Bruijn index, so terms that differ only in the names of bound
/// variables are equal and substitution cannot capture. To work under a binder, [`Term::open`] it,
/// which gives its bodies over fresh free variables, and [`Term::bind`] the result again.
///
/// It prints as Unicode text. `{}` leaves types to inference, which cannot find those of `∅ = ∅` or
/// `∀x·x = x` again. `{:#}` gives the type of each bound variable and generic atom, and so always
/// reads back as the same term.
///
/// # Panics
///
/// Every constructor checks types, and all but [`Term::try_app`] panic on operands that do not fit.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    kind: Kind,
    ty: Type,
    hash: u64,
    /// How many enclosing binders' variables the term can reach: 0 when it is closed.
    loose: usize,
    size: usize,
    /// The theory's operator that it stands for. It takes no part in equality.
    usage: Option<Arc<Usage>>,
    /// The size of all the usages in it, which is 0 if it has none.
    weight: usize,
}

/// The outermost construct of a [`Term`].
#[derive(Clone, Debug)]
pub enum Kind {
    /// A literal, of either sign.
    Int(IBig),
    /// A carrier set, constant, variable or parameter.
    Free(Name),
    /// Index 0 is the last variable of the nearest binder.
    Bound(usize),
    /// An operator with its operands. A constant such as `ℕ` has none.
    App(Op, Vec<Term>),
    /// The bodies are `[P]` for a quantifier and `[P, E]` for the other binders.
    Bind(Binder, Vec<Decl>, Vec<Term>),
}

impl Term {
    fn new(kind: Kind, ty: Type) -> Term {
        let mut hasher = FxHasher::default();
        std::mem::discriminant(&kind).hash(&mut hasher);
        let reach = |terms: &[Term]| terms.iter().map(|term| term.0.loose).max().unwrap_or(0);
        let (loose, children) = match &kind {
            Kind::Int(value) => {
                value.hash(&mut hasher);
                (0, &[][..])
            }
            Kind::Free(name) => {
                name.hash(&mut hasher);
                (0, &[][..])
            }
            Kind::Bound(index) => {
                index.hash(&mut hasher);
                (index + 1, &[][..])
            }
            Kind::App(op, operands) => {
                op.hash(&mut hasher);
                (reach(operands), &operands[..])
            }
            Kind::Bind(binder, decls, bodies) => {
                (binder, decls.len()).hash(&mut hasher);
                (reach(bodies).saturating_sub(decls.len()), &bodies[..])
            }
        };
        children.hash(&mut hasher);
        let size = children.iter().fold(1, |size: usize, child| size.saturating_add(child.size()));
        let weight = children.iter().fold(0, |all: usize, own| all.saturating_add(own.0.weight));
        Term(Arc::new(Node { hash: hasher.finish(), kind, ty, loose, size, usage: None, weight }))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// Its type, which is [`Type::Pred`] for a predicate.
    pub fn ty(&self) -> &Type {
        &self.0.ty
    }

    /// The number of nodes, counting a shared one each time that it occurs.
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// Whether every bound variable in the term has its binder in the term.
    pub fn is_closed(&self) -> bool {
        self.0.loose == 0
    }

    /// The operator and operands, for matching as in `Some((Op::In, [x, set]))`.
    pub fn as_app(&self) -> Option<(Op, &[Term])> {
        match self.kind() {
            Kind::App(op, operands) => Some((*op, operands)),
            _ => None,
        }
    }

    /// Whether `op` is its outermost operator.
    pub fn is(&self, op: Op) -> bool {
        matches!(self.kind(), Kind::App(own, _) if *own == op)
    }

    /// The value, if this is an integer literal.
    pub fn as_int(&self) -> Option<&IBig> {
        match self.kind() {
            Kind::Int(value) => Some(value),
            _ => None,
        }
    }

    /// The name, if this is a free identifier.
    pub fn as_free(&self) -> Option<&Name> {
        match self.kind() {
            Kind::Free(name) => Some(name),
            _ => None,
        }
    }

    /// Its outermost construct, if that is a binder.
    pub fn binder(&self) -> Option<Binder> {
        match self.kind() {
            Kind::Bind(binder, ..) => Some(*binder),
            _ => None,
        }
    }

    /// The operands, or a binder's bodies, in which its variables are loose.
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub fn children(&self) -> &[Term] {
        match self.kind() {
            Kind::App(_, children) | Kind::Bind(_, _, children) => children,
            Kind::Int(_) | Kind::Free(_) | Kind::Bound(_) => &[],
        }
    }

    /// The operands of `∧` at any depth; the term itself if it is no conjunction; none for `⊤`.
    pub fn conjuncts(&self) -> Vec<Term> {
        match self.as_app() {
            Some((Op::And, operands)) => operands.iter().flat_map(Term::conjuncts).collect(),
            Some((Op::Truth, _)) => Vec::new(),
            _ => vec![self.clone()],
        }
    }

    /// Predicates that all hold exactly where this one has the value `truth`, in the order of its
    /// parts. Negations are moved inwards as far as that splits it or reverses a comparison.
    #[doc(hidden)] // For the two compilers to circuits.
    pub fn conjuncts_for(&self, truth: bool) -> Vec<Term> {
        match (self.as_app(), truth) {
            (Some((Op::Truth, _)), true) | (Some((Op::Falsity, _)), false) => Vec::new(),
            (Some((Op::Not, [p])), _) => p.conjuncts_for(!truth),
            (Some((Op::And, parts)), true) | (Some((Op::Or, parts)), false) => {
                parts.iter().flat_map(|part| part.conjuncts_for(truth)).collect()
            }
            (Some((Op::Implies, [p, q])), false) => {
                [p.conjuncts_for(true), q.conjuncts_for(false)].concat()
            }
            (_, true) => vec![self.clone()],
            (Some((op, sides)), false) if let Some(op) = op.negated() => vec![Term::app(op, sides)],
            (_, false) => vec![!self],
        }
    }

    /// Whether its outermost construct can be ill defined where its children are well defined.
    #[doc(hidden)]
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    pub fn is_partial(&self) -> bool {
        match self.kind() {
            Kind::App(Op::Div, operands) => operands[1].as_int().is_none_or(IBig::is_zero),
            Kind::App(Op::Apply, operands) => !operands[0].is_builtin_function(),
            Kind::App(op, _) => op.is_partial(),
            Kind::Bind(binder, ..) => match binder {
                Binder::Inter => true,
                Binder::Forall | Binder::Exists | Binder::Comprehension | Binder::Union => false,
            },
            Kind::Int(_) | Kind::Free(_) | Kind::Bound(_) => false,
        }
    }

    /// Whether this is `id`, `prj1`, `prj2`, `succ` or `pred`, each of which is total on its type.
    #[doc(hidden)]
    pub fn is_builtin_function(&self) -> bool {
        matches!(self.as_app(), Some((Op::Id | Op::Prj1 | Op::Prj2 | Op::Succ | Op::Pred, _)))
    }

    /// The parts of a tree of maplets, from left to right; the term itself if it is no maplet.
    #[doc(hidden)] // For the engines, which take patterns apart.
    pub fn leaves(&self) -> Vec<&Term> {
        match self.as_app() {
            Some((Op::Maplet, sides)) => sides.iter().flat_map(Term::leaves).collect(),
            _ => vec![self],
        }
    }

    /// Whether this is `{x, y·P ∣ x ↦ y ↦ E}`, whose argument names each variable exactly once.
    pub fn is_lambda(&self) -> bool {
        let Kind::Bind(Binder::Comprehension, decls, bodies) = self.kind() else { return false };
        let Some((Op::Maplet, [pattern, _])) = bodies[1].as_app() else { return false };
        let leaves = pattern.leaves();
        let occurs =
            |index| leaves.iter().any(|x| matches!(x.kind(), Kind::Bound(i) if *i == index));
        leaves.len() == decls.len() && (0..decls.len()).all(occurs)
    }

    /// Whether `test` holds of this term or of any term inside it, loose ones included.
    pub fn any(&self, test: &mut impl FnMut(&Term) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    /// Visits this term and then every term inside it, loose ones included.
    pub fn walk(&self, visit: &mut impl FnMut(&Term)) {
        visit(self);
        self.children().iter().for_each(|child| child.walk(visit));
    }

    /// Whether the identifier occurs free in it.
    pub fn mentions(&self, name: &str) -> bool {
        self.any(&mut |term| term.as_free().is_some_and(|own| **own == *name))
    }

    /// The free identifiers, in order of first occurrence.
    pub fn free_names(&self) -> Vec<Decl> {
        let (mut seen, mut decls) = (FxHashSet::default(), Vec::new());
        self.walk(&mut |term| {
            if let Some(name) = term.as_free().filter(|&name| seen.insert(name.clone())) {
                decls.push(Decl::new(name.clone(), term.ty().clone()));
            }
        });
        decls
    }

    /// Whether this set is a whole type, spelt with carrier sets, `ℤ`, `BOOL`, `ℙ`, `×` and `↔`.
    pub fn is_type(&self) -> bool {
        match self.kind() {
            Kind::Free(name) => matches!(self.ty().member(), Some(Type::Given(own)) if own == name),
            Kind::App(Op::Integers | Op::Bools | Op::Pow | Op::Product | Op::Rel, operands) => {
                operands.iter().all(Term::is_type)
            }
            _ => false,
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        if Arc::ptr_eq(&self.0, &other.0) {
            return true;
        }
        self.0.hash == other.0.hash
            && self.ty() == other.ty()
            && match (self.kind(), other.kind()) {
                (Kind::Int(a), Kind::Int(b)) => a == b,
                (Kind::Free(a), Kind::Free(b)) => a == b,
                (Kind::Bound(a), Kind::Bound(b)) => a == b,
                (Kind::App(f, a), Kind::App(g, b)) => f == g && a == b,
                (Kind::Bind(f, x, a), Kind::Bind(g, y, b)) => {
                    f == g && x.iter().map(|d| &d.ty).eq(y.iter().map(|d| &d.ty)) && a == b
                }
                _ => false,
            }
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
