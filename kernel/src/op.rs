//! The operators, in one table that the parser and the printer share.

use serde::{Deserialize, Serialize};

macro_rules! operators {
    ($($name:ident $unicode:literal $ascii:literal $fixity:expr;)*) => {
        /// Every operator of the mathematical language, for predicates and expressions alike.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub enum Op {
            $(#[doc = concat!("`", $unicode, "`, in ASCII `", $ascii, "`")] $name,)*
        }

        impl Op {
            /// Every operator, once.
            pub const ALL: &[Op] = &[$(Op::$name,)*];

            /// Its symbol or word, as Rodin writes it.
            pub fn unicode(self) -> &'static str {
                match self { $(Op::$name => $unicode,)* }
            }

            /// Its spelling in the ASCII notation.
            pub fn ascii(self) -> &'static str {
                match self { $(Op::$name => $ascii,)* }
            }

            #[doc(hidden)]
            pub fn fixity(self) -> Fixity {
                use Fixity::*;
                match self { $(Op::$name => $fixity,)* }
            }
        }
    };
}

operators! {
    Truth "⊤" "true" Atom;
    Falsity "⊥" "false" Atom;
    Not "¬" "not" Prefix(Level::Negation);
    And "∧" "&" Infix(Level::Junction);
    Or "∨" "or" Infix(Level::Junction);
    Implies "⇒" "=>" Infix(Level::Implication);
    Iff "⇔" "<=>" Infix(Level::Implication);
    Eq "=" "=" Infix(Level::Comparison);
    Neq "≠" "/=" Infix(Level::Comparison);
    Lt "<" "<" Infix(Level::Comparison);
    Le "≤" "<=" Infix(Level::Comparison);
    Gt ">" ">" Infix(Level::Comparison);
    Ge "≥" ">=" Infix(Level::Comparison);
    In "∈" ":" Infix(Level::Comparison);
    NotIn "∉" "/:" Infix(Level::Comparison);
    Subset "⊂" "<<:" Infix(Level::Comparison);
    NotSubset "⊄" "/<<:" Infix(Level::Comparison);
    SubsetEq "⊆" "<:" Infix(Level::Comparison);
    NotSubsetEq "⊈" "/<:" Infix(Level::Comparison);
    Finite "finite" "finite" Call;
    Partition "partition" "partition" Call;
    Integers "ℤ" "INT" Atom;
    Naturals "ℕ" "NAT" Atom;
    Naturals1 "ℕ1" "NAT1" Atom;
    Bools "BOOL" "BOOL" Atom;
    True "TRUE" "TRUE" Atom;
    False "FALSE" "FALSE" Atom;
    Empty "∅" "{}" Atom;
    Id "id" "id" Atom;
    Prj1 "prj1" "prj1" Atom;
    Prj2 "prj2" "prj2" Atom;
    Pred "pred" "pred" Atom;
    Succ "succ" "succ" Atom;
    BoolOf "bool" "bool" Call;
    Card "card" "card" Call;
    Pow "ℙ" "POW" Call;
    Pow1 "ℙ1" "POW1" Call;
    UnionAll "union" "union" Call;
    InterAll "inter" "inter" Call;
    Dom "dom" "dom" Call;
    Ran "ran" "ran" Call;
    Min "min" "min" Call;
    Max "max" "max" Call;
    Maplet "↦" "|->" Infix(Level::Maplet);
    Rel "↔" "<->" Infix(Level::Arrow);
    TotalRel "\u{E100}" "<<->" Infix(Level::Arrow);
    SurjRel "\u{E101}" "<->>" Infix(Level::Arrow);
    TotalSurjRel "\u{E102}" "<<->>" Infix(Level::Arrow);
    PartialFun "⇸" "+->" Infix(Level::Arrow);
    TotalFun "→" "-->" Infix(Level::Arrow);
    PartialInj "⤔" ">+>" Infix(Level::Arrow);
    TotalInj "↣" ">->" Infix(Level::Arrow);
    PartialSurj "⤀" "+->>" Infix(Level::Arrow);
    TotalSurj "↠" "-->>" Infix(Level::Arrow);
    Bijection "⤖" ">->>" Infix(Level::Arrow);
    Union "∪" "\\/" Infix(Level::Set);
    Inter "∩" "/\\" Infix(Level::Set);
    Diff "∖" "\\" Infix(Level::Set);
    Product "×" "**" Infix(Level::Set);
    DirectProduct "⊗" "><" Infix(Level::Set);
    Parallel "∥" "||" Infix(Level::Set);
    Forward ";" ";" Infix(Level::Set);
    Backward "∘" "circ" Infix(Level::Set);
    Override "\u{E103}" "<+" Infix(Level::Set);
    DomRes "◁" "<|" Infix(Level::Set);
    DomSub "⩤" "<<|" Infix(Level::Set);
    RanRes "▷" "|>" Infix(Level::Set);
    RanSub "⩥" "|>>" Infix(Level::Set);
    UpTo "‥" ".." Infix(Level::Interval);
    Add "+" "+" Infix(Level::Sum);
    Sub "−" "-" Infix(Level::Sum);
    Neg "−" "-" Prefix(Level::Sum);
    Mul "∗" "*" Infix(Level::Factor);
    Div "÷" "/" Infix(Level::Factor);
    Mod "mod" "mod" Infix(Level::Factor);
    Power "^" "^" Infix(Level::Power);
    Converse "∼" "~" Postfix;
    Apply "()" "()" Brackets;
    Image "[]" "[]" Brackets;
    Enum "{…}" "{...}" Brackets;
}

/// A pattern for the operators of some groups, as in `ops!(predicate | integer)`.
///
/// A `match` that gives operators their meaning has no wildcard, which clippy is told to deny there.
/// It matches on the operator alone, since clippy does not look into tuples. It names each operator
/// that it implements, and leaves whole groups to other functions. So a new operator, once it is in
/// its group, fails to compile just where its meaning is missing.
#[doc(hidden)]
#[macro_export]
macro_rules! ops {
    // Each operator is in one of these seven, by what it gives.
    (connective) => { $crate::ops!(@ Truth Falsity Not And Or Implies Iff) };
    (atomic) => {
        $crate::ops!(@ Eq Neq Lt Le Gt Ge In NotIn Subset NotSubset SubsetEq NotSubsetEq Finite
            Partition)
    };
    (integer) => { $crate::ops!(@ Card Min Max Add Sub Neg Mul Div Mod Power) };
    (arrow) => {
        $crate::ops!(@ Rel TotalRel SurjRel TotalSurjRel PartialFun TotalFun PartialInj TotalInj
            PartialSurj TotalSurj Bijection)
    };
    (relation) => {
        $crate::ops!(@ Id Prj1 Prj2 Pred Succ Product DirectProduct Parallel Forward Backward
            Override DomRes DomSub RanRes RanSub Converse)
    };
    (set) => {
        $crate::ops!(@ Integers Naturals Naturals1 Bools Empty Pow Pow1 UnionAll InterAll Dom Ran
            Union Inter Diff UpTo Image Enum)
    };
    (other) => { $crate::ops!(@ True False BoolOf Maplet Apply) };

    (predicate) => { $crate::ops!(connective | atomic) };
    (any_set) => { $crate::ops!(arrow | relation | set) };
    // Those that are defined for all operands. It names no group, so that none is total by default.
    (total) => {
        $crate::ops!(@ Truth Falsity Not And Or Implies Iff Eq Neq Lt Le Gt Ge In NotIn Subset
            NotSubset SubsetEq NotSubsetEq Finite Partition Add Sub Neg Mul Rel TotalRel SurjRel
            TotalSurjRel PartialFun TotalFun PartialInj TotalInj PartialSurj TotalSurj Bijection Id
            Prj1 Prj2 Pred Succ Product DirectProduct Parallel Forward Backward Override DomRes
            DomSub RanRes RanSub Converse Integers Naturals Naturals1 Bools Empty Pow Pow1 UnionAll
            Dom Ran Union Inter Diff UpTo Image Enum True False BoolOf Maplet)
    };
    (@ $($op:ident)+) => { $($crate::Op::$op)|+ };
    ($first:ident $(| $rest:ident)+) => { $crate::ops!($first) $(| $crate::ops!($rest))+ };
}

/// Where an operator stands among its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    /// It has none: `ℕ`.
    Atom,
    /// `dom(r)`.
    Call,
    Prefix(Level),
    Infix(Level),
    Postfix,
    /// `f(x)`, `r[s]` or `{a, b}`.
    Brackets,
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Quantifier,
    Implication,
    Junction,
    Negation,
    Comparison,
    Maplet,
    Arrow,
    Set,
    Interval,
    Sum,
    Factor,
    Power,
    Primary,
}

/// What membership of `A ↔ B`, or of one of its ten subsets, asks of a relation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Arrow {
    pub functional: bool,
    pub injective: bool,
    pub total: bool,
    pub surjective: bool,
}

#[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
impl Op {
    /// Whether this operator takes two operands or more. The other infix operators take two.
    pub fn is_associative(self) -> bool {
        use Op::*;
        matches!(self, And | Or | Union | Inter | Override | Add | Mul)
    }

    /// What it asks of a relation, if it is one of the eleven arrows.
    pub fn arrow(self) -> Option<Arrow> {
        use Op::*;
        let (functional, injective, total, surjective) = match self {
            Rel | TotalRel | SurjRel | TotalSurjRel => {
                let both = self == TotalSurjRel;
                (false, false, both || self == TotalRel, both || self == SurjRel)
            }
            PartialFun | TotalFun => (true, false, self == TotalFun, false),
            PartialInj | TotalInj => (true, true, self == TotalInj, false),
            PartialSurj | TotalSurj => (true, false, self == TotalSurj, true),
            Bijection => (true, true, true, true),
            ops!(predicate | integer | relation | set | other) => return None,
        };
        Some(Arrow { functional, injective, total, surjective })
    }

    /// Whether it is ill defined for some operands.
    #[doc(hidden)]
    pub fn is_partial(self) -> bool {
        use Op::*;
        match self {
            Div | Mod | Power | Card | Min | Max | InterAll | Apply => true,
            ops!(total) => false,
        }
    }

    /// Whether it takes sets, and gives a finite set if they are all finite.
    #[doc(hidden)]
    pub fn preserves_finiteness(self) -> bool {
        use Op::*;
        matches!(self, Pow | Pow1 | Dom | Ran | Union | Inter | Diff | Image | Product | Converse)
            || matches!(
                self,
                DirectProduct | Parallel | Forward | Backward | Override | ops!(arrow)
            )
            || matches!(self, DomRes | DomSub | RanRes | RanSub)
    }

    /// The comparison that holds of the same operands exactly where this one does not.
    #[doc(hidden)]
    pub fn negated(self) -> Option<Op> {
        use Op::*;
        const OPPOSITES: [(Op, Op); 6] = [
            (Eq, Neq),
            (In, NotIn),
            (Lt, Ge),
            (Le, Gt),
            (Subset, NotSubset),
            (SubsetEq, NotSubsetEq),
        ];
        let &(a, b) = OPPOSITES.iter().find(|&&(a, b)| self == a || self == b)?;
        Some(if self == a { b } else { a })
    }
}

/// The constructs that bind variables. `λx·P ∣ E` is the comprehension `{x·P ∣ x ↦ E}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Binder {
    /// `∀x·P`
    Forall,
    /// `∃x·P`
    Exists,
    /// `{x·P ∣ E}`
    Comprehension,
    /// `⋃x·P ∣ E`
    Union,
    /// `⋂x·P ∣ E`
    Inter,
}

#[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
impl Binder {
    /// Whether it makes a predicate from `P`, rather than a set from `P` and `E`.
    pub fn is_quantifier(self) -> bool {
        match self {
            Binder::Forall | Binder::Exists => true,
            Binder::Comprehension | Binder::Union | Binder::Inter => false,
        }
    }
}
