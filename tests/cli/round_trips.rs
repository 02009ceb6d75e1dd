//! `import` and `export`.

use std::fs;
use std::io::Read;
use std::path::Path;

use rstest::rstest;

use crate::support::{Bench, COUNTER, codes, files_under};

/// XML in which `:` stands for the prefix of Rodin's own names.
fn rodin(root: &str, body: &str) -> String {
    let version = if root.starts_with("machine") { 5 } else { 3 };
    let tag = root.split(' ').next().unwrap();
    let xml = format!("<:{root} version=\"{version}\">\n{body}</:{tag}>\n");
    xml.replace("<:", "<org.eventb.core.")
        .replace("</:", "</org.eventb.core.")
        .replace(" :", " org.eventb.core.")
}

fn put(bench: &Bench, path: &str, text: &str) {
    fs::create_dir_all(bench.path(path).parent().unwrap()).unwrap();
    fs::write(bench.path(path), text).unwrap();
}

fn text(bench: &Bench, path: &str) -> String {
    fs::read_to_string(bench.path(path)).unwrap()
}

fn unzipped(path: &Path) -> Vec<(String, String)> {
    let mut zip = zip::ZipArchive::new(fs::File::open(path).unwrap()).unwrap();
    let count = zip.len();
    let entry = |index| {
        let (mut file, mut text) = (zip.by_index(index).unwrap(), String::new());
        file.read_to_string(&mut text).unwrap();
        (file.name().unwrap().to_string(), text)
    };
    (0..count).map(entry).collect()
}

/// The XML of the first component of a text.
fn exported(model: &str) -> String {
    let bench = Bench::new(model);
    let answer = bench.run(&["export", "model", "-o", "out.zip"]);
    assert!(bench.path("out.zip").exists(), "{}", answer.err);
    unzipped(&bench.path("out.zip")).swap_remove(1).1
}

/// Each comment, after the name of its element.
fn comments(xml: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let commented = document.descendants().filter_map(|node| {
        let value = |name| node.attribute(&*format!("org.eventb.core.{name}"));
        Some(format!(
            "{}: {}",
            value("label").or(value("identifier")).unwrap_or("top"),
            value("comment")?
        ))
    });
    commented.collect()
}

fn assert_same(bench: &Bench, old: &str, new: &str) {
    let (status, object) = bench.json(&["diff", old, new]);
    assert_eq!((status, &object["same"]), (0, &true.into()), "{old} and {new}: {object}");
}

const CONTEXT: &str = r#"<:carrierSet :identifier="EVENTS"/>
<:constant :identifier="k" :comment="a */ b // c"/>
<:axiom :label="a 1" :predicate="k∈ℕ" :comment="first&#13;&#10;&#10;  /* third "/>
<:axiom :label="t" :predicate="(k≥0)" :theorem="true"/>
"#;

#[rstest]
#[case::unicode(&[], ["∈ ℕ", "≥"])]
#[case::ascii(&["--ascii"], [": NAT", ">="])]
fn import_writes_tidy_text(#[case] flags: &[&str], #[case] symbols: [&str; 2]) {
    let bench = Bench::new(COUNTER);
    put(&bench, "old/c.buc", &rodin("contextFile :comment=\"about\"", CONTEXT));
    let (status, object) = bench.json(&[&["import", "old", "-o", "new"], flags].concat());
    assert_eq!((status, &object["written"]), (0, &serde_json::json!(["new/c.eventb"])), "{object}");
    let [member, more] = symbols;
    let expected = format!(
        "// about\ncontext c\nsets EVENTS\nconstants\n  k  // a */ b // c\naxioms\n  // first\n  //\n  \
         //   /* third\n  @\"a 1\" k {member}\n  theorem @t (k {more} 0)\nend\n"
    );
    assert_eq!(text(&bench, "new/c.eventb"), expected);
    assert_eq!(
        comments(&exported(&expected)),
        ["top: about", "k: a */ b // c", "a 1: first\n\n  /* third"]
    );
}

#[test]
fn export_writes_the_form_of_rodin() {
    let model = "machine m refines a variables n invariants theorem @i n < 1 or\n  n > 0 // \"&\"\n\
        variant n events event INITIALISATION extends INITIALISATION end\n\
        convergent event e refines f any p where @g p : NAT with @q q = p then @a n := n * -p end end";
    let expected = r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<~machineFile ~configuration="~fwd" version="5">
    <~refinesMachine name="'" ~target="a"/>
    <~variable name="(" ~identifier="n"/>
    <~invariant name=")" ~comment="&quot;&amp;&quot;" ~label="i" ~predicate="n &lt; 1 ∨&#10;n &gt; 0" ~theorem="true"/>
    <~variant name="*" ~expression="n"/>
    <~event name="+" ~convergence="0" ~extended="true" ~label="INITIALISATION"/>
    <~event name="," ~convergence="1" ~extended="false" ~label="e">
        <~refinesEvent name="'" ~target="f"/>
        <~parameter name="(" ~identifier="p"/>
        <~guard name=")" ~label="g" ~predicate="p ∈ ℕ"/>
        <~witness name="*" ~label="q" ~predicate="q = p"/>
        <~action name="+" ~assignment="n ≔ n ∗ (−p)" ~label="a"/>
    </~event>
</~machineFile>
"#;
    assert_eq!(exported(model), expected.replace('~', "org.eventb.core."));
}

#[rstest]
#[case::initialisation("machine m end", "label=\"INITIALISATION\"")]
#[case::lambda("context c constants f axioms @a f = %x.x > 0 | x end", "f = (λx·x &gt; 0 ∣ x)\"")]
#[case::private_symbol("context c constants f axioms @a f <+ f = {1 |-> 2} end", "f \u{E103} f")]
#[case::parentheses("context c axioms @a ((1 /* one */ = 1)) end", "predicate=\"((1   = 1))\"")]
#[case::broken_formula("context c axioms @a 1 = end", "predicate=\"1 =")]
fn export_gives_what_rodin_needs(#[case] model: &str, #[case] part: &str) {
    let xml = exported(&model.replace(" end", "\nend"));
    assert!(xml.contains(part), "{xml}");
}

#[test]
fn a_comment_goes_to_the_element_of_its_line_or_to_the_next() {
    let model = "\
/* head
     more */
machine m sees c // sees
variables a b // of b
              // goes on
  /* of c */ c
invariants // heading
  // above
  @i a = b // within
    + c
events
  event INITIALISATION end // init
  // of e
  event e any p // of p
  where @g (p = 1) // of g
  then
    @x a := 1
  end // after e
end // after m
// tail
";
    let expected = [
        "top: head\nmore\nsees\nafter m\ntail",
        "b: of b\ngoes on",
        "c: of c",
        "i: heading\nabove\nwithin",
        "INITIALISATION: init",
        "e: of e\nafter e",
        "p: of p",
        "g: of g",
    ];
    assert_eq!(comments(&exported(model)), expected);
}

#[test]
fn the_models_come_back_from_rodin() {
    let bench = Bench::new(COUNTER);
    let models = Path::new(env!("CARGO_MANIFEST_DIR")).join("models");
    let projects = ebrust_notation::projects(&models).unwrap();
    assert!(projects.len() >= 6);
    for project in projects {
        let (project, name) = (project.to_str().unwrap(), project.file_name().unwrap());
        let (zip, back) = (format!("{}.zip", name.display()), name.to_str().unwrap());
        assert_eq!(bench.run(&["export", project, "-o", &zip]).status, 0, "{project}");
        assert_eq!(bench.run(&["import", &zip, "-o", back]).status, 0, "{project}");
        // Rodin has no place for liveness properties, but they must fit what comes back.
        for file in crate::support::files_under(project.as_ref()) {
            if file.extension().is_some_and(|own| own == "liveness") {
                fs::copy(&file, bench.path(back).join(file.file_name().unwrap())).unwrap();
            }
        }
        assert_same(&bench, project, back);
        // No word of a comment is gone.
        let texts = |folder: &Path| -> String {
            let files = ebrust_notation::text_files(folder).unwrap();
            files.iter().map(|file| fs::read_to_string(file).unwrap()).collect()
        };
        let (old, new) = (texts(project.as_ref()), texts(&bench.path(back)));
        for (_, comment) in old.lines().filter_map(|line| line.split_once("//")) {
            assert!(new.contains(comment.trim()), "{project} lost `{comment}`");
        }
    }
}

#[rstest]
#[case::plug_in(r#"<ac.soton.eventb.emf.inclusion.machineInclusion name="x"/>"#, "E0007")]
#[case::bad_flag(r#"<:invariant :label="j" :predicate="1=1" :theorem="maybe"/>"#, "E0006")]
#[case::no_xml("<", "E0005")]
#[case::ascii_word(r#"<:invariant :label="j" :predicate="1 ∈ NAT"/>"#, "E0009")]
#[case::comment_in_formula(r#"<:invariant :label="j" :predicate="1=1 // ∧ 1=2"/>"#, "E0009")]
#[case::label_in_formula(r#"<:invariant :label="j" :predicate="1=1 @k 2=2"/>"#, "E0009")]
fn what_rodin_files_do_not_prove_is_not_proved_as_text(#[case] element: &str, #[case] code: &str) {
    let bench = Bench::new(COUNTER);
    let body = format!(r#"<:invariant :label="i" :predicate="1&lt;2" :theorem="true"/>{element}"#);
    put(&bench, "old/m.bum", &rodin("machineFile", &body));
    let (status, object) = bench.json(&["import", "old", "-o", "new"]);
    assert!(status == 2 && codes(&object).contains(&code.into()), "{object}");
    let (status, object) = bench.json(&["obligations", "new"]);
    assert_eq!((status, &object["obligations"]), (2, &serde_json::json!([])), "{object}");
    assert!(codes(&object).contains(&"E0007".into()), "{object}");
    // Nor can the mark be shed on the way back.
    assert_eq!(bench.run(&["export", "new", "-o", "back.zip"]).status, 2);
    assert!(!bench.path("back.zip").exists());
}

#[test]
fn a_component_with_errors_is_converted() {
    let bench = Bench::new(COUNTER);
    let body = r#"<:axiom :label="a" :predicate="1 + = 2" :comment="why"/><:axiom :label="b" :predicate="1=TRUE"/>"#;
    put(&bench, "old/c.buc", &rodin("contextFile", body));
    assert_eq!(bench.run(&["import", "old/c.buc", "-o", "new"]).status, 2);
    assert_eq!(
        text(&bench, "new/c.eventb"),
        "context c\naxioms\n  @a 1 + = 2  // why\n  @b 1=TRUE\nend\n"
    );
}

#[test]
fn names_that_are_keywords_stay_names() {
    let bench = Bench::new(COUNTER);
    let body = r#"<:variable :identifier="end"/><:variable :identifier="invariants"/>
<:invariant :label="i:1" :predicate="invariants =&#10;end"/><:variant :expression="end"/>
<:event :label="se perdre" :convergence="2"><:action :label="a" :assignment="end ≔&#10;end"/></:event>"#;
    let typing = r#"<:invariant :label="t" :predicate="end ∈ ℕ"/>"#;
    put(&bench, "old/m.bum", &rodin("machineFile", &format!("{typing}{body}")));
    let answer = bench.run(&["import", "old", "-o", "new"]);
    assert_eq!(answer.status, 0, "{}", answer.err);
    assert_same(&bench, "old", "new");
}

#[test]
fn import_names_what_it_leaves_behind() {
    let bench = Bench::new(COUNTER);
    let body = r#"<:constant :identifier="3-values" :comment="odd"/><org.animb.valuation.value/>"#;
    put(&bench, "old/c.buc", &rodin("contextFile", body));
    ["c.bpr", "c.bpo", "notes.pdf", "inner/d.buc"]
        .iter()
        .for_each(|name| put(&bench, &format!("old/{name}"), ""));
    let answer = bench.run(&["import", "old", "-o", "new"]);
    assert_eq!(answer.status, 0);
    for named in ["org.animb.valuation", "c.bpr", "notes.pdf", "old/inner", "3-values"] {
        assert!(answer.err.contains(named), "{named}: {}", answer.err);
    }
    assert!(!answer.err.contains("c.bpo"));
    assert_eq!(
        text(&bench, "new/c.eventb"),
        "// Left out: constant 3-values\n// odd\ncontext c\nend\n"
    );
}

#[test]
fn several_projects_get_a_folder_each() {
    let bench = Bench::new(COUNTER);
    ["all/a/m.eventb", "all/b/m.eventb"].iter().for_each(|path| put(&bench, path, COUNTER));
    assert_eq!(bench.run(&["export", "all", "-o", "all.zip"]).status, 0);
    let entries = unzipped(&bench.path("all.zip"));
    let names: Vec<&str> = entries.iter().map(|(name, _)| &**name).collect();
    assert_eq!(names, ["a/.project", "a/m.bum", "b/.project", "b/m.bum"]);
    for part in ["<name>b</name>", "org.rodinp.core.rodinnature", "org.rodinp.core.rodinbuilder"] {
        assert!(entries[2].1.contains(part));
    }
    let (_, object) = bench.json(&["import", "all.zip", "-o", "new"]);
    assert_eq!(object["written"], serde_json::json!(["new/a/m.eventb", "new/b/m.eventb"]));
}

#[test]
fn nothing_is_overwritten_unasked() {
    let bench = Bench::new(&format!("{COUNTER} context c end"));
    let export = ["export", "model", "-o", "out.zip", "--force"];
    put(&bench, "out.zip", "mine");
    assert_eq!((bench.run(&export[..4]).status, &*text(&bench, "out.zip")), (2, "mine"));
    let bytes = || (bench.run(&export).status, fs::read(bench.path("out.zip")).unwrap());
    assert_eq!((0, bytes().1), bytes());

    let import = ["import", "out.zip", "-o", "new", "--force"];
    put(&bench, "new/m.eventb", "mine");
    assert_eq!((bench.run(&import[..4]).status, &*text(&bench, "new/m.eventb")), (2, "mine"));
    assert_eq!(files_under(&bench.path("new")).len(), 1);
    assert_eq!(bench.run(&import).status, 0);
    assert_same(&bench, "model", "new");
}

#[test]
fn a_failed_import_leaves_no_folder() {
    let bench = Bench::new(COUNTER);
    // With `.eventb` for `.buc`, the second name is too long for a file.
    for name in ["a", &"z".repeat(250)] {
        put(&bench, &format!("old/{name}.buc"), &rodin("contextFile", ""));
    }
    for source in ["old", "model", "missing"] {
        assert_eq!(bench.run(&["import", source, "-o", "new/deep"]).status, 2);
        assert!(!bench.path("new").exists());
    }
}

#[rstest]
#[case::parent("context \"../c\" end", "E0009")]
#[case::backslash("context a\\b end", "E0009")]
#[case::control_character("context c axioms @a\u{1} 1 = 1 end", "E0009")]
#[case::no_end("context c axioms @a 1 = 1", "E0110")]
fn export_refuses_what_would_be_lost_or_stray(#[case] model: &str, #[case] code: &str) {
    let bench = Bench::new(model);
    let (status, object) = bench.json(&["export", "model", "-o", "out.zip"]);
    assert!(status == 2 && codes(&object).contains(&code.into()), "{object}");
    assert!(!bench.path("out.zip").exists());
}

#[test]
fn export_names_what_it_leaves_behind() {
    let bench = Bench::new(COUNTER);
    put(&bench, "model/m.hints", "");
    put(&bench, "model/ebrust.toml", "format = 1");
    let answer = bench.run(&["export", "model", "-o", "m.zip"]);
    assert_eq!((answer.status, answer.err.matches("W0109").count()), (0, 2));
    assert!(answer.err.contains("m.hints") && answer.err.contains("ebrust.toml"), "{}", answer.err);
}
