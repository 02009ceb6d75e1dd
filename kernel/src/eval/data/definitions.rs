//! Which names some premises fix, as their form shows.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::eval::unsettled;
use crate::theory::{Role, Symbol};
use crate::{Decl, Hypothesis, Kind, Name, Op, Sequent, Term, Type};

/// How many partitions are tried for the elements of one carrier set, which bounds the stack.
const MOST_PARTITIONS: usize = 500;

/// Fewer equations are more likely the base of a recursion than a table.
const FEWEST_POINTS: usize = 4;

/// Predicates, taken apart.
pub struct Premises {
    pub conjuncts: Vec<Conjunct>,
    /// Each mentions only names that those before it define.
    pub definitions: Vec<Definition>,
    /// The facts of theories from which their operators are computed.
    pub facts: Vec<Hypothesis>,
}

pub struct Conjunct {
    pub term: Term,
    /// Which of the predicates it is from.
    pub premise: usize,
    pub names: Vec<Decl>,
    /// Whether it says nothing that the definitions do not.
    pub is_spent: bool,
}

pub struct Definition {
    pub subject: Decl,
    pub meaning: Meaning,
    /// The conjuncts that it follows from.
    pub sources: Vec<usize>,
}

pub enum Meaning {
    /// The subject is a carrier set with these elements, which differ.
    Elements(Vec<Name>),
    Equal(Term),
    /// The subject is a total function on `domain` that has these pairs. They fix it only if they
    /// leave no argument out, which their form does not show.
    Points {
        pairs: Term,
        domain: Term,
    },
}

/// The free identifiers of a term and the carrier sets of its types, but for those that are computed.
pub fn names(term: &Term) -> Vec<Decl> {
    let (mut names, mut carriers) = (Vec::new(), FxHashSet::default());
    let mut seen = FxHashSet::default();
    term.walk(&mut |part| {
        let types = match part.kind() {
            Kind::Bind(_, decls, _) => decls.iter().map(|decl| &decl.ty).collect(),
            Kind::App(_, operands) if operands.is_empty() => vec![part.ty()],
            Kind::Free(name) if seen.insert(part.clone()) => {
                let is_plain = !part.is_type() && !Symbol::is_computed(name);
                names.extend(is_plain.then(|| Decl::new(name.clone(), part.ty().clone())));
                vec![part.ty()]
            }
            _ => Vec::new(),
        };
        for ty in types {
            ty.each_carrier(&mut |name| {
                names.extend(carriers.insert(name.clone()).then(|| Decl::carrier(name.clone())))
            });
        }
    });
    names
}

impl Premises {
    /// The hypotheses, of which those that the evaluator settles have no conjuncts.
    pub fn of(sequent: &Sequent) -> Premises {
        let (all, nothing) = (Vec::from_iter(&sequent.hypotheses), Term::truth(true));
        let mut open = unsettled(&all).into_iter().peekable();
        let is_fact = |own: &Hypothesis| {
            matches!(Role::of(&own.origin), Some(Role::Definition | Role::Axiom))
        };
        let mut facts = Vec::new();
        let predicates =
            all.iter().map(|&own| match open.next_if(|next| std::ptr::eq(*next, own)) {
                Some(_) => &own.predicate,
                None => {
                    facts.extend(is_fact(own).then(|| own.clone()));
                    &nothing
                }
            });
        let premises = Premises::new(predicates);
        Premises { facts, ..premises }
    }

    pub fn new<'t>(predicates: impl IntoIterator<Item = &'t Term>) -> Premises {
        let mut conjuncts = Vec::new();
        for (premise, predicate) in predicates.into_iter().enumerate() {
            let own = |term| Conjunct { names: names(&term), term, premise, is_spent: false };
            conjuncts.extend(predicate.conjuncts().into_iter().map(own));
        }
        let mut premises =
            Premises { definitions: enumerations(&conjuncts), conjuncts, facts: Vec::new() };
        for at in premises.definitions.iter().flat_map(|definition| &definition.sources) {
            premises.conjuncts[*at].is_spent = true;
        }
        premises.solve_equations();
        premises
    }

    fn solve_equations(&mut self) {
        let mut fixed: FxHashSet<Name> =
            self.definitions.iter().flat_map(Definition::names).cloned().collect();
        let mut pending: Vec<usize> = (0..self.conjuncts.len()).collect();
        loop {
            let before = pending.len();
            pending.retain(|&at| {
                let conjunct = &mut self.conjuncts[at];
                let mut open = conjunct.names.iter().filter(|decl| !fixed.contains(&decl.name));
                let (Some(subject), None) = (open.next(), open.next()) else { return true };
                if let Some(value) = solved_for(subject, &conjunct.term) {
                    fixed.insert(subject.name.clone());
                    let (subject, meaning) = (subject.clone(), Meaning::Equal(value));
                    self.definitions.push(Definition { subject, meaning, sources: vec![at] });
                    conjunct.is_spent |= conjunct.term.is(Op::Eq);
                }
                false
            });
            let points = (pending.len() == before).then(|| by_points(&self.conjuncts, &fixed));
            if points.as_ref().is_some_and(Vec::is_empty) {
                return;
            }
            for definition in points.into_iter().flatten() {
                fixed.insert(definition.subject.name.clone());
                self.definitions.push(definition);
            }
        }
    }
}

impl Definition {
    /// All that it gives a value.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        let elements = match &self.meaning {
            Meaning::Elements(names) => &names[..],
            Meaning::Equal(_) | Meaning::Points { .. } => &[],
        };
        [&self.subject.name].into_iter().chain(elements)
    }
}

fn solved_for(subject: &Decl, predicate: &Term) -> Option<Term> {
    let name = Term::from(subject);
    let value = match predicate.as_app()? {
        (Op::Eq, [own, value] | [value, own]) if *own == name => value.clone(),
        (Op::Partition, [own, parts @ ..]) if *own == name => {
            Term::chain(Op::Union, parts.to_vec())?
        }
        _ => return None,
    };
    (!subject.is_carrier() && !value.mentions(&subject.name)).then_some(value)
}

/// The functions with `f ∈ A → B` and many equations `f(a) = b`, in which all else is fixed.
fn by_points(conjuncts: &[Conjunct], fixed: &FxHashSet<Name>) -> Vec<Definition> {
    let (mut typings, mut points) = (Vec::new(), FxHashMap::<&Decl, Vec<(usize, Term)>>::default());
    for (at, Conjunct { term, names, .. }) in conjuncts.iter().enumerate() {
        let mut open = names.iter().filter(|decl| !fixed.contains(&decl.name));
        let (Some(subject), None) = (open.next(), open.next()) else { continue };
        let is_it = |function: &Term| function.as_free() == Some(&subject.name);
        let is_fixed = |term: &Term| !term.mentions(&subject.name);
        let Some((op, [left, right])) =
            term.as_app().filter(|own| own.1.last().is_some_and(is_fixed))
        else {
            continue;
        };
        match (op, left.as_app(), right.as_app()) {
            (Op::Eq, Some((Op::Apply, [function, x])), _) if is_it(function) && is_fixed(x) => {
                points.entry(subject).or_default().push((at, Term::binary(Op::Maplet, x, right)));
            }
            (Op::In, _, Some((arrow, [domain, _])))
                if is_it(left) && arrow.arrow().is_some_and(|own| own.total && own.functional) =>
            {
                typings.push((at, subject, domain));
            }
            _ => {}
        }
    }
    let definition = |(at, subject, domain): (usize, &Decl, &Term)| {
        let own = points.remove(subject).filter(|own| own.len() >= FEWEST_POINTS)?;
        let (sources, pairs): (Vec<usize>, Vec<Term>) = own.into_iter().unzip();
        let meaning = Meaning::Points { pairs: Term::app(Op::Enum, pairs), domain: domain.clone() };
        Some(Definition {
            subject: subject.clone(),
            meaning,
            sources: [vec![at], sources].concat(),
        })
    };
    typings.into_iter().filter_map(definition).collect()
}

fn enumerations(conjuncts: &[Conjunct]) -> Vec<Definition> {
    let mut facts = Facts::default();
    conjuncts.iter().enumerate().for_each(|(at, conjunct)| facts.note(at, &conjunct.term));
    let (all, mut seen) = (conjuncts.iter().flat_map(|own| &own.names), FxHashSet::default());
    let enumerated = |subject: &Decl| {
        let whole = Term::from(subject);
        let (elements, sources) = facts.list(&whole, None, &mut vec![])?;
        let distinct: FxHashSet<&Name> = elements.iter().collect();
        (!elements.is_empty() && distinct.len() == elements.len()).then_some(())?;
        Some(Definition { subject: subject.clone(), meaning: Meaning::Elements(elements), sources })
    };
    all.filter(|decl| decl.is_carrier() && seen.insert(*decl)).filter_map(enumerated).collect()
}

/// What is said of sets of elements, each with the place of its conjunct.
#[derive(Default)]
struct Facts<'a> {
    /// The disjoint parts that make up a set.
    partitions: FxHashMap<&'a Term, Vec<(&'a [Term], usize)>>,
    different: FxHashMap<(&'a Term, &'a Term), usize>,
    sizes: FxHashMap<&'a Term, (usize, usize)>,
}

impl<'a> Facts<'a> {
    fn note(&mut self, at: usize, predicate: &'a Term) {
        let mut divide = |whole: &'a Term, parts| {
            if matches!(whole.ty().member(), Some(Type::Given(_))) {
                self.partitions.entry(whole).or_default().push((parts, at));
            }
        };
        match predicate.as_app() {
            Some((Op::Partition, [whole, parts @ ..])) => divide(whole, parts),
            Some((Op::Eq, [count, n] | [n, count]))
                if let (Some((Op::Card, [set])), Some(n)) = (count.as_app(), n.as_int()) =>
            {
                self.sizes.extend(usize::try_from(n).ok().map(|n| (set, (n, at))));
            }
            Some((Op::Eq, [set, list] | [list, set]))
                if set.as_free().is_some() && list.is(Op::Enum) =>
            {
                divide(set, std::slice::from_ref(list));
            }
            Some((Op::Neq, [a, b])) => self.different.extend([((a, b), at), ((b, a), at)]),
            Some((Op::Not, [same])) if let Some((Op::Eq, [a, b])) = same.as_app() => {
                self.different.extend([((a, b), at), ((b, a), at)]);
            }
            _ => {}
        }
    }

    /// Names for all members of a set that are known to differ, and the conjuncts that say so.
    /// `size` is that of a set which equals it, and `used` are the partitions that were tried.
    fn list(
        &self,
        set: &Term,
        size: Option<(usize, usize)>,
        used: &mut Vec<usize>,
    ) -> Option<(Vec<Name>, Vec<usize>)> {
        let size = self.sizes.get(set).copied().or(size);
        let listed = set.is(Op::Enum).then(|| self.distinct(set.children(), size)).flatten();
        listed.or_else(|| {
            self.partitions.get(set)?.iter().find_map(|&(parts, at)| {
                (!used.contains(&at) && used.len() < MOST_PARTITIONS).then(|| used.push(at))?;
                let (mut names, mut sources) = (Vec::new(), vec![at]);
                for part in parts {
                    let own = self.list(part, size.filter(|_| parts.len() == 1), used)?;
                    names.extend(own.0);
                    sources.extend(own.1);
                }
                Some((names, sources))
            })
        })
    }

    fn distinct(
        &self,
        members: &[Term],
        size: Option<(usize, usize)>,
    ) -> Option<(Vec<Name>, Vec<usize>)> {
        let names = members.iter().map(|member| member.as_free().cloned());
        let pairs = (0..members.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let differ = |(i, j): (usize, usize)| self.different.get(&(&members[i], &members[j]));
        let sources = match size {
            Some((size, at)) if size == members.len() => vec![at],
            _ => pairs.map(|pair| differ(pair).copied()).collect::<Option<_>>()?,
        };
        Some((names.collect::<Option<_>>()?, sources))
    }
}
