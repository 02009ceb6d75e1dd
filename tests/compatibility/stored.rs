//! Files that release 0.1.0 opened still open whole, and its calls get the answers that they got.
//!
//! `release-0.1.0.zip` is never changed. It has that release's `models/`, the template of
//! `ebrust new`, three small models, and the traces and the Rodin zip that its binary wrote. Each
//! file in its `calls/` lists calls, with the exit status and the JSON that the binary gave:
//!
//! ```sh
//! unzip -p tests/compatibility/release-0.1.0.zip calls/traces.json
//! ```
//!
//! What is no promise, such as a time, a sentence or the choice of a trace, has a pattern in the
//! place of its value. See [`compare`]. Obligations are sorted by component and name.

use std::fs;
use std::io::Cursor;
use std::path::Path;
use std::process::Command;

use rstest::rstest;
use serde::Deserialize;
use serde_json::Value;
use zip::ZipArchive;

#[rstest]
#[case::models_have_the_same_obligations("models")]
#[case::scenarios_and_experiments_are_applied("scenarios")]
#[case::properties_are_checked("properties")]
#[case::hints_are_applied("hints")]
#[case::traces_replay("traces")]
#[case::railway_data_has_the_same_verdicts("railway")]
#[case::commands_keep_their_fields_and_statuses("commands")]
fn recorded(#[case] name: &str) {
    let root = tempfile::tempdir().unwrap();
    let archive = Cursor::new(include_bytes!("release-0.1.0.zip"));
    ZipArchive::new(archive).unwrap().extract(root.path()).unwrap();
    let calls = fs::read(root.path().join(format!("calls/{name}.json"))).unwrap();
    let calls: Vec<Call> = serde_json::from_slice(&calls).unwrap();
    assert!(!calls.is_empty());
    let broken = Vec::from_iter(calls.iter().filter_map(|call| {
        let difference = call.repeat(root.path()).err()?;
        Some(format!("ebrust {}\n    {difference}", call.words.join(" ")))
    }));
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[derive(Deserialize)]
struct Call {
    words: Vec<String>,
    input: String,
    /// There are several only where a search is cut short, and a faster one might finish.
    statuses: Vec<i32>,
    output: Value,
}

impl Call {
    fn repeat(&self, root: &Path) -> Result<(), String> {
        fs::write(root.join("input"), &self.input).unwrap();
        let answer = Command::new(env!("CARGO_BIN_EXE_ebrust"))
            .args(&self.words)
            .current_dir(root)
            .env("EBRUST_CACHE_DIR", root.join("cache"))
            .stdin(fs::File::open(root.join("input")).unwrap())
            .output()
            .unwrap();
        let mut output: Value = serde_json::from_slice(&answer.stdout)
            .map_err(|error| format!("the output is no JSON: {error}"))?;
        // A stronger prover may find that it needs no hint, and say so.
        if let Some(Value::Array(diagnostics)) = output.get_mut("diagnostics") {
            diagnostics.retain(|diagnostic| diagnostic["code"] != "W0603");
        }
        if let Some(Value::Array(obligations)) = output.get_mut("obligations") {
            let text = |field: &Value| field.as_str().map(String::from);
            obligations.sort_by_cached_key(|one| (text(&one["component"]), text(&one["name"])));
        }
        compare(&self.output, &output, "")?;
        match answer.status.code() {
            Some(status) if self.statuses.contains(&status) => Ok(()),
            _ => Err(format!("{}, and not {:?}", answer.status, self.statuses)),
        }
    }
}

/// Objects may gain fields, lists keep their members, and fractions may differ by rounding.
///
/// | Pattern | Stands for |
/// |---|---|
/// | `"<string>"`, `"<number>"` and the other types of JSON | Any value of that type |
/// | `"<any>"` | Any value, `null` too |
/// | `["<each>", PATTERN]` | A list that is not empty, whose members all fit |
fn compare(then: &Value, now: &Value, place: &str) -> Result<(), String> {
    let same = match (then, now) {
        (Value::Object(fields), Value::Object(found)) => {
            return fields.iter().try_for_each(|(name, field)| {
                let place = format!("{place}.{name}");
                compare(field, found.get(name).ok_or(format!("{place} is missing"))?, &place)
            });
        }
        (Value::Array(members), Value::Array(found)) => {
            let each = members.first().is_some_and(|first| first == "<each>");
            for (index, member) in found.iter().enumerate() {
                if let Some(then) = members.get(if each { 1 } else { index }) {
                    compare(then, member, &format!("{place}[{index}]"))?;
                }
            }
            if each { !found.is_empty() } else { members.len() == found.len() }
        }
        (Value::Number(number), _) if number.is_f64() => {
            then.as_f64().zip(now.as_f64()).is_some_and(|(then, now)| (then - now).abs() < 1e-9)
        }
        _ => match then.as_str() {
            Some("<any>") => true,
            Some("<string>") => now.is_string(),
            Some("<number>") => now.is_number(),
            Some("<boolean>") => now.is_boolean(),
            Some("<array>") => now.is_array(),
            Some("<object>") => now.is_object(),
            _ => then == now,
        },
    };
    if same { Ok(()) } else { Err(format!("{place} was {then}, and is {now}")) }
}

#[rstest]
#[case::new_field(r#"{"a": 1}"#, r#"{"a": 1, "b": 2}"#, true)]
#[case::lost_field(r#"{"a": "<any>"}"#, "{}", false)]
#[case::other_value(r#"{"a": [1]}"#, r#"{"a": [2]}"#, false)]
#[case::other_type(r#""<number>""#, r#""1""#, false)]
#[case::other_fraction("0.5", "0.500001", false)]
#[case::new_member("[]", "[1]", false)]
#[case::lost_member("[1, 2]", "[1]", false)]
#[case::one_member_differs(r#"["<each>", 1]"#, "[1, 1, 2]", false)]
#[case::no_members(r#"["<each>", 1]"#, "[]", false)]
fn comparing(#[case] then: Value, #[case] now: Value, #[case] fits: bool) {
    assert_eq!(compare(&then, &now, "").is_ok(), fits);
}
