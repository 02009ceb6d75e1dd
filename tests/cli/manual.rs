//! The commands of the README and the tutorial, run as a reader would run them.
//!
//! A block of Event-B whose first line names a file is saved, and a `diff` block is applied. Each
//! command must end with status 0, unless its comment gives another. In the output that a `console`
//! block shows, `…` stands for any text.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::support::{Answer, Bench, EBRUST};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn the_readme_runs() {
    let bench = Bench::new("");
    std::os::unix::fs::symlink(Path::new(ROOT).join("models"), bench.path("models")).unwrap();
    assert!(follow(include_str!("../../README.md"), &bench) >= 10);
}

#[test]
fn the_tutorial_runs() {
    assert!(follow(include_str!("../../docs/guide/first-model.md"), &Bench::new("")) >= 10);
}

#[test]
fn the_chapter_on_inference_runs() {
    assert_eq!(follow(include_str!("../../docs/guide/invariants.md"), &Bench::new("")), 6);
}

#[test]
fn the_chapter_on_liveness_runs() {
    let bench = crate::models::copy_of("ticket-lock");
    let other = Path::new(ROOT).join("models/alternating-bit");
    std::os::unix::fs::symlink(other, bench.path("alternating-bit")).unwrap();
    assert_eq!(follow(include_str!("../../docs/guide/liveness.md"), &bench), 5);
}

#[test]
fn the_page_on_data_runs() {
    assert_eq!(follow(include_str!("../../docs/guide/data.md"), &Bench::new("")), 1);
}

#[test]
fn the_page_on_theories_runs() {
    assert_eq!(follow(include_str!("../../docs/reference/theories.md"), &Bench::new("")), 2);
}

#[test]
fn the_page_for_users_of_rodin_names_real_commands_and_flags() {
    let (bench, page) = (Bench::new(""), include_str!("../../docs/guide/from-rodin.md"));
    for call in page
        .split('`')
        .filter_map(|code| code.strip_prefix("ebrust "))
        .filter(|c| c.contains("PATH"))
    {
        let help = bench.run(&[call.split(' ').next().unwrap(), "--help"]);
        assert_eq!(help.status, 0, "{call}");
        for flag in call.split(' ').filter(|word| word.starts_with('-')) {
            assert!(help.out.contains(flag), "{call}");
        }
    }
}

#[test]
fn an_ellipsis_stands_for_any_text_and_nothing_else_does() {
    assert!(fits("a\n…\nd …", "a\nb\nc\nd (1 s)"));
    assert!(!fits("a\n…\nd", "a\nb\nd\ne"));
    assert!(!fits("b…", "ab"));
    assert!(!fits("a", "ab"));
}

/// Does what the page says, and gives the number of commands that it ran.
fn follow(page: &str, bench: &Bench) -> usize {
    let mut commands = 0;
    for block in page.split("\n```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
        let calls: Vec<(&str, Option<&str>)> = match language {
            "sh" => text.lines().map(|line| (line, None)).collect(),
            "console" => (text[2..].split("\n$ "))
                .map(|call| call.split_once('\n').unwrap_or((call, "")))
                .map(|(line, shown)| (line, Some(shown)))
                .collect(),
            _ => Vec::new(),
        };
        match (language, first.split_once(' ')) {
            ("eventb" | "liveness", Some(("//", file))) => {
                fs::write(bench.path(file), format!("{text}\n")).unwrap()
            }
            ("diff", Some(("---", file))) => patch(&bench.path(file), rest),
            _ => {
                commands +=
                    calls.into_iter().filter(|(line, shown)| run(line, *shown, bench)).count()
            }
        }
    }
    commands
}

/// Cargo's own commands would run this test again, or install into the user's home.
fn run(line: &str, shown: Option<&str>, bench: &Bench) -> bool {
    let line = line.replace("cargo run --release --", "ebrust");
    if line.starts_with("cargo ") {
        return false;
    }
    let path =
        format!("{}:{}", Path::new(EBRUST).parent().unwrap().display(), env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-c", &line]).current_dir(bench.path("")).env("PATH", path);
    let answer = Answer::from(shell.env("EBRUST_CACHE_DIR", bench.path("cache")).output().unwrap());
    let status = line.split_once("exit status ").map_or(0, |(_, rest)| rest[..1].parse().unwrap());
    assert_eq!(answer.status, status, "{line}\n{}{}", answer.out, answer.err);
    let output = answer.err + &answer.out;
    assert!(shown.is_none_or(|shown| fits(shown.trim(), output.trim())), "{line}\n{output}");
    true
}

fn fits(shown: &str, output: &str) -> bool {
    match shown.split_once('…') {
        None => shown == output,
        Some((start, rest)) => output.strip_prefix(start).is_some_and(|output| {
            (0..=output.len()).any(|at| output.get(at..).is_some_and(|end| fits(rest, end)))
        }),
    }
}

fn patch(file: &Path, hunk: &str) {
    let side = |other: char| -> String {
        let lines = hunk.lines().filter(|line| !line.starts_with(other));
        lines.map(|line| format!("{}\n", &line[1..])).collect()
    };
    let text = fs::read_to_string(file).unwrap();
    assert_eq!(text.matches(&side('+')).count(), 1, "{hunk}");
    fs::write(file, text.replace(&side('+'), &side('-'))).unwrap();
}
