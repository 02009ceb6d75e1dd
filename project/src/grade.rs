//! The one scale on which a report judges obligations, labels, components, runs and the whole.

/// The worst comes first, so that a whole has the least grade of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Grade {
    Error,
    Refuted,
    Violated,
    NotReached,
    Unknown,
    /// Its hypotheses contradict each other.
    Vacuous,
    LeftOut,
    Incomplete,
    /// All its own obligations are proved, but not all of those that it builds on.
    Conditional,
    Proved,
    Bounded,
    Holds,
    Replayed,
    /// It has no obligations.
    Nothing,
}

impl Grade {
    /// The grade of a whole that has these parts.
    pub fn worst(grades: impl IntoIterator<Item = Grade>) -> Grade {
        grades.into_iter().min().unwrap_or(Grade::Nothing)
    }

    /// Its name in a report.
    pub fn word(self) -> &'static str {
        self.looks().0
    }

    /// A sign that tells the kinds of grade apart without colour.
    #[doc(hidden)]
    pub fn sign(self) -> &'static str {
        self.looks().1
    }

    /// The class that colours it, and by which it is filtered.
    #[doc(hidden)]
    pub fn tone(self) -> &'static str {
        self.looks().2
    }

    fn looks(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Grade::Error => ("errors", "!", "error"),
            Grade::Refuted => ("refuted", "✗", "bad"),
            Grade::Violated => ("violated", "✗", "bad"),
            Grade::NotReached => ("not reached", "?", "open"),
            Grade::Unknown => ("unknown", "?", "open"),
            Grade::Vacuous => ("vacuous", "?", "open"),
            Grade::LeftOut => ("left out", "?", "open"),
            Grade::Incomplete => ("incomplete", "?", "open"),
            Grade::Conditional => ("conditional", "?", "open"),
            Grade::Proved => ("proved", "✓", "good"),
            Grade::Bounded => ("holds within bound", "✓", "good"),
            Grade::Holds => ("holds", "✓", "good"),
            Grade::Replayed => ("replayed", "–", "none"),
            Grade::Nothing => ("no obligations", "–", "none"),
        }
    }

    /// What it says, and what it does not, in a sentence or two.
    pub fn meaning(self) -> &'static str {
        match self {
            Grade::Error => "It has errors, or depends on something that has. It was not checked.",
            Grade::Refuted => {
                "Values were found that make every hypothesis true and the goal false. They need \
                 not be a state that the machine can reach."
            }
            Grade::Violated => "A run of the machine goes wrong.",
            Grade::NotReached => "The run was interrupted before this was decided.",
            Grade::Unknown => "Neither a proof nor a counterexample was found.",
            Grade::Vacuous => "Its hypotheses contradict each other, so its proofs mean nothing.",
            Grade::LeftOut => "It was left out of this run, and nothing is known of it.",
            Grade::Incomplete => "No fault was found, but not every state was covered.",
            Grade::Conditional => {
                "Its own obligations are proved, but they assume components that are not."
            }
            Grade::Proved => {
                "Its obligations hold in every instance of the axioms. Each assumes the axioms, \
                 the invariants and the theorems before it."
            }
            Grade::Bounded => "No fault in this one instance, as far as its bound lets it run.",
            Grade::Holds => "No fault in any reachable state of this one instance.",
            Grade::Replayed => "The model can take these steps. That says nothing of other runs.",
            Grade::Nothing => "Nothing was proved about it. An axiom is assumed, and never proved.",
        }
    }

    /// What is said of a whole report with this grade.
    pub fn headline(self) -> &'static str {
        match self {
            Grade::Error => "Not verified: there are errors",
            Grade::Refuted => "Not verified: an obligation is refuted",
            Grade::Violated => "Not verified: a run of the model goes wrong",
            Grade::NotReached => "Undecided: the run was interrupted",
            Grade::Unknown | Grade::Conditional => "Undecided: not every obligation is proved",
            Grade::Vacuous => "In doubt: hypotheses contradict each other",
            Grade::LeftOut => "Partial: some checks were left out",
            Grade::Incomplete => "No fault found, but a search is incomplete",
            Grade::Proved => "Every obligation is proved",
            _ => "Nothing is proved: the model has no obligations",
        }
    }
}
