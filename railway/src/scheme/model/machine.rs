//! The text of the machine `interlocking`, with the options of a plan.

use crate::scheme::{Options, Plan};

const MACHINE: &str = include_str!("interlocking.eventb");

/// Texts of the machine, each with what takes its place.
type Edits = &'static [(&'static str, &'static str)];

const UNCOUNTED: Edits = &[
    ("  present  // how many trains there are\n", ""),
    ("  @present_type present ∈ 0‥most_trains\n", ""),
    ("train, present, rolling, halted ≔ ∅, 0,", "train, rolling, halted ≔ ∅,"),
    ("    @room present < most_trains\n", ""),
    ("    @present present ≔ present + 1\n", ""),
    ("    @present present ≔ present − card({v} ∩ exits)\n", ""),
];

const LONG_TRAINS: Edits = &[
    ("A train occupies one track.", "A train's front is on one track."),
    (
        "  rolling  //",
        "  tail     // t ↦ v: a train covers track t, and has gone on to v\n  rolling  //",
    ),
    ("  @rolling_type", "  @tail_type tail ⊆ runs\n  @rolling_type"),
    ("    @interlocking ", "    @tail tail ≔ ∅\n    @interlocking "),
    ("dom(train)", "dom(train ∪ tail)"),
    ("    @halted halted ≔", "    @tail tail ≔ tail ∪ {t ↦ v}\n    @halted halted ≔"),
    ("releases_behind[({t} ∖ exits) ∪ ({v} ∩ exits)]", "releases_behind[{v} ∩ exits]"),
];

const CLEAR_TRACK: &str = "
  // The rear may follow at any distance, so a train has any length.
  event clear_track
  any t v where
    @calm accident = none
    @rear t ↦ v ∈ tail ∧ t ∉ ran(tail)
  then
    @tail tail ≔ tail ∖ {t ↦ v}
    @locks locks ≔ locks ∖ releases_behind[{t} ∖ exits]
  end
";

const TURN_BACK: &str = "
  event turn_back
  any t u v where
    @calm accident = none
    @place t ↦ u ↦ v ∈ turns
    @there t ↦ u ∈ train ∧ t ∉ halted ∧ t ∉ rolling
    @at_danger signal_at[{t ↦ v}] ∩ signal_of[proceed] = ∅
  then
    @train train ≔ (train ∖ {t ↦ u}) ∪ {t ↦ v}
    @holding holding ≔ {t} ⩤ holding
  end
";

const MOVE_BY_HAND: &str = "
  event move_by_hand
  any p moved where
    @calm accident = none
    @moved p ∈ dom(paired) ∧ moved = paired[{p}]
    @free moved ∩ ran(locks) = ∅ ∧ track_of[moved] ∩ dom(train) = ∅
  then
    @reverse reverse ≔ (reverse ∖ moved) ∪ (moved ∖ reverse)
  end
";

/// `invariants` are further labelled lines.
pub(super) fn text(plan: &Plan, trains: usize, invariants: &str) -> String {
    let mut text = MACHINE.strip_suffix("end\n").expect("the machine ends so").to_owned();
    let events = [
        (plan.long_trains, CLEAR_TRACK),
        (plan.turning_back, TURN_BACK),
        (plan.hand_points, MOVE_BY_HAND),
    ];
    text.extend(events.into_iter().filter(|own| own.0).map(|own| own.1).chain(["end\n"]));
    let whole: Edits = &[("t ∉ halted ∧ t ∉ rolling", "t ∉ halted ∧ t ∉ rolling ∧ t ∉ ran(tail)")];
    let edits = [
        (trains == Options::ANY_NUMBER, UNCOUNTED),
        (plan.long_trains, LONG_TRAINS),
        (plan.long_trains && plan.turning_back, whole),
    ];
    for (old, new) in edits.into_iter().filter(|own| own.0).flat_map(|own| own.1) {
        assert!(text.contains(old), "the machine has no `{old}`");
        text = text.replace(old, new);
    }
    text.replacen("\nevents", &format!("\n{invariants}events"), 1)
}
