//! Derived tables, and the stations that are shipped with them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use ebrust_machine::Limits;
use ebrust_notation::Sources;
use ebrust_railway::scheme::{self, Entry, Options, Plan, RouteId, Safety, Tables};
use rstest::rstest;

fn model(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../models").join(name)
}

fn plan(text: &str) -> Plan {
    let (plan, diagnostics) = scheme::parse_plan(text, &mut Sources::default());
    assert!(diagnostics.is_empty(), "{diagnostics:?}");
    plan.unwrap()
}

fn entries(tables: &Tables) -> BTreeSet<(RouteId, Entry)> {
    tables.cells.iter().map(|cell| (cell.route, cell.entry)).collect()
}

#[test]
fn the_double_junction_gets_the_papers_tables() {
    let paper = scheme::load(&model("double-junction"), &mut Sources::default()).0.unwrap();
    assert_eq!(entries(&scheme::derive(&paper.plan)), entries(&paper.tables));
}

/// Route 3A leads into MP, with EP as its overlap. Route 4B leads from the other end into LP.
#[test]
fn trains_cross_at_a_loop_once_the_first_has_stopped() {
    let text = fs::read_to_string(model("stations/small/small.plan")).unwrap();
    let against_3a = |plan: &Plan| {
        let route = |name| RouteId(plan.routes.iter().position(|r| &*r.name == name).unwrap());
        let (tables, inwards) = (scheme::derive(plan), route("3A"));
        let words = tables.of(route("4B")).filter_map(|entry| match entry {
            Entry::Opposes(opposing) if opposing == inwards => Some("opposes".to_owned()),
            Entry::Holding { opposing, track } if opposing == inwards => {
                Some(format!("held on {}", plan.tracks[track.0].name))
            }
            Entry::Until { opposing, track } if opposing == inwards => {
                Some(format!("until {}", plan.tracks[track.0].name))
            }
            _ => None,
        });
        words.collect::<Vec<_>>().join(", ")
    };
    assert_eq!(against_3a(&plan(&text)), "opposes, held on WP, held on MP, until MP");
    assert_eq!(against_3a(&plan(&text.replace("overruns on", ""))), "");
}

#[rstest]
#[case::diamond(
    "line A > A1 > A2 > X > A3 > A4 > AX \n line B > B1 > B2 > B3 > X > B4 > BX
     entry A B \n exit AX BX \n crossing X joins A2 A3 and B3 B4
     signal S1 A > A1 \n signal S2 A2 > X \n signal S3 B > B1 \n signal S4 B1 > B2"
)]
#[case::crossover_in_an_overlap(
    "line A > A1 > A2 > A3 > AX \n line B > B1 > B2 > B3 > BX \n line A2 > B2
     entry A B \n exit AX BX
     points P1 on A2 toe A1 normal A3 reverse B2 \n points P2 on B2 toe B3 normal B1 reverse A2
     paired P1 P2
     signal S1 A > A1 \n signal S2 A1 > A2 \n signal S3 B > B1 \n signal S4 B1 > B2"
)]
#[case::signal_on_points(
    "line A > A1 > A2 > A3 > AX \n line A2 > Bay \n entry A \n exit AX
     points P1 on A2 toe A1 normal A3 reverse Bay \n signal S1 A > A1 \n signal S2 A2 > A3"
)]
#[case::head_on_to_one_signal_each(
    "line W <> A <> B <> C <> D <> E \n entry W E \n exit W E
     signal S1 W > A \n signal S3 B > C \n signal S2 E > D \n signal S4 C > B"
)]
fn derived_tables_are_safe(#[case] layout: &str, #[values("on", "off")] overruns: &str) {
    let text = format!("plan Test\noverruns {overruns}\n{layout}\n");
    let plan = plan(&text);
    let tables = scheme::derive(&plan);
    let (control, release) = (tables.control_csv(&plan), tables.release_csv(&plan));
    let scheme = scheme::parse(&text, &control, &release, &mut Sources::default()).0.unwrap();
    let outcome = scheme::check(&scheme, &Options::default(), &Limits::default());
    assert_eq!(outcome.verdict, Safety::Safe, "{control}");
}

/// The counts of routes, points, signals and tracks are those of Winter's Table 1.
#[rstest]
#[case("small", [12, 2, 8, 8])]
#[case("medium", [29, 9, 13, 22])]
#[case("large", [41, 9, 19, 31])]
fn a_station_has_winters_size_and_derived_tables(#[case] name: &str, #[case] least: [usize; 4]) {
    let (scheme, diagnostics) =
        scheme::load(&model("stations").join(name), &mut Sources::default());
    assert!(diagnostics.is_empty(), "{diagnostics:?}");
    let scheme = scheme.unwrap();
    let plan = &scheme.plan;
    let tracks = plan.tracks.iter().filter(|track| !track.is_entry && !track.is_exit).count();
    let counts = [plan.routes.len(), plan.points.len(), plan.signals.len(), tracks];
    assert!(counts.iter().zip(least).all(|(&count, least)| count >= least), "{counts:?}");
    assert_eq!(entries(&scheme.tables), entries(&scheme::derive(plan)));
}

#[rstest]
fn a_generated_plan_has_enough_routes(#[values(0, 28, 29, 200)] least: usize) {
    let routes = plan(&scheme::generate(least)).routes.len();
    assert!((least..=least + 28).contains(&routes), "{routes}");
}
