//! The attempts of a search, from cheap clauses to dear ones.

/// The candidates that one attempt may use.
pub(crate) struct Level {
    /// The most that a clause may cost.
    pub(super) cost: u8,
    /// The same for one that reads only what the false sequent reads. Those are tried first.
    pub(super) confined: u8,
    /// Whether the clauses are about single values, in a machine that has few.
    pub(super) is_ground: bool,
    /// How many events back a weakest precondition may reach, where no clause will do.
    pub(super) depth: usize,
    /// The attempt's share of the time that is left.
    pub(super) share: f64,
    /// The seconds for each proof.
    pub(super) patience: u64,
}

impl Level {
    const FIRST: Level =
        Level { cost: 8, confined: 0, is_ground: false, depth: 0, share: 0.2, patience: 2 };
    pub const ALL: [Level; 8] = [
        Level::FIRST,
        Level { cost: 12, is_ground: true, share: 0.8, ..Level::FIRST },
        Level { cost: 10, ..Level::FIRST },
        Level { cost: 6, depth: 3, share: 0.3, ..Level::FIRST },
        Level { confined: 13, share: 0.7, patience: 5, ..Level::FIRST },
        Level { cost: 12, share: 0.6, patience: 5, ..Level::FIRST },
        Level { depth: 8, share: 0.5, patience: 5, ..Level::FIRST },
        Level { cost: 14, depth: 1, share: 0.9, patience: 10, ..Level::FIRST },
    ];
}
