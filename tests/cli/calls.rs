//! What holds for every command: wrong calls, closed pipes and hostile text.

use std::fs;

use rstest::rstest;

use crate::support::{Answer, Bench, COUNTER, codes, column};

#[rstest]
#[case::no_command(&[], "subcommand")]
#[case::unknown_command(&["proof", "model"], "'proof'")]
#[case::no_path(&["check"], "<PATH>")]
#[case::unknown_flag(&["check", "model", "--fast"], "'--fast'")]
#[case::no_jobs(&["prove", "model", "--jobs", "0"], "--jobs")]
#[case::no_time(&["prove", "model", "--timeout", "0"], "--timeout")]
#[case::negative_time(&["prove", "model", "--timeout", "-1"], "--timeout")]
#[case::no_number(&["prove", "model", "--timeout", "NaN"], "--timeout")]
#[case::endless_time(&["prove", "model", "--timeout", "1e99"], "--timeout")]
#[case::broken_glob(&["prove", "model", "--only", "m/[a"], "m/[a")]
fn a_wrong_call_is_an_error_in_both_forms(#[case] words: &[&str], #[case] cause: &str) {
    let bench = Bench::new(COUNTER);
    let (status, object) = bench.json(words);
    assert_eq!((status, codes(&object)), (2, vec!["E0501".into()]));
    assert!(column(&object["diagnostics"], "message")[0].contains(cause), "{object}");
    let answer = bench.run(words);
    assert_eq!((answer.status, answer.err.is_empty()), (2, false));
}

#[rstest]
#[case::command(&["prov", "model"], "'prove'")]
#[case::flag(&["prove", "model", "--timout", "1"], "'--timeout'")]
fn a_misspelt_word_gets_help_in_json(#[case] words: &[&str], #[case] meant: &str) {
    let (_, object) = Bench::new(COUNTER).json(words);
    assert!(column(&object["diagnostics"], "help")[0].contains(meant), "{object}");
}

#[rstest]
fn a_missing_model_is_an_error(
    #[values("check", "obligations", "prove", "modelcheck")] command: &str,
) {
    let (status, object) = Bench::new("").json(&[command, "elsewhere"]);
    assert_eq!(status, 2);
    assert!(column(&object["diagnostics"], "message")[0].contains("elsewhere"), "{object}");
}

#[test]
fn the_version_includes_that_of_z3() {
    let (bench, z3) = (Bench::new(""), ebrust_prover::z3_version());
    assert!(z3.starts_with(|c: char| c.is_ascii_digit()));
    let expected = format!("ebrust {} (Z3 {z3})\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(bench.run(&["--version"]).out, expected);
    assert_eq!(bench.json(&["--version"]).1["z3"], z3);
}

/// Those that `--help` lists.
fn commands(bench: &Bench) -> Vec<String> {
    let help = bench.run(&["--help"]).out;
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    let names: Vec<String> = names.filter(|name| *name != "help").map(String::from).collect();
    assert!(names.len() > 15, "{help}");
    names
}

#[test]
fn bash_completes_commands_and_flags() {
    let bench = Bench::new("");
    let script = bench.run(&["completions", "bash"]).out;
    let complete = |words: &str| {
        let call = "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _ebrust ebrust \"${COMP_WORDS[-1]}\" ''";
        let all = format!("{script}\nCOMP_WORDS=({words}); {call}; echo \"${{COMPREPLY[@]}}\"");
        Answer::from(std::process::Command::new("bash").args(["-c", &all]).output().unwrap()).out
    };
    assert_eq!(complete("ebrust m"), "modelcheck\n");
    assert_eq!(complete("ebrust prove --no-c"), "--no-cache\n");
}

#[test]
fn each_command_has_a_man_page() {
    let bench = Bench::new("");
    assert_eq!(bench.run(&["man", "."]).status, 0);
    let index = std::fs::read_to_string(bench.path("ebrust.1")).unwrap();
    for command in commands(&bench) {
        assert!(bench.path(&format!("ebrust-{command}.1")).exists() && index.contains(&command));
    }
}

#[test]
fn the_manual_has_every_flag() {
    let bench = Bench::new("");
    let manual = include_str!("../../docs/reference/commands.md");
    for command in commands(&bench) {
        assert!(manual.contains(&format!("\n## {command}\n")), "{command}");
        let help = bench.run(&[&command, "--help"]).out;
        assert!(help.contains("--json"), "{help}");
        let words = help.split(|c: char| !c.is_ascii_alphabetic() && c != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(manual.contains(&format!("`{flag}")), "{command} {flag}");
        }
    }
}

#[rstest]
#[case(&["obligations", "model", "--show"])]
#[case(&["prove", "model", "--json"])]
#[case(&["prove", "model", "--watch"])]
#[case(&["--help"])]
fn a_closed_pipe_is_no_failure(#[case] words: &[&str]) {
    let (bench, (reader, writer)) = (Bench::new(COUNTER), std::io::pipe().unwrap());
    drop(reader);
    let answer = Answer::from(bench.command(words).stdout(writer).output().unwrap());
    assert_eq!((answer.status, &*answer.err), (0, ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let (bench, full) = (Bench::new(COUNTER), fs::File::create("/dev/full").unwrap());
    let answer = Answer::from(bench.command(&["check", "model"]).stdout(full).output().unwrap());
    assert_eq!(answer.status, 2);
    assert!(answer.err.contains("cannot write"), "{}", answer.err);
}

#[rstest]
#[case(&["obligations", "rodin", "--show"])]
#[case(&["prove", "rodin"])]
#[case(&["prove", "rodin", "--json"])]
#[case(&["prove", "rodin", "--only", "\x1b[2J"])]
#[case(&["prove", "rodin", "--\x1b[2J"])]
#[case(&["eval", "1 \x1b[2J"])]
fn control_characters_do_not_reach_the_terminal(#[case] words: &[&str]) {
    let bench = Bench::new("");
    let context = r#"<org.eventb.core.contextFile version="3">
        <org.eventb.core.axiom name="a" org.eventb.core.label="a&#13;&#x9b;2J&#x202e;"
            org.eventb.core.predicate="1 = 2" org.eventb.core.theorem="true"/>
        </org.eventb.core.contextFile>"#;
    fs::create_dir(bench.path("rodin")).unwrap();
    fs::write(bench.path("rodin/c\x1b[2J.buc"), context).unwrap();
    let answer = bench.run(words);
    let all = answer.out + &answer.err;
    assert!(!all.is_empty() && !all.contains(['\x1b', '\r', '\u{9b}', '\u{202e}']), "{all:?}");
}
