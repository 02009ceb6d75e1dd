//! Finds the routes that can never be set.

use ebrust_kernel::Diagnostic;
use ebrust_machine::{Limits, Verdict};

use super::elements::members;
use super::{Options, Search, breaks, fault};
use crate::codes::{UNSETTABLE_ROUTE, UNSETTLED_ROUTE};
use crate::scheme::model::Names;
use crate::scheme::{Entry, RouteId, Scheme};

/// A warning for each route that no run without an accident sets, and another kind of warning
/// where the limits leave that open. Of a route with no row, [`load`](crate::scheme::load) warns.
pub fn unsettable(scheme: &Scheme, options: &Options, limits: &Limits) -> Vec<Diagnostic> {
    let (mut warnings, mut sought, options) =
        (Vec::new(), Vec::new(), &options.settled(&scheme.plan));
    for &route in &scheme.tables.listed {
        // All else that a row can require is true of the empty railway.
        let waits = |entry| matches!(entry, Entry::Occupied(_) | Entry::Follows(_));
        if let Some(reason) = obstacle(scheme, route) {
            warnings.push(never(scheme, route, &reason));
        } else if scheme.tables.of(route).any(waits) {
            sought.push(route);
        }
    }
    let result = strike_off(&mut sought, scheme, options, limits);
    warnings.extend(sought.into_iter().map(|route| match &result {
        Ok(()) => {
            let trains = match options.trains {
                1 => "1 train".into(),
                Options::ANY_NUMBER => "any number of trains".into(),
                count => format!("{count} trains"),
            };
            never(
                scheme,
                route,
                &format!("with {trains}, what its row requires is never true all at once"),
            )
        }
        Err(reason) => {
            let name = &scheme.plan.routes[route.0].name;
            let message = format!("it is not known whether route {name} can be set: {reason}");
            at_row(Diagnostic::warning(UNSETTLED_ROUTE, message), scheme, route)
        }
    }));
    warnings
}

/// A reason that needs no search.
fn obstacle(scheme: &Scheme, route: RouteId) -> Option<String> {
    let Scheme { plan, tables, .. } = scheme;
    let lying = |wanted| {
        tables.of(route).filter_map(move |entry| match entry {
            Entry::Points { points, reverse, .. } if reverse == wanted => Some(points),
            _ => None,
        })
    };
    let mut pairs = lying(false).flat_map(|normal| lying(true).map(move |other| (normal, other)));
    let (normal, reverse) = pairs.find(|(a, b)| a == b || plan.points[a.0].paired.contains(b))?;
    let [first, second] = [normal, reverse].map(|points| &plan.points[points.0].name);
    Some(match normal == reverse {
        true => format!("it requires {first} both normal and reverse"),
        false => format!("it requires {first} normal and {second} reverse, but they are paired"),
    })
}

/// Takes out the routes that can be set. Each search ends at the first of them that it meets.
fn strike_off(
    sought: &mut Vec<RouteId>,
    scheme: &Scheme,
    options: &Options,
    limits: &Limits,
) -> Result<(), String> {
    while !sought.is_empty() {
        let names = Names::new(&scheme.plan).routes;
        let routes: Vec<&str> = sought.iter().map(|route| &*names[route.0]).collect();
        let invariant = format!("@never_set proceed ∩ {{{}}} = ∅\n", routes.join(", "));
        let search = Search::new(scheme, options, Some(&invariant), limits)?.watching(&[]);
        let violation = match search.run(limits).verdict {
            Verdict::Holds => break,
            Verdict::Incomplete(reason) => return Err(reason),
            Verdict::Violated(violation) => violation,
        };
        let last = violation.trace.last().filter(|_| breaks(&violation, "never_set"));
        let set =
            members(&search.instance, &last.ok_or_else(|| fault(&violation))?.state, "proceed");
        sought.retain(|route| !set.contains(&search.elements.routes[route.0]));
    }
    Ok(())
}

fn never(scheme: &Scheme, route: RouteId, reason: &str) -> Diagnostic {
    let message = format!("route {} can never be set: {reason}", scheme.plan.routes[route.0].name);
    at_row(Diagnostic::warning(UNSETTABLE_ROUTE, message), scheme, route)
}

fn at_row(warning: Diagnostic, scheme: &Scheme, route: RouteId) -> Diagnostic {
    let mut row = scheme.tables.cells.iter().filter(|cell| cell.route == route);
    warning.at(row.find_map(|cell| cell.span).unwrap_or(scheme.plan.routes[route.0].span))
}
