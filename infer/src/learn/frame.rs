//! The clauses that have the same quantifiers, and what the sampled states say of their literals.

use std::ops::ControlFlow::{self, Break, Continue};

use ebrust_kernel::{Op, Term, Type};
use rustc_hash::FxHashSet;

use super::atoms::Atoms;
use super::cover::{Bits, Choice, Row, has, ones, set};
use crate::language::{Language, Sample, Word, tuple};
use crate::phrase::negation;

/// The most choices of the variables that are looked at in one state.
const TUPLES: usize = 4096;

/// The quantifiers of a clause.
#[derive(Clone)]
pub(super) struct Prefix {
    /// The ranges of the variables that `∀` binds.
    pub ranges: Vec<usize>,
    pub witness: Option<Witness>,
    pub weight: u8,
}

/// The range of a variable that `∃` binds.
#[derive(Clone, Copy)]
pub(super) enum Witness {
    /// The set that is the value of this variable, as with a quorum.
    Member(usize),
    Range(usize),
}

pub(super) struct Frame {
    prefix: Prefix,
    /// Those of the variables. The witness is the last.
    types: Vec<Type>,
    atoms: Atoms,
    /// Each is an atom with a truth value. The lightest come first.
    literals: Vec<(usize, bool)>,
    /// Of each literal, with whether it reads the state.
    pub weights: Vec<(u8, bool)>,
    programs: [Vec<usize>; 2],
    words: Vec<Word>,
    /// Those of states that must be allowed, and whether each is only assumed to be.
    pub rows: Vec<(Row, bool)>,
    known: FxHashSet<Row>,
}

impl Frame {
    pub fn new(prefix: &Prefix, language: &Language, relevant: u128) -> Frame {
        let mut types = prefix.types(language);
        let bit = 1 << types.len();
        types.extend(prefix.witness.map(|witness| match witness {
            Witness::Member(at) => types[at].member().expect("it is a set").clone(),
            Witness::Range(range) => language.ranges[range].leaves[0].clone(),
        }));
        let atoms = Atoms::new(language, &types, bit, relevant);
        let mut literals =
            Vec::from_iter(atoms.outer.iter().flat_map(|&at| [(at, true), (at, false)]));
        literals.retain(|&(at, truth)| !truth || atoms.may_be_premise(at, language));
        // Of two literals that will do, one that compares variables is easier to read and to use.
        let rank =
            |&(at, truth): &(usize, bool)| (atoms.weight(at, truth), atoms.nodes[at].reads != 0);
        literals.sort_by_key(rank);
        let weights = literals.iter().map(rank).collect();
        let programs = [&atoms.outer, &atoms.inner].map(|own| atoms.program(own.iter().copied()));
        let (words, (rows, known)) = (vec![0; atoms.nodes.len()], Default::default());
        Frame {
            prefix: prefix.clone(),
            types,
            atoms,
            literals,
            weights,
            programs,
            words,
            rows,
            known,
        }
    }

    /// The literals that read one of these variables, or `None` if a quantifier does.
    pub fn reading(&self, language: &Language, variables: u128) -> Option<Bits> {
        let is_read =
            self.prefix.ranges.iter().any(|&own| language.ranges[own].reads & variables != 0);
        let mut bits = vec![0; self.literals.len().div_ceil(64)];
        for (place, &(at, _)) in self.literals.iter().enumerate() {
            if self.atoms.nodes[at].reads & variables != 0 {
                set(&mut bits, place);
            }
        }
        (!is_read && self.prefix.witness.is_none()).then_some(bits)
    }

    /// The literals and absences that read no other variables, or `None` if these are all.
    pub fn scope(&self, variables: u128) -> Option<Row> {
        (variables != u128::MAX).then_some(())?;
        let is_within = |atom: usize| self.atoms.nodes[atom].reads & !variables == 0;
        let mut row = self.empty_row();
        for (place, &(atom, _)) in self.literals.iter().enumerate() {
            row.plain[place / 64] |= u64::from(is_within(atom)) << (place % 64);
        }
        let inner = 0..2 * self.atoms.inner.len();
        let inner = Vec::from_iter(inner.filter(|at| is_within(self.atoms.inner[at / 2])));
        for first in &inner {
            let pairs = &mut row.absences[first * self.stride()..];
            inner.iter().for_each(|&second| set(pairs, second));
        }
        Some(row)
    }

    fn empty_row(&self) -> Row {
        let absences = vec![0; 2 * self.atoms.inner.len() * self.stride()];
        Row { plain: vec![0; self.literals.len().div_ceil(64)], absences }
    }

    pub fn cost(&self, choice: &Choice) -> u8 {
        self.prefix.weight + choice.literals.iter().map(|&at| self.weights[at].0).sum::<u8>()
    }

    /// Gives the variables each choice of values in turn.
    fn visit(
        &mut self,
        language: &Language,
        sample: &mut Sample,
        mut visit: impl FnMut(&mut Frame, &mut Sample) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut listings = Vec::new();
        for &range in &self.prefix.ranges {
            let Some(listing) = sample.listing(language, range) else { return Continue(()) };
            listings.push((listing.clone(), language.ranges[range].leaves.len()));
        }
        let count: usize = listings.iter().map(|(own, width)| own.len() / width).product();
        (0..count.min(TUPLES)).try_for_each(|mut number| {
            let mut place = 0;
            for (listing, width) in &listings {
                let length = listing.len() / width;
                self.words[place..place + width]
                    .copy_from_slice(&listing[number % length * width..][..*width]);
                (number, place) = (number / length, place + width);
            }
            visit(self, sample)
        })
    }

    fn witnesses(&self, language: &Language, sample: &mut Sample) -> Vec<Word> {
        match self.prefix.witness {
            None => Vec::new(),
            Some(Witness::Member(at)) => Sample::members(language, self.words[at]),
            Some(Witness::Range(range)) => {
                sample.listing(language, range).map_or(Vec::new(), |own| own.to_vec())
            }
        }
    }

    /// The words for the pairs that one inner literal is the first of.
    fn stride(&self) -> usize {
        (2 * self.atoms.inner.len()).div_ceil(64)
    }

    /// The two inner literals of which an absence says that no witness has both.
    fn pair(&self, absence: usize) -> [(usize, bool); 2] {
        let width = 64 * self.stride();
        [absence / width, absence % width].map(|at| (self.atoms.inner[at / 2], at % 2 == 0))
    }

    /// The row for the values that the variables have now.
    fn row(&mut self, language: &Language, sample: &mut Sample) -> Row {
        self.atoms.evaluate(&self.programs[0], language, sample, &mut self.words);
        let Row { mut plain, mut absences } = self.empty_row();
        for (place, &(at, truth)) in self.literals.iter().enumerate() {
            plain[place / 64] |= u64::from(self.words[at] == Word::from(truth)) << (place % 64);
        }
        let (count, stride) = (2 * self.atoms.inner.len(), self.stride());
        (0..count).for_each(|first| {
            (0..=first).for_each(|second| set(&mut absences[first * stride..], second))
        });
        for witness in self.witnesses(language, sample) {
            self.words[self.types.len() - 1] = witness;
            self.atoms.evaluate(&self.programs[1], language, sample, &mut self.words);
            let mut holding = vec![0; stride];
            for (place, &at) in
                self.atoms.inner.iter().enumerate().filter(|own| self.words[*own.1] >= 0)
            {
                set(&mut holding, 2 * place + 1 - self.words[at] as usize);
            }
            for first in ones(&holding) {
                absences[first * stride..].iter_mut().zip(&holding).for_each(|(a, b)| *a &= !b);
            }
        }
        Row { plain, absences }
    }

    /// The distinct rows of a state, up to a number, and each cut down to the scope.
    pub fn rows_of(
        &mut self,
        language: &Language,
        sample: &mut Sample,
        most: usize,
        scope: Option<&Row>,
    ) -> Vec<Row> {
        let mut rows = Vec::new();
        _ = self.visit(language, sample, |this, sample| {
            let mut row = this.row(language, sample);
            if let Some(scope) = scope {
                let words = row.plain.iter_mut().chain(&mut row.absences);
                words.zip(scope.plain.iter().chain(&scope.absences)).for_each(|(a, b)| *a &= b);
            }
            rows.extend((!rows.contains(&row)).then_some(row));
            if rows.len() < most { Continue(()) } else { Break(()) }
        });
        rows
    }

    pub fn remember(&mut self, row: Row, is_assumed: bool) {
        if self.known.insert(row.clone()) {
            self.rows.push((row, is_assumed));
        }
    }

    pub fn forget_assumed(&mut self) {
        self.rows.retain(|(row, is_assumed)| !(*is_assumed && self.known.remove(row)));
    }

    /// Keeps the cube from being found again.
    pub fn ban(&mut self, choice: &Choice) {
        let mut row = self.empty_row();
        choice.literals.iter().for_each(|&at| set(&mut row.plain, at));
        match choice.absence {
            Some(at) => set(&mut row.absences, at),
            None => row.absences.fill(u64::MAX),
        }
        self.remember(row, true);
    }

    /// The first of the samples in which the cube is true for some values, with their row.
    pub fn first_match<'s>(
        &mut self,
        choice: &Choice,
        language: &Language,
        samples: impl Iterator<Item = &'s mut Sample>,
    ) -> Option<(usize, Row)> {
        let steps = choice.literals.iter().map(|&at| self.literals[at]);
        let steps: Vec<_> =
            steps.map(|(at, truth)| (self.atoms.program([at]), at, truth)).collect();
        let pair = choice.absence.map(|at| self.pair(at));
        let inner = self.atoms.program(pair.iter().flatten().map(|own| own.0));
        for (place, sample) in samples.enumerate() {
            let flow = self.visit(language, sample, |this, sample| {
                for (program, at, truth) in &steps {
                    this.atoms.evaluate(program, language, sample, &mut this.words);
                    if this.words[*at] != Word::from(*truth) {
                        return Continue(());
                    }
                }
                let Some(pair) = pair else { return Break(()) };
                let has_witness = this.witnesses(language, sample).into_iter().any(|witness| {
                    this.words[this.types.len() - 1] = witness;
                    this.atoms.evaluate(&inner, language, sample, &mut this.words);
                    pair.iter().all(|&(at, truth)| this.words[at] == Word::from(truth))
                });
                if has_witness { Continue(()) } else { Break(()) }
            });
            if flow.is_break() {
                let row = self.row(language, sample);
                debug_assert!(choice.literals.iter().all(|&at| has(&row.plain, at)));
                return Some((place, row));
            }
        }
        None
    }

    /// The variables of a cube and its literals, those that give the variables their ranges first.
    pub fn cube(&self, choice: &Choice, language: &Language) -> (Vec<Term>, Vec<Term>) {
        let variable = |(ty, at): (&Type, usize)| Term::free(format!("?x{at}"), ty.clone());
        let mut variables: Vec<Term> = self.types.iter().zip(0..).map(variable).collect();
        let literal = |&(at, truth): &(usize, bool)| {
            let atom = self.atoms.term(at, language, &variables);
            if truth { atom } else { negation(&atom) }
        };
        let mut rest = variables.iter().cloned();
        let mut facts = Vec::new();
        for set in self.prefix.ranges.iter().map(|&own| &language.ranges[own].set) {
            facts.push(Term::binary(
                Op::In,
                &tuple(set.ty().member().expect("it is a set"), &mut rest),
                set,
            ));
        }
        facts.extend(choice.literals.iter().map(|&at| literal(&self.literals[at])));
        if let Some(absence) = choice.absence {
            let witness = &variables[variables.len() - 1..];
            let mut parts = Vec::from_iter(self.pair(absence).iter().rev().map(literal));
            parts.dedup();
            if let Some(Witness::Member(at)) = self.prefix.witness {
                parts.insert(0, Term::binary(Op::In, &witness[0], &variables[at]));
            }
            facts.push(!&Term::exists(witness, Term::and(parts)));
        }
        variables.truncate(self.types.len() - usize::from(self.prefix.witness.is_some()));
        (variables, facts)
    }
}

impl Prefix {
    pub fn types(&self, language: &Language) -> Vec<Type> {
        self.ranges.iter().flat_map(|&own| language.ranges[own].leaves.clone()).collect()
    }
}
