use ebrust_machine::{Choices, Instance, System};
use rstest::rstest;
use serde_json::{Value, json};

use super::{Picture, svg};

fn picture(file: Value, drawing: &str) -> Result<(Picture, Instance), String> {
    let text = "context c constants f even axioms @f f = {1 ↦ 10, 2 ↦ 20} @even even = {x·x ∈ ℕ ∧ x mod 2 = 0 ∣ x} end
        machine m sees c events event INITIALISATION end end";
    let loaded = ebrust_notation::load_text("m.eventb", text);
    let instance =
        Instance::new(System::new(&loaded.project.machines[0]), &Choices::default()).unwrap();
    Ok((Picture::new(file.as_object().unwrap(), svg::parse(drawing)?, &instance)?, instance))
}

fn shown(file: Value) -> Result<Value, String> {
    let (picture, instance) = picture(file, "<svg/>")?;
    let (attributes, mut problems) = picture.attributes(instance.env);
    problems.pop().map_or(Ok(json!(attributes)), Err)
}

fn value(formula: &str) -> Result<String, String> {
    let all = shown(json!({"items": [{"id": "a", "attr": "text", "value": formula}]}))?;
    Ok(all["a"]["text"].as_str().unwrap().into())
}

#[rstest]
#[case("708 + 40 * (20/5 - 3) - -1", "749")]
#[case("IF 3 : dom(f) THEN f(3) ELSIF 2 <= 2 & 1 /= 2 THEN 0.4 ELSE 1.0 END", "0.4")]
#[case("conc([\"3,\", INT_TO_STRING(f~(20) + 1)]) ^ \"\\\"\"", "3,3\"")]
#[case("{x,y | x|->y : f & y > 10}", "{(2↦20)}")]
#[case("{i•i:1..3 | i*i} - {4}", "{1,9}")]
#[case("%(i,j).(i:1..2 & j:i..2 | i+j)(1,2)", "3")]
#[case("bool(#a.(a : ran(f) & a > 15) & not(!a.(a : dom(f) => a > 1)))", "TRUE")]
#[case("((even * {0}) <+ f)(4) + ((even * {0}) <+ f)(2)", "20")]
#[case("LET a BE a = MU(f[{1}]) IN rec(`x-y`: a, z: 2)'`x-y` END", "10")]
#[case("SIGMA(i).(i : dom({1} <<| f) \\/ {5} | i)", "7")]
fn formulas_have_the_values_of_classical_b(#[case] formula: &str, #[case] expected: &str) {
    assert_eq!(value(formula).as_deref(), Ok(expected));
}

#[rstest]
#[case("f(3)", "not exactly one value at 3")]
#[case("closure1(f)", "`closure1` is not of this machine, or not supported")]
#[case("{x | x > 1}", "`x` needs a range")]
#[case("1 / 0", "undefined")]
#[case("card(1..9999999999)", "too large")]
#[case("\"a\" : even", "wrong type")]
#[case("IF 1 = 1 THEN 2 END", "expected `ELSE`, found `END`")]
#[case(&"(".repeat(9999), "nested too deeply")]
fn what_has_no_value_is_named(#[case] formula: &str, #[case] cause: &str) {
    let error = value(formula).unwrap_err();
    assert!(error.starts_with("entry 1 of `items`") && error.contains(cause), "{error}");
}

#[test]
fn loops_and_definitions_are_unrolled() {
    let all = shown(json!({
        "definitions": [
            {"name": "last", "value": "card(f)"},
            {"name": "VISB_SVG_UPDATES", "value": "{i•i:1..1 | rec(`id`: \"b\", x: last)}"},
        ],
        "items": [
            {"for": {"from": 1, "to": "last"}, "id": "a%0", "attr": "y", "value": "f(%0)"},
            {"repeat": [["c", 7]], "id": "%0", "attr": "r", "value": "%1"},
        ],
    }));
    assert_eq!(
        all,
        Ok(json!({"a1": {"y": "10"}, "a2": {"y": "20"}, "b": {"x": "2"}, "c": {"r": "7"}}))
    );
}

#[test]
fn a_picture_only_draws() {
    let drawing = r##"<svg xmlns:x="http://www.w3.org/1999/xlink" onload="bad()"><script>bad()</script>
        <a x:href="bad.html"><rect fill="url(#kept)" style="fill: URL(bad)"/></a><image xlink:href="bad.png"/>
        <style>@import "bad";</style><set attributeName="href" to="bad"/><foreignObject>bad</foreignObject></svg>"##;
    let item = |name| json!({"id": "a", "attr": name, "value": "\"url(bad)\""});
    let hovers = [json!({"attr": "onclick", "enter": "bad()", "leave": ""})];
    let file = json!({"items": (["onclick", "xlink:href", "fill"].map(item)), "events": [{"id": "a", "hovers": hovers}]});
    let (picture, instance) = picture(file, drawing).unwrap();
    let all = json!([picture.fixed(), picture.attributes(instance.env)]).to_string();
    assert!(!all.contains("bad") && all.contains("url(#kept)"), "{all}");
}
