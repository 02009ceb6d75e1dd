//! Scheme plans, their tables, and geographic data.

use ebrust_notation::Sources;
use ebrust_railway::{gdl, scheme};

use crate::{fuzz, shipped, sound};

/// Of each scheme: its plan, its control table and its release table.
fn schemes() -> [[String; 3]; 2] {
    [("double-junction", "junction"), ("stations/small", "small")].map(|(folder, name)| {
        [&format!("{name}.plan"), "control.csv", "release.csv"]
            .map(|file| shipped(&[&format!("{folder}/{file}")]))
    })
}

#[test]
fn plans() {
    fuzz("plan", 200, schemes().map(|[plan, ..]| plan).into(), |_, text| {
        let mut sources = Sources::default();
        let (plan, diagnostics) = scheme::parse_plan(text, &mut sources);
        assert_eq!(plan.is_some(), sound(&diagnostics, &sources));
        plan.inspect(|plan| drop((scheme::derive(plan), scheme::draw(plan, None)))).is_some()
    });
}

#[test]
fn tables() {
    let schemes = schemes();
    let samples = schemes.iter().flat_map(|files| files[1..].to_vec()).collect();
    fuzz("table", 200, samples, move |index, text| {
        let (mut files, mut sources) = (schemes[index / 2].clone(), Sources::default());
        files[1 + index % 2] = text.into();
        let (read, diagnostics) = scheme::parse(&files[0], &files[1], &files[2], &mut sources);
        assert_eq!(read.is_some(), sound(&diagnostics, &sources));
        read.inspect(|read| drop(scheme::components(read, &Default::default()))).is_some()
    });
}

#[test]
fn geographic_data() {
    let samples = ["layout", "gdl"].map(|end| shipped(&[&format!("open-alvey/open-alvey.{end}")]));
    fuzz("geographic", 200, samples.to_vec(), move |index, text| {
        let (mut files, mut sources) = (samples.clone(), Sources::default());
        files[index] = text.into();
        let (data, diagnostics) = gdl::parse(&files[0], &files[1], &mut sources);
        assert_eq!(data.is_some(), sound(&diagnostics, &sources));
        data.inspect(|data| drop(gdl::components(data))).is_some()
    });
}
